package syntax

import (
	"errors"
	"strings"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// piece is a keyword, a punctuation mark, a declared name or a whole expression.
// Cutting an item into pieces keeps reflection away from expressions and data,
// which are nearly all of a large file.
type piece struct {
	kind kind
	at   At
	name string
	expr Expr
}

// item parses a top-level item or an item of a let.
func (p *parser) item() Item {
	base := len(p.pieces)
	p.cut(base)
	item := p.build(p.pieces[base:])
	p.pieces = p.pieces[:base]
	return item
}

func (p *parser) loneType() *TypeInst {
	p.cut(0)
	if p.kind != tEOF {
		p.expected("the end of the type")
	}
	p.pieces = append(p.pieces, piece{kind: tColon}, piece{kind: tIdent})
	decl, ok := p.build(p.pieces).(*VarDecl)
	if !ok {
		p.expected("a type")
	}
	return decl.Type
}

// cut appends the pieces of one item. What came before tells it whether a
// name, a bracket or a sign belongs to the declaration or opens an expression.
func (p *parser) cut(base int) {
	first, prev, depth := p.kind, tEOF, 0
	for {
		next := piece{kind: p.kind, at: p.here()}
		last := false
		switch {
		case prev == tColons:
			next.kind, next.expr = tExpr, p.label(first)
		case p.valueFollows(first, prev, len(p.pieces)-base):
			next.kind, next.expr, last = tExpr, p.expr(), depth == 0
		case p.kind == tIdent && p.declaresName(prev):
			next.name = p.functionName()
		case prev == tAny && p.kind == tColon:
			next.kind, next.expr = tExpr, &Anon{next.at} // `any: x` is `any _: x`
		case p.kind == tLParen && (prev == tIdent || prev == tTuple || prev == tRecord || prev == tSet),
			p.kind == tLBracket && prev == tArray:
			depth++
			p.enter()
			p.next()
		case depth > 0 && (p.kind == tRParen || p.kind == tRBracket):
			depth--
			p.nesting--
			p.next()
			if prev == tComma {
				p.pieces = p.pieces[:len(p.pieces)-1]
			}
		case endsType(prev) && (p.kind.startsExpr() || depth == 0 && p.startsLine() && p.kind >= tAnn && p.kind != tAnn && first != tSolve):
			return
		case p.kind.startsExpr() || precedence[p.kind] == precRange:
			next.kind, next.expr = tExpr, p.binary(precUnion, true)
		case p.kind == tInvalid:
			p.expected("an item")
		case p.kind == tEOF || p.kind == tSemicolon || p.kind == tRBrace || p.kind == tComma && depth == 0,
			p.kind.startsItem() && prev != tEOF:
			return
		default:
			next.name, last = p.text(), p.kind == tSatisfy
			p.next()
		}
		p.pieces = append(p.pieces, next)
		if prev = next.kind; last {
			return
		}
		if len(p.pieces)-base > MaxChain {
			p.failAt(next.at, "this declaration is too long")
		}
	}
}

func endsType(k kind) bool {
	return k == tExpr || k == tIdent || k == tIntType || k == tBool || k == tFloatType || k == tStringType
}

// valueFollows reports whether a full expression is due after count pieces.
func (p *parser) valueFollows(first, prev kind, count int) bool {
	switch first {
	case tConstraint, tOutput, tInclude:
		return count > 0 && p.kind != tColons
	case tType:
		return false
	}
	return prev == tEq || prev == tMinimize || prev == tMaximize
}

func (p *parser) declaresName(prev kind) bool {
	switch prev {
	case tColon, tEnum, tType, tPredicate, tTest, tAnnotation:
		return true
	case tEOF:
		return p.peek() == tEq
	case tLBracket, tComma:
		return p.peek() == tIn
	}
	return false
}

// label parses what follows "::". After constraint and output it takes no
// index or generator body, since an expression comes next.
func (p *parser) label(first kind) Expr {
	if first != tConstraint && first != tOutput {
		return p.annotation()
	}
	if at := p.here(); p.kind == tIdent && p.peek() == tLParen {
		name := p.functionName()
		p.next()
		return &Call{at, name, p.list(nil, tRParen, at)}
	}
	return p.atom()
}

func (p *parser) build(pieces []piece) Item {
	if item := bulkItem(pieces); item != nil {
		return item
	}
	tokens, err := lexer.Upgrade(&pieceLexer{pieces: pieces})
	var rule *itemRule
	if err == nil {
		rule, err = itemGrammar().ParseFromLexer(tokens)
	}
	if err != nil {
		p.explain(pieces, err)
	}
	return builder{p, pieces}.item(rule)
}

// bulkItem recognises the items that generated models and data have by the
// hundred thousand: `constraint e`, `x = e` and `var domain: x`.
func bulkItem(pieces []piece) Item {
	switch n := len(pieces); {
	case n == 2 && pieces[0].kind == tConstraint && pieces[1].kind == tExpr:
		return &Constraint{At: pieces[0].at, Expr: pieces[1].expr}
	case n == 3 && pieces[0].kind == tIdent && pieces[1].kind == tEq:
		return &Assign{At: pieces[0].at, Name: pieces[0].name, Value: pieces[2].expr}
	case n < 3:
		return nil
	}
	at, isVar := pieces[0].at, pieces[0].kind == tVar
	if isVar {
		pieces = pieces[1:]
	}
	if len(pieces) < 3 || pieces[1].kind != tColon || pieces[2].kind != tIdent {
		return nil
	}
	decl := &VarDecl{At: pieces[2].at, Name: pieces[2].name, Type: baseType(pieces[0])}
	for rest := pieces[3:]; len(rest) > 0; rest = rest[2:] {
		switch {
		case len(rest) < 2:
			return nil
		case rest[0].kind == tColons:
			decl.Anns = append(decl.Anns, rest[1].expr)
		case rest[0].kind == tEq:
			decl.Value = rest[1].expr
		default:
			return nil
		}
	}
	if decl.Type == nil {
		return nil
	}
	decl.Type.At, decl.Type.Var = at, isVar
	return decl
}

// explain fails with participle's error put in the user's terms.
func (p *parser) explain(pieces []piece, err error) {
	index := 0
	var located participle.Error
	if errors.As(err, &located) {
		index = located.Position().Offset
	}
	wanted := wantedAfter(pieces[:index], err.Error())
	if index < len(pieces) {
		// Rescan the offending token, to describe it and to resume from it.
		p.end = p.file.Offset(pieces[index].at.Pos())
		p.next()
	}
	p.expected(wanted)
}

func wantedAfter(read []piece, message string) string {
	if len(read) == 0 {
		return "an item"
	}
	_, expected, _ := strings.Cut(message, "(expected ")
	first, _, _ := strings.Cut(expected, " ")
	first = strings.TrimSuffix(first, ")")
	switch prev := read[len(read)-1].kind; {
	case read[0].kind == tSolve:
		return "'satisfy', 'minimize' or 'maximize'"
	case first == `":"` && len(read) == 1 && prev == tExpr:
		return "':' and a name after this type (or 'constraint' before this expression)"
	case first == `":"`:
		return "':' and a name after the type"
	case prev == tColon || prev == tEnum || prev == tType || first == "<ident>":
		return "a name"
	case first == `")"` || first == `"]"`:
		return "',' or '" + first[1:2] + "'"
	case prev == tSet:
		return "'of'"
	case prev == tArray:
		return "'['"
	case strings.HasPrefix(first, `"`):
		return strings.ReplaceAll(first, `"`, "'")
	case endsType(prev) || prev == tRParen:
		return "'=' or ';'"
	}
	return "a type"
}
