package flatten

import (
	"math"
	"slices"
	"strings"

	"mcpc/internal/ir"
	"mcpc/internal/lang/core"
	"mcpc/internal/lang/flatten/build"
	"mcpc/internal/lang/flatten/value"
)

// A named sum of more terms than this gets a variable, lest each use repeat them.
const (
	localInlineTerms  = 4
	globalInlineTerms = 1
)

type global struct {
	value   value.Value // undefined until it has been evaluated
	started bool
	free    bool // it has variables of its own, which the solver decides
}

// declaration is a name being given its value.
type declaration struct {
	decl   *core.Decl
	shape  *shape
	blanks bool // its value has a `_`
}

// shape is a core.Domain evaluated. A nil shape allows everything.
type shape struct {
	values value.Value // a set, or undefined for no restriction
	dims   []ir.Interval
	given  []bool // by dimension: whether dims restricts it
	elem   *shape
	fields []*shape
}

func (s *shape) element() *shape {
	if s == nil {
		return nil
	}
	return s.elem
}

func (s *shape) field(i int) *shape {
	if s == nil || i >= len(s.fields) {
		return nil
	}
	return s.fields[i]
}

func (s *shape) restricts() bool { return s != nil && !s.values.IsUndefined() }

func (e *evaluator) shapeOf(d *core.Domain) (s *shape, defined bool) {
	if d == nil {
		return nil, true
	}
	s = &shape{}
	if d.Values != nil {
		s.values = e.eval(d.Values)
		return s, !s.values.IsUndefined()
	}
	s.dims, s.given = make([]ir.Interval, len(d.Index)), make([]bool, len(d.Index))
	for i, x := range d.Index {
		if x == nil {
			continue
		}
		set := e.eval(x)
		if set.IsUndefined() {
			return nil, false
		}
		// An open range, as in `list of`, leaves the extent to the value.
		if e.at(x.Info().Pos); set.Set().IsBounded() {
			s.dims[i], s.given[i] = e.indexSet(set), true
		}
	}
	s.fields = make([]*shape, len(d.Fields))
	for i, field := range d.Fields {
		if s.fields[i], defined = e.shapeOf(field); !defined {
			return nil, false
		}
	}
	s.elem, defined = e.shapeOf(d.Elem)
	return s, defined
}

func (e *evaluator) indexSet(set value.Value) ir.Interval {
	d := set.Set()
	if !d.IsRange() || !d.IsBounded() {
		e.failf("an index set must be a finite range, but this one is %s", e.quote(set, core.ParIntSet))
	}
	return ir.Interval{Min: d.Min(), Max: d.Max()}
}

// global evaluates a global on its first use.
func (e *evaluator) global(decl *core.Decl) value.Value {
	g := &e.globals[decl.Slot]
	if !g.value.IsUndefined() {
		return g.value
	}
	if g.started {
		e.failf("the definition of %s depends on itself", decl.Name)
	}
	g.started = true
	e.item(decl.Frame, func() {
		file := e.files.File(decl.Pos)
		e.library, e.strict = file != nil && file.Library, !decl.Type.Var || e.printer != nil
		d := declaration{decl: decl}
		g.value = e.declare(&d)
		g.free = decl.Type.Var && (decl.Value == nil || d.blanks)
		if g.value.IsUndefined() {
			e.undefinedf("the value of %s is undefined", decl.Name)
			e.contradiction()
		}
	})
	return g.value
}

// declare returns the value of a declaration, within its domain.
func (e *evaluator) declare(d *declaration) value.Value {
	decl := d.decl
	var defined bool
	if d.shape, defined = e.shapeOf(decl.Domain); !defined {
		return undefined
	}
	e.at(decl.Pos)
	if decl.Value == nil {
		return e.unassigned(decl, d.shape)
	}
	if decl.Global {
		e.declaring = d
	}
	v := e.eval(decl.Value)
	if v.IsUndefined() {
		return v
	}
	if !decl.Type.Var {
		e.at(decl.Value.Info().Pos)
		return e.conform(v, d.shape, decl.Type, decl)
	}
	e.at(decl.Pos)
	switch {
	case decl.Global:
		v = e.condense(v, globalInlineTerms)
	case v.Kind() != value.Array && d.shape != nil:
		v = e.condense(v, 1)
	case v.Kind() != value.Array:
		v = e.condense(v, localInlineTerms)
	}
	return e.conform(v, d.shape, decl.Type, decl)
}

