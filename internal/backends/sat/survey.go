package sat

import (
	"mcpc/internal/backends/sat/integer"
	"mcpc/internal/ir"
)

// The automatic choices spend clauses on propagation while the whole model can
// afford it. The figures were tuned on the MiniZinc benchmark suite.
const (
	orderBudget                = 3_000_000 // for the order views and the comparisons between them
	sumBudget                  = 3_000_000 // for all sums together
	minAllowance, maxAllowance = 2_000, 300_000
	minNarrow                  = 64
)

// survey is what the automatic choices know of the model as a whole.
type survey struct {
	uses      []integer.Use // by variable
	narrow    int64
	allowance float64
}

func surveyModel(m *ir.Model) survey {
	s := survey{uses: make([]integer.Use, len(m.Vars))}
	comparisons := make([]int32, len(m.Vars))
	mark := func(use integer.Use, vars ...ir.Var) {
		for _, v := range vars {
			s.uses[v] |= use
		}
	}
	var compare ir.Visitor = ir.VarFunc(func(v ir.Var) { comparisons[v]++ })
	var byBound ir.Visitor = ir.VarFunc(func(v ir.Var) { comparisons[v]++; s.uses[v] |= integer.ByBound })
	var byValue ir.Visitor = ir.VarFunc(func(v ir.Var) { s.uses[v] |= integer.ByValue })
	if m.Objective.Sense != ir.Satisfy {
		mark(integer.ByBound, m.Objective.Var)
	}
	sums := 1
	for _, c := range m.Constraints {
		switch c := c.(type) {
		case *ir.Clause, *ir.Xor:
		case *ir.Linear:
			switch {
			case len(c.Vars) == 1 && c.Rel == ir.LE:
				mark(integer.ByBound, c.Vars...)
			case len(c.Vars) == 1:
				mark(integer.ByValue, c.Vars...)
			case len(c.Vars) == 2 && c.Rel != ir.LE:
				if c.Operands(compare); c.Rel == ir.NE || c.Control.Mode == ir.Equiv {
					mark(integer.ByValue, c.Vars...)
				}
			default:
				if c.Operands(byBound); len(c.Vars) > 2 && !isTrivialSum(m, c) {
					sums++
				}
			}
		case *ir.Element:
			mark(integer.ByValue, c.Index)
			compare.Vars(c.Vars)
			comparisons[c.Result] += int32(len(c.Vars))
		case *ir.Lookup:
			mark(integer.ByValue, c.Index)
		case *ir.Lookup2D:
			mark(integer.ByValue, c.Row, c.Column)
		case *ir.IfThenElse:
			c.Operands(compare)
		case *ir.Times, *ir.Div, *ir.Mod, *ir.Pow, *ir.Cumulative:
			c.Operands(byBound)
			sums++
		case *ir.Min, *ir.Max, *ir.Abs:
			c.Operands(byBound)
		default:
			c.Operands(byValue)
		}
	}
	s.allowance = min(max(sumBudget/float64(sums), minAllowance), maxAllowance)
	for s.narrow = integer.MaxUnary; s.narrow > minNarrow; s.narrow /= 2 {
		clauses := int64(0)
		for v, info := range m.Vars {
			if size := info.Domain.Size(); size > minNarrow && size <= s.narrow {
				clauses += size * int64(comparisons[v]+2) / 2
			}
		}
		if clauses <= orderBudget {
			break
		}
	}
	return s
}

// isTrivialSum reports whether a sum is small in any encoding, and so takes nothing from the budget.
func isTrivialSum(m *ir.Model, c *ir.Linear) bool {
	combinations := 1.0
	for _, v := range c.Vars {
		combinations *= float64(m.Domain(v).Size())
	}
	return combinations < minAllowance || isAtMostOne(m, c)
}

// isAtMostOne reports whether c says that at most one, or exactly one, of some Booleans is true.
func isAtMostOne(m *ir.Model, c *ir.Linear) bool {
	if c.Control.Mode != ir.Always || c.Rel == ir.NE || c.RHS != 1 && (c.RHS != -1 || c.Rel != ir.EQ) {
		return false
	}
	for i, v := range c.Vars {
		if domain := m.Domain(v); c.Coefs[i] != c.RHS || domain.Min() < 0 || domain.Max() > 1 {
			return false
		}
	}
	return true
}
