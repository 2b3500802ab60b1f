package cp

import (
	"fmt"

	"mcpc/internal/backends/propagators"
	"mcpc/internal/ir"
)

// native is the optional ops that have a propagator.
var native = ir.Ops(
	ir.OpLookup2D, ir.OpGlobalCardinality, ir.OpTable, ir.OpRegular, ir.OpLex, ir.OpValuePrecedeChain,
	ir.OpCumulative, ir.OpDisjunctive, ir.OpDiffn,
)

func (l *lowering) postGlobal(c ir.Constraint) error {
	s, views := l.s, l.viewsOf
	switch c := c.(type) {
	case *ir.GlobalCardinality:
		return propagators.GlobalCardinality(s, views(c.Vars), c.Cover, views(c.Counts))
	case *ir.Table:
		propagators.Table(s, views(c.Vars), c.Rows)
	case *ir.Regular:
		propagators.Regular(s, views(c.Vars), propagators.Automaton{
			Symbols: c.Symbols, FirstSymbol: c.SymbolBase, Transitions: c.Transitions, Start: c.Start, Accepts: c.Accepting.Contains,
		})
	case *ir.Lex:
		propagators.Lex(s, views(c.X), views(c.Y), c.Strict)
	case *ir.ValuePrecedeChain:
		propagators.ValuePrecedeChain(s, c.Chain, views(c.Vars))
	case *ir.Cumulative:
		return propagators.Cumulative(s, views(c.Starts), views(c.Durations), views(c.Usages), l.view(c.Capacity))
	case *ir.Disjunctive:
		return propagators.Disjunctive(s, views(c.Starts), views(c.Durations), c.Strict)
	case *ir.Diffn:
		return propagators.Diffn(s, views(c.X), views(c.Y), views(c.Widths), views(c.Heights))
	default:
		return fmt.Errorf("the cp back end was given a %s constraint, which it does not take", c.Op())
	}
	return nil
}