// declareLocal is declare for a let, which is run far more often.
func (e *evaluator) declareLocal(decl *core.Decl) value.Value {
	if decl.Domain == nil && decl.Value != nil && !decl.Type.Var {
		return e.eval(decl.Value)
	}
	return e.declare(&declaration{decl: decl})
}

// bindItems runs the items of a let, and reports whether they can hold.
func (e *evaluator) bindItems(let *core.Let) bool {
	for _, item := range let.Items {
		if !e.bindItem(item) {
			return false
		}
	}
	return true
}

func (e *evaluator) bindItem(item core.LetItem) bool {
	switch {
	case item.Decl != nil:
		v := e.declareLocal(item.Decl)
		e.stack[e.base+item.Decl.Slot] = v
		return !v.IsUndefined()
	case e.root && item.Constraint.Info().Type.Var:
		e.post(item.Constraint)
		return true
	case e.require(e.lit(item.Constraint)):
		return true
	case e.root:
		e.at(item.Constraint.Info().Pos)
		e.undefinedf("a constraint in a let does not hold")
	}
	return false
}

// condense gives a variable to each sum in v of more than limit terms.
func (e *evaluator) condense(v value.Value, limit int) value.Value {
	switch v.Kind() {
	case value.Sum:
		if len(v.Sum().Terms) > limit {
			return value.OfVar(e.toVar(v))
		}
	case value.FloatSum:
		if sum := v.FloatSum(); len(sum.Terms) > limit {
			return floatVariable(e.b.FloatSum(sum.Terms, sum.Constant))
		}
	case value.Opt:
		o := v.Optional()
		o.Value = e.condense(o.Value, limit)
		return value.OfOptional(o)
	case value.Array:
		return v.Array().Map(func(element value.Value) value.Value { return e.condense(element, limit) })
	case value.Struct:
		return value.MapFields(v, func(_ int, field value.Value) value.Value { return e.condense(field, limit) })
	}
	return v
}

func (e *evaluator) unassigned(decl *core.Decl, s *shape) value.Value {
	switch t := decl.Type; {
	case t.Var:
		if !e.root {
			e.conditions = append(e.conditions, e.b.Witness())
		}
		e.novelties++
		return e.fresh(t, s, decl.Global)
	case t.Kind == core.Ann:
		return value.OfAnnotation(&value.Annotation{Name: decl.Name})
	case t.Opt:
		return value.OfAbsent()
	case t.Kind == core.Array && t.Elem.Opt && s != nil && !slices.Contains(s.given, false):
		return e.fresh(t, s, false)
	}
	e.failf("%s is needed before it has a value", decl.Name)
	return undefined
}

// anonymous evaluates `_`. A set takes its universe from the global being declared.
func (e *evaluator) anonymous(x *core.Anon) value.Value {
	e.at(x.Pos)
	e.novelties++
	var s *shape
	if d := e.declaring; d != nil {
		d.blanks = true
		if x.Type.Kind == core.Set || x.Type.Opt {
			s = d.shape
		}
		if s.element() != nil {
			s = s.elem
		}
	}
	t := *x.Type
	t.Var = true
	return e.fresh(&t, s, e.declaring != nil)
}

// fresh makes variables for a type. It returns undefined if their domain is empty.
func (e *evaluator) fresh(t *core.Type, s *shape, declared bool) value.Value {
	switch {
	case t.Kind == core.Array:
		return e.freshArray(t, s, declared)
	case t.Kind == core.Tuple || t.Kind == core.Record:
		blank := value.OfFields(make([]value.Value, len(t.Fields)))
		return value.MapFields(blank, func(i int, _ value.Value) value.Value {
			return e.fresh(t.Fields[i].Type, s.field(i), declared)
		})
	case !t.Var && t.Opt:
		return value.OfAbsent()
	case !t.Var:
		e.failf("a field of type %s has no value", t)
	case t.Opt:
		return e.freshOptional(t, s, declared)
	case t.Kind == core.Set:
		return e.freshSet(t, s, declared)
	case t.Kind == core.Float:
		return e.freshFloat(s, declared)
	}
	domain := integerDomain(t, s)
	if domain.IsEmpty() {
		return e.undefinedf("the domain of a variable is empty")
	}
	x := e.b.NewVar(domain, declared)
	if t.Kind == core.Bool {
		return value.OfLit(x.Lit())
	}
	return value.OfVar(x)
}

