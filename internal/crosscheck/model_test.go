package crosscheck

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// variable is a decision with all the values it can take.
type variable struct {
	kind        kind
	name, typ   string
	values      []val
	shown       string // an integer expression that tells the values apart
	shownNumber func(val) int64
}

// model is a random model. If it has an objective, that is the last of exprs; the others are constraints.
type model struct {
	vars  []variable
	exprs []*expr
	sense string // "minimize", "maximize" or empty
}

// maxAssignments keeps brute force, and listing all solutions on each back end, quick.
const maxAssignments = 100

type generator struct {
	*rand.Rand
	byResult [numKinds][]*op
	visible  [numKinds][]string
	bound    int
}

func randomModel(seed uint64) *model {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 8))}
	for _, o := range slices.Concat(languageOps, globalOps) {
		g.byResult[o.result] = append(g.byResult[o.result], o)
	}
	m := &model{}
	for i, assignments := 0, 1; i < 6; i++ {
		if v := g.variable(fmt.Sprint("v", i)); assignments*len(v.values) <= maxAssignments {
			assignments *= len(v.values)
			m.vars, g.visible[v.kind] = append(m.vars, v), append(g.visible[v.kind], v.name)
		}
	}
	// Most random formulas are constant. Those that split the assignments test more.
	for range 1 + g.IntN(3) {
		before := len(m.solutions())
		m.exprs = append(m.exprs, nil)
		for range 4 {
			m.exprs[len(m.exprs)-1] = g.compound(tBool, 1+g.IntN(3))
			if after := len(m.solutions()); 0 < after && after < before {
				break
			}
		}
	}
	if g.IntN(4) == 0 {
		m.sense, m.exprs = []string{"minimize", "maximize"}[g.IntN(2)], append(m.exprs, g.compound(tInt, 2))
	}
	return m
}

func (g *generator) variable(name string) variable {
	v := variable{name: name, shown: name, shownNumber: func(v val) int64 { return v.n }}
	switch g.IntN(10) {
	case 0, 1:
		v.kind, v.typ, v.values, v.shown = tBool, "bool", []val{num(0), num(1)}, "bool2int("+name+")"
	case 2:
		v.kind, v.typ, v.values = tOpt, "opt 1..2", []val{{absent: true}, num(1), num(2)}
		v.shown = fmt.Sprintf("if occurs(%s) then deopt(%[1]s) else 0 endif", name)
	case 3:
		v.kind, v.typ = tSet, "set of {-1, 1}"
		v.values = []val{{}, {set: 1 << (setOffset - 1)}, {set: 1 << (setOffset + 1)}, {set: 5 << (setOffset - 1)}}
		v.shown = fmt.Sprintf("bool2int(-1 in %s) + 4 * bool2int(1 in %[1]s)", name)
		v.shownNumber = func(v val) int64 { return int64(v.set >> (setOffset - 1)) }
	default:
		var texts []string
		sparse := g.IntN(3) == 0
		for n, count := g.Int64N(5)-3, 1+g.IntN(5); count > 0; count-- {
			v.values, texts = append(v.values, num(n)), append(texts, fmt.Sprint(n))
			if n++; sparse {
				n += []int64{0, 1, 2, 20}[g.IntN(4)]
			}
		}
		v.typ = "{" + strings.Join(texts, ", ") + "}"
	}
	return v
}

func (g *generator) compound(k kind, depth int) *expr {
	x := &expr{op: g.byResult[k][g.IntN(len(g.byResult[k]))]}
	outer := g.visible[tInt]
	for i, arg := range x.op.args {
		if i > 0 && i == x.op.binds {
			g.bound++
			x.name = fmt.Sprint("t", g.bound)
			g.visible[tInt] = append(slices.Clip(outer), x.name, x.name)
		}
		x.args = append(x.args, g.expr(arg, depth-1))
	}
	g.visible[tInt] = outer
	return x
}

