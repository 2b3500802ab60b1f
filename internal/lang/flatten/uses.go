package flatten

import "mcpc/internal/lang/core"

// uses gathers the globals and builtins that expressions depend on, through
// the functions they call and the definitions that only the output evaluates.
type uses struct {
	globals     []*core.Decl // in order of first use, without those that are output only
	slots       []int        // the locals read, other than in the functions called
	builtins    map[string]bool
	seenGlobals map[*core.Decl]bool
	seenFuncs   map[*core.Func]bool
}

func newUses() *uses {
	return &uses{builtins: map[string]bool{}, seenGlobals: map[*core.Decl]bool{}, seenFuncs: map[*core.Func]bool{}}
}

func (u *uses) global(decl *core.Decl) {
	if u.seenGlobals[decl] {
		return
	}
	if u.seenGlobals[decl] = true; decl.OutputOnly {
		u.decl(decl)
	} else {
		u.globals = append(u.globals, decl)
	}
}

func (u *uses) decl(decl *core.Decl) {
	if decl != nil {
		u.domain(decl.Domain)
		u.expr(decl.Value)
	}
}

func (u *uses) domain(d *core.Domain) {
	if d == nil {
		return
	}
	u.expr(d.Values)
	u.expr(d.Index...)
	u.domain(d.Elem)
	for _, field := range d.Fields {
		u.domain(field)
	}
}

func (u *uses) call(c *core.Call) {
	u.expr(c.Args...)
	switch f := c.Func; {
	case f == nil:
		u.builtins[c.Builtin.Name] = true
	case !u.seenFuncs[f]:
		u.seenFuncs[f] = true
		slots := len(u.slots)
		for _, param := range f.Params {
			u.decl(param)
		}
		u.domain(f.Domain)
		u.expr(f.Body)
		u.slots = u.slots[:slots]
	}
}

func (u *uses) expr(exprs ...core.Expr) {
	for _, x := range exprs {
		switch x := x.(type) {
		case *core.Global:
			u.global(x.Decl)
		case *core.Local:
			u.slots = append(u.slots, x.Slot)
		case *core.Call:
			u.call(x)
		case *core.SetLit:
			u.expr(x.Elems...)
		case *core.ArrayLit:
			u.expr(x.Elems...)
		case *core.Indexed:
			u.expr(x.Entries)
		case *core.StructLit:
			u.expr(x.Fields...)
		case *core.FieldAccess:
			u.expr(x.X)
		case *core.Access:
			u.expr(x.Array)
			u.expr(x.Indices...)
		case *core.Slice:
			u.expr(x.Array)
			u.expr(x.Indices...)
		case *core.Comprehension:
			for _, g := range x.Generators {
				u.expr(g.In, g.Where)
			}
			u.expr(x.Body)
		case *core.If:
			u.expr(x.Cond, x.Then, x.Else)
		case *core.Let:
			for _, item := range x.Items {
				u.decl(item.Decl)
				u.expr(item.Constraint)
			}
			u.expr(x.Body)
		case *core.Coerce:
			u.expr(x.X)
		case *core.Annotated:
			u.expr(x.X)
			u.expr(x.Anns...)
		}
	}
}