func integerDomain(t *core.Type, s *shape) ir.Domain {
	switch {
	case s.restricts():
		return s.values.Set()
	case t.Kind == core.Bool:
		return ir.Range(0, 1)
	}
	return ir.Unbounded()
}

func (e *evaluator) freshArray(t *core.Type, s *shape, declared bool) value.Value {
	if s == nil || len(s.dims) == 0 || slices.Contains(s.given, false) {
		e.failf("an array without a definition needs its index sets")
	}
	size := e.arraySize(s.dims)
	e.b.Reserve(size)
	list := value.NewList(size)
	for range size {
		e.step()
		element := e.fresh(t.Elem, s.elem, declared)
		if element.IsUndefined() {
			return element
		}
		list.Add(element)
	}
	return value.OfArray(list.Array(s.dims))
}

// freshOptional holds an absent value at 0, false or the empty set, so that no solution repeats.
func (e *evaluator) freshOptional(t *core.Type, s *shape, declared bool) value.Value {
	if domain := integerDomain(t, s); t.Kind == core.Int || t.Kind == core.Bottom {
		x := e.b.NewVar(domain.Union(ir.Range(0, 0)), declared)
		o := value.Optional{Occurs: e.b.Equals(x, 0).Not(), Value: value.OfVar(x), ZeroIsAbsent: !domain.Contains(0)}
		if !o.ZeroIsAbsent {
			nonZero := o.Occurs
			o.Occurs = e.b.NewLit(declared)
			e.b.PostClause(o.Occurs, nonZero.Not())
		}
		return value.OfOptional(o)
	}
	present := *t
	present.Opt = false
	o := value.Optional{Occurs: e.b.NewLit(declared), Value: e.fresh(&present, s, declared)}
	if o.Value.IsUndefined() {
		return value.OfAbsent()
	}
	rest := zeroOf(t)
	if t.Kind == core.Float {
		bounds := e.floatBounds(o.Value)
		rest = value.OfFloat(min(max(0, bounds.Min), bounds.Max))
	}
	e.b.PostClause(o.Occurs, e.equal(o.Value, rest))
	return value.OfOptional(o)
}

// zeroOf is a value of a scalar or set type.
func zeroOf(t *core.Type) value.Value {
	switch t.Kind {
	case core.Bool:
		return falseValue
	case core.Float:
		return value.OfFloat(0)
	case core.Set:
		return value.OfSet(ir.Empty())
	}
	return value.OfInt(0)
}

func (e *evaluator) freshSet(t *core.Type, s *shape, declared bool) value.Value {
	universe := integerDomain(t.Elem, s)
	if !universe.IsBounded() {
		e.failf("a set variable needs a finite domain, as in `var set of 1..n`")
	}
	m := &value.Members{Elements: e.listUniverse(universe)}
	m.Lits = make([]ir.Lit, len(m.Elements))
	for i := range m.Lits {
		e.step()
		m.Lits[i] = e.b.NewLit(declared)
	}
	return value.OfMembers(m)
}

func (e *evaluator) freshFloat(s *shape, declared bool) value.Value {
	if !s.restricts() {
		return floatVariable(e.b.NewFloat(ir.FloatRange{Min: math.Inf(-1), Max: math.Inf(1)}, declared))
	}
	ranges := s.values.FloatSet()
	if len(ranges) == 0 {
		return e.undefinedf("the domain of a variable is empty")
	}
	v := floatVariable(e.b.NewFloat(ir.FloatRange{Min: ranges[0].Min, Max: ranges[len(ranges)-1].Max}, declared))
	if len(ranges) > 1 {
		e.b.Fix(e.inFloatSet(v, ranges))
	}
	return v
}

func floatVariable(x ir.Var) value.Value {
	return value.OfFloatTerms([]build.FloatTerm{{Var: x, Coef: 1}}, 0)
}