func (g *generator) expr(k kind, depth int) *expr {
	switch names := g.visible[k]; {
	case k == tInts || k == tBools || depth > 0 && g.IntN(3) > 0:
		return g.compound(k, depth)
	case len(names) > 0 && g.IntN(5) > 0:
		return named(k, names[g.IntN(len(names))])
	case k == tBool && g.IntN(8) > 0:
		comparison := relation(tInt, "<=", func(a, b int64) bool { return a <= b })
		return &expr{op: comparison, args: []*expr{g.expr(tInt, 0), g.expr(tInt, 0)}}
	}
	choices := simplest[k]
	return choices[g.IntN(len(choices))]
}

// simplest are the constants of each kind.
var simplest = [numKinds][]*expr{
	tInt:  {intLiteral(0), intLiteral(1), intLiteral(2), intLiteral(-1), intLiteral(3), intLiteral(-3)},
	tBool: {literal(tBool, "true", num(1)), literal(tBool, "false", num(0))},
	tSet: {
		literal(tSet, "(1..2)", val{set: 6 << setOffset}), literal(tSet, "(1..0)", val{}),
		literal(tSet, "{-1, 0, 3}", val{set: 19 << (setOffset - 1)}),
	},
	tOpt: {literal(tOpt, "[<>, 1][1]", val{absent: true}), literal(tOpt, "[<>, 1][2]", num(1))},
}

func (m *model) constraints() []*expr {
	if m.sense != "" {
		return m.exprs[:len(m.exprs)-1]
	}
	return m.exprs
}

func (m *model) String() string {
	var text strings.Builder
	var shown []string
	for _, v := range m.vars {
		fmt.Fprintf(&text, "var %s: %s;\n", v.typ, v.name)
		shown = append(shown, `\(`+v.shown+`) `)
	}
	for _, c := range m.constraints() {
		fmt.Fprintf(&text, "constraint %v;\n", c)
	}
	if m.sense == "" {
		text.WriteString("solve satisfy;\n")
	} else {
		fmt.Fprintf(&text, "var int: goal = %v;\nsolve %s goal;\n", m.exprs[len(m.exprs)-1], m.sense)
		shown = append(shown, `\(goal) `)
	}
	return fmt.Sprintf("%s%soutput [\"%s\"];\n", prelude, &text, strings.Join(shown, ""))
}

// solution is a line of the model's output, and its objective.
type solution struct {
	line      string
	objective int64
}

// solutions tries every assignment.
func (m *model) solutions() (found []solution) {
	s := scope{}
	var assign func(vars []variable, line string)
	assign = func(vars []variable, line string) {
		if len(vars) > 0 {
			for _, v := range vars[0].values {
				s[vars[0].name] = v
				assign(vars[1:], fmt.Sprint(line, vars[0].shownNumber(v), " "))
			}
		} else if slices.ContainsFunc(m.constraints(), func(c *expr) bool { return !c.eval(s).holds() }) {
			return
		} else if m.sense == "" {
			found = append(found, solution{line: strings.TrimSpace(line)})
		} else if goal := m.exprs[len(m.exprs)-1].eval(s); !goal.undefined {
			found = append(found, solution{fmt.Sprint(line, goal.n), goal.n})
		}
	}
	assign(m.vars, "")
	return found
}

// shrink replaces parts of the model by simpler ones for as long as it still fails.
func (m *model) shrink(fails func() bool) {
	var simplify func(slot **expr) bool
	simplify = func(slot **expr) bool {
		x := *slot
		if len(x.args) == 0 {
			return false
		}
		candidates := slices.Clone(simplest[x.op.result])
		for i, arg := range x.args {
			if arg.op.result == x.op.result && (x.op.binds == 0 || i < x.op.binds) {
				candidates = append(candidates, arg)
			}
		}
		for _, *slot = range candidates {
			if fails() {
				return true
			}
		}
		*slot = x
		progress := false
		for i := range x.args {
			progress = simplify(&x.args[i]) || progress
		}
		return progress
	}
	for progress := true; progress; {
		progress = false
		for i := range m.exprs {
			progress = simplify(&m.exprs[i]) || progress
		}
	}
}
