package types

import (
	"slices"

	"mcpc/internal/lang/core"
	"mcpc/internal/lang/syntax"
	"mcpc/internal/source"
)

func annotationName(x syntax.Expr) string {
	if name, ok := x.(*syntax.Ident); ok {
		return name.Name
	}
	return ""
}

func (c *checker) annotate(e core.Expr, list []syntax.Expr) core.Expr {
	anns := c.annotations(list)
	if len(anns) == 0 || isFaulty(e) {
		return e
	}
	return &core.Annotated{Node: *e.Info(), X: e, Anns: anns}
}

// annotations checks a list, and leaves out the unknown ones.
func (c *checker) annotations(list []syntax.Expr) []core.Expr {
	var anns []core.Expr
	for _, x := range list {
		switch ann := c.annotation(x); {
		case ann == nil:
		case typeOf(ann).Kind == core.String:
			anns = append(anns, ann)
		case typeOf(ann).Kind == core.Array && typeOf(ann).Elem.Kind == core.Ann:
			anns = append(anns, c.apply(x.Pos(), "seq_search", ann))
		default:
			anns = append(anns, c.expect(ann, core.ParAnn, "an annotation"))
		}
	}
	return anns
}

// annotation checks x, taking each undefined name in it for an annotation. If x
// then makes sense, they are warnings; if not, they were mistyped values.
// It returns nil if x itself is unknown.
func (c *checker) annotation(x syntax.Expr) core.Expr {
	e := c.env
	if name := annotationName(x); name != "" && c.meansAnnotation(name) {
		if m := c.resolve(name, arguments{}, !e.library); m != nil {
			return c.emitCall(x.Pos(), m, arguments{})
		}
	}
	var unknown []*syntax.Ident
	outer, errs, needsVar := e.unknown, len(e.errs), e.needsVar
	e.unknown = &unknown
	ann := c.expr(x)
	e.unknown, e.needsVar = outer, needsVar
	if len(e.errs) > errs && len(unknown) > 0 {
		e.errs = e.errs[:errs]
		for _, name := range unknown {
			c.errorf(name.Pos(), "undefined '%s'%s", name.Name, c.suggest(name.Name, false))
		}
		return faulty(x.Pos())
	}
	for _, name := range unknown {
		if !e.library && len(c.warnings) < maxErrors {
			c.warnf(name.Pos(), "unknown annotation '%s' is ignored%s", name.Name, c.suggest(name.Name, true))
		}
	}
	if slices.ContainsFunc(unknown, func(name *syntax.Ident) bool { return name.Pos() == x.Pos() }) {
		return nil
	}
	return ann
}

// meansAnnotation reports whether a name after "::" passes over the value that has it.
func (c *checker) meansAnnotation(name string) bool {
	d := c.env.useLocal(name)
	if g := c.user.values[name]; d == nil && g != nil && !c.env.library {
		c.resolveGlobal(g)
		d = g.decl
	}
	return d != nil && d.Type != nil && d.Type.Kind != core.Ann && d.Type.Kind != core.String
}

// emptyAnnotation is an annotation that has no definition and no effect.
func (c *checker) emptyAnnotation(pos source.Pos, name string) core.Expr {
	f := c.newFunc(name, pos)
	f.Result = core.ParAnn
	return &core.Call{Node: node(pos, core.ParAnn), Func: f}
}