// conform requires v, of type t, to fit a shape, and returns it with the
// shape's index sets. The declaration is named in messages.
func (e *evaluator) conform(v value.Value, s *shape, t *core.Type, decl *core.Decl) value.Value {
	switch {
	case s == nil:
	case v.Kind() == value.Array:
		return e.conformArray(v.Array(), s, t, decl)
	case v.Kind() == value.Struct:
		return value.MapFields(v, func(i int, field value.Value) value.Value {
			return e.conform(field, s.field(i), t.Fields[i].Type, decl)
		})
	case s.restricts() && !e.requireWithin(v, s.values):
		return e.outsideDomain(decl.Name, v, s, t)
	}
	return v
}

func (e *evaluator) outsideDomain(name string, v value.Value, s *shape, t *core.Type) value.Value {
	if !e.root {
		return undefined
	}
	setType := t
	if t.Kind != core.Set {
		setType = &core.Type{Kind: core.Set, Elem: t}
	}
	return e.undefinedf("%s is %s, outside its domain %s", name, e.quote(v, t), e.quote(s.values, setType))
}

func (e *evaluator) conformArray(a *value.Elements, s *shape, t *core.Type, decl *core.Decl) value.Value {
	a = e.conformDims(a, s, t, decl)
	switch {
	case s.elem == nil:
		return value.OfArray(a)
	case !s.elem.restricts():
		return a.Map(func(element value.Value) value.Value { return e.conform(element, s.elem, t.Elem, decl) })
	case s.elem.values.Kind() == value.Set && s.elem.values.Set().IsRange() && !t.Var && a.Len() > 0:
		allowed := s.elem.values.Set()
		if ints, ok := a.Ints(); ok && slices.Min(ints) >= allowed.Min() && slices.Max(ints) <= allowed.Max() {
			return value.OfArray(a)
		}
	}
	for i, element := range a.All() {
		if e.step(); !e.requireWithin(element, s.elem.values) {
			return e.outsideDomain(decl.Name+e.quoteIndex(a, i, t), element, s.elem, t.Elem)
		}
	}
	return value.OfArray(a)
}

func (e *evaluator) conformDims(a *value.Elements, s *shape, t *core.Type, decl *core.Decl) *value.Elements {
	dims, differ := a.Dims, len(a.Dims) != len(t.Index)
	for i, given := range s.given {
		differ = differ || given && s.dims[i] != dims[i]
	}
	if !differ {
		return a
	}
	dims = slices.Clone(s.dims)
	sameSizes := len(a.Dims) == len(dims)
	for i := range dims {
		switch {
		case !s.given[i] && len(a.Dims) == len(dims):
			dims[i] = a.Dims[i]
		case !s.given[i]:
			dims[i] = ir.Interval{Min: 1, Max: 0}
		}
		sameSizes = sameSizes && dims[i].Len() == a.Dims[i].Len()
	}
	fits := e.arraySize(dims) == a.Len()
	if fits && (a.Len() == 0 || decl.Reindex && (sameSizes || len(a.Dims) == 1)) {
		return a.Reshape(dims)
	}
	hint := ""
	if fits {
		hint = "; array" + string(rune('0'+len(dims))) + "d gives an array other index sets"
	}
	e.failf("%s is declared with index sets %s, but its value has %s%s",
		decl.Name, e.quoteDims(dims, t), e.quoteDims(a.Dims, t), hint)
	return nil
}

// quoteIndex shows the indices of the element at a position.
func (e *evaluator) quoteIndex(a *value.Elements, position int, t *core.Type) string {
	texts := make([]string, len(a.Dims))
	for i, dim := range slices.Backward(a.Dims) {
		index := dim.Min + int64(position)%dim.Len()
		texts[i] = e.quote(value.OfInt(index), &core.Type{Kind: core.Int, Enum: indexEnum(t, i)})
		position /= int(dim.Len())
	}
	return "[" + strings.Join(texts, ", ") + "]"
}

// requireWithin requires a scalar to be in a set, or a set to be a subset of it, unless it is absent.
func (e *evaluator) requireWithin(v, set value.Value) bool {
	if kind := v.Kind(); (kind == value.Var || kind == value.Sum) && set.Kind() == value.Set {
		return e.requireIn(v, set.Set())
	}
	o := v.Optional()
	switch o.Value.Kind() {
	case value.Undefined:
		return true
	case value.Set, value.VarSet, value.FloatSet:
		return e.require(e.b.Or(o.Occurs.Not(), e.subset(o.Value, set)))
	}
	return e.require(e.b.Or(o.Occurs.Not(), e.member(o.Value, set)))
}
