package flatten

import (
	"mcpc/internal/ir"
	"mcpc/internal/lang/core"
	"mcpc/internal/lang/flatten/value"
	"mcpc/internal/source"
)

// post constrains the formula x to hold. The context must be the root.
func (e *evaluator) post(x core.Expr) {
	switch x := x.(type) {
	case *core.Call:
		if x.Func != nil {
			e.hold(e.invoke(x, x.Type.Var))
		} else if b := e.builtinOf(x); b.post != nil {
			b.post(e, x)
		} else {
			e.hold(e.call(x))
		}
	case *core.Let:
		if !e.bindItems(x) {
			e.contradiction()
		}
		e.post(x.Body)
	case *core.If:
		cond := e.lit(x.Cond)
		if cond.Var() == 0 {
			e.post(branch(x, cond))
			break
		}
		yes, no := e.lit(x.Then), e.lit(x.Else)
		e.at(x.Pos)
		e.b.PostClause(cond.Not(), yes)
		e.b.PostClause(cond, no)
	case *core.Annotated:
		outer := e.applyHints(x.Anns)
		e.post(x.X)
		e.b.SetHints(outer)
	default:
		v := e.evalInContext(x)
		e.at(x.Info().Pos)
		e.hold(v)
	}
	if e.b.Failed() {
		e.contradiction()
	}
}

// hold constrains a Boolean value to be true, or absent.
func (e *evaluator) hold(v value.Value) {
	switch {
	case v.IsUndefined():
		e.contradiction()
	case v.MayBeAbsent():
		e.b.Fix(e.truthOr(v, ir.True))
	default:
		e.b.Fix(v.Lit())
	}
}

// postInstances is post for a model that is to be explained: each instance of
// a constraint holds only under a selector of its own.
func (e *evaluator) postInstances(x core.Expr) {
	switch x := x.(type) {
	case *core.Call:
		if e.descend(x) {
			return
		}
	case *core.Let:
		for _, item := range x.Items {
			if item.Decl == nil {
				e.postInstances(item.Constraint)
			} else if !e.instance(item.Decl.Pos, func() bool { return e.bindItem(item) }) {
				return
			}
		}
		e.postInstances(x.Body)
		return
	case *core.If:
		if !x.Cond.Info().Type.Var {
			e.postInstances(branch(x, e.lit(x.Cond)))
			return
		}
	case *core.Annotated:
		outer := e.applyHints(x.Anns)
		e.postInstances(x.X)
		e.b.SetHints(outer)
		return
	}
	e.instance(x.Info().Pos, func() bool { return e.require(e.lit(x)) })
}

// descend posts the instances within a call, if it is a kind of conjunction.
func (e *evaluator) descend(c *core.Call) bool {
	switch e.opOf(c) {
	case opAnd:
		e.postInstances(c.Args[0])
		e.postInstances(c.Args[1])
	case opForall:
		e.instance(c.Pos, func() bool {
			return failed != e.each(c.Args[0],
				func(x core.Expr) flow { e.postInstances(x); return proceed },
				func(v value.Value) flow { return proceedIf(e.require(v.Lit())) })
		})
	case opRedundant:
		e.postInstances(c.Args[0])
	case opSymmetryBreaking:
		if !e.opts.NoSymmetryBreaking {
			e.postInstances(c.Args[0])
		}
	default:
		return false
	}
	return true
}

// instance guards the conditions that f requires. It passes on f's report of whether they can hold.
func (e *evaluator) instance(pos source.Pos, f func() bool) bool {
	outer := e.enter()
	possible := f()
	e.at(pos)
	if holds := e.b.Resolve(e.leaveFormula(outer, value.OfBool(possible)).Lit()); holds != ir.True {
		selector := e.b.NewLit(false)
		e.b.Keep(selector.Var())
		// A selector that is fixed would not be a variable in the model, so it gets a partner.
		if holds == ir.False {
			holds = e.b.NewLit(false)
			e.b.PostClause(selector.Not(), holds.Not())
		}
		e.b.PostClause(selector.Not(), holds)
		e.instances = append(e.instances, ir.Instance{Selector: selector, Pos: e.b.Pos, Bindings: e.bindings()})
	}
	return possible
}
