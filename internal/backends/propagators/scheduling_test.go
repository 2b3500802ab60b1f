package propagators

import (
	"math/rand/v2"
	"slices"
	"testing"

	"mcpc/internal/backends/engine"
	"mcpc/internal/backends/engine/enginetest"
)

// operands builds a case's arguments, each a constant or one of its variables.
type operands struct {
	r       *rand.Rand
	domains []engine.Range
}

// operand is variable index if that is not negative, else the constant.
type operand struct {
	index    int
	constant int64
}

// draw returns n operands within lo..hi, each a variable with the given chance in a hundred.
func (o *operands) draw(n int, lo, hi int64, percentVariable int) []operand {
	list := make([]operand, n)
	for i := range list {
		size := int64(1)
		for _, d := range o.domains {
			size *= d.Hi - d.Lo + 1
		}
		if o.r.IntN(100) < percentVariable && size*(hi-lo+1) <= 6000 {
			list[i] = operand{index: len(o.domains)}
			o.domains = append(o.domains, engine.Range{Lo: lo, Hi: hi})
		} else {
			list[i] = operand{-1, lo + o.r.Int64N(hi-lo+1)}
		}
	}
	return list
}

func operandViews(list []operand, vars []engine.View) []engine.View {
	views := make([]engine.View, len(list))
	for i, o := range list {
		if views[i] = engine.Const(o.constant); o.index >= 0 {
			views[i] = vars[o.index]
		}
	}
	return views
}

func operandValues(list []operand, values []int64) []int64 {
	numbers := make([]int64, len(list))
	for i, o := range list {
		if numbers[i] = o.constant; o.index >= 0 {
			numbers[i] = values[o.index]
		}
	}
	return numbers
}

func cumulativeCase(o *operands, starts, durations, usages, capacity []operand) enginetest.Case {
	return enginetest.Case{
		Domains: o.domains,
		Post: func(s *engine.Solver, vars []engine.View) error {
			return Cumulative(s, operandViews(starts, vars), operandViews(durations, vars), operandViews(usages, vars), operandViews(capacity, vars)[0])
		},
		Holds: func(values []int64) bool {
			start, duration, usage := operandValues(starts, values), operandValues(durations, values), operandValues(usages, values)
			for _, time := range start {
				var used int64
				for i := range start {
					if start[i] <= time && time < start[i]+duration[i] {
						used += usage[i]
					}
				}
				if used > operandValues(capacity, values)[0] {
					return false
				}
			}
			return true
		},
	}
}

func TestCumulativeWithFixedSizes(t *testing.T) {
	enginetest.Check(t, 80, func(r *rand.Rand) enginetest.Case {
		o, n := &operands{r: r}, 3+r.IntN(3)
		return cumulativeCase(o, o.draw(n, -1, 3, 100), o.draw(n, 1, 3, 0), o.draw(n, 1, 3, 0), o.draw(1, 3, 5, 0))
	})
}

func TestCumulativeWithVariableSizes(t *testing.T) {
	enginetest.Check(t, 150, func(r *rand.Rand) enginetest.Case {
		o, n := &operands{r: r}, 2+r.IntN(3)
		capacity, usages := o.draw(1, 1, 1+r.Int64N(3), 40), o.draw(n, 0, 1+r.Int64N(3), 40)
		return cumulativeCase(o, o.draw(n, 0, 3, 70), o.draw(n, r.Int64N(2), 3, 50), usages, capacity)
	})
}

func TestCumulativeOverLongSegments(t *testing.T) {
	enginetest.Check(t, 20, func(r *rand.Rand) enginetest.Case {
		o := &operands{r: r}
		durations := slices.Concat(o.draw(1, 1, 2, 0), o.draw(1, 12, 18, 0))
		return cumulativeCase(o, o.draw(2, 0, 25, 100), durations, o.draw(2, 2, 3, 0), o.draw(1, 3, 3, 0))
	})
}

func spansApart(start, size []int64, i, j int) bool {
	return start[i]+size[i] <= start[j] || start[j]+size[j] <= start[i]
}

func TestDisjunctive(t *testing.T) {
	enginetest.Check(t, 150, func(r *rand.Rand) enginetest.Case {
		o, n, strict := &operands{r: r}, 2+r.IntN(3), r.IntN(2) == 0
		durations, starts := o.draw(n, r.Int64N(2), 3, 15), o.draw(n, 0, 7, 100)
		// Without the pairs' literals, the reasoning on sets has more to find.
		setsFirst := !strict && r.IntN(2) == 0
		return enginetest.Case{
			Domains: o.domains,
			Post: func(s *engine.Solver, vars []engine.View) error {
				start, duration := operandViews(starts, vars), operandViews(durations, vars)
				if setsFirst {
					postUnary(s, start, duration)
					return nil
				}
				return Disjunctive(s, start, duration, strict)
			},
			Holds: func(values []int64) bool {
				start, duration := operandValues(starts, values), operandValues(durations, values)
				for i := range n {
					for j := range i {
						if (strict || duration[i] > 0 && duration[j] > 0) && !spansApart(start, duration, i, j) {
							return false
						}
					}
				}
				return true
			},
		}
	})
}

func TestEdgeFindingPutsAJobLast(t *testing.T) {
	s := engine.New(engine.Options{})
	starts := []engine.View{s.NewInt(0, 20), s.NewInt(1, 6), s.NewInt(1, 7)}
	durations := []engine.View{engine.Const(3), engine.Const(4), engine.Const(3)}
	if err := Disjunctive(s, starts, durations, false); err != nil || !s.Propagate(t.Context()) {
		t.Fatal("infeasible", err)
	}
	// All three would fit by time 10 only if the first started at 0, so it is not last yet.
	s.Require(starts[0].Ge(1))
	if s.Propagate(t.Context()); s.LB(starts[0]) != 8 {
		t.Errorf("earliest start = %d, want 8", s.LB(starts[0]))
	}
}

func TestEnergyCheckFindsAnOverload(t *testing.T) {
	s := engine.New(engine.Options{})
	var starts []engine.View
	for range 7 {
		starts = append(starts, s.NewInt(0, 4))
	}
	same := func(v int64) []engine.View { return slices.Repeat([]engine.View{engine.Const(v)}, len(starts)) }
	if err := Cumulative(s, starts, same(2), same(1), engine.Const(2)); err != nil {
		t.Fatal(err)
	}
	if s.Propagate(t.Context()) {
		t.Error("14 units of work fit in 12")
	}
}

func TestDiffn(t *testing.T) {
	enginetest.Check(t, 100, func(r *rand.Rand) enginetest.Case {
		o, n, pairwise := &operands{r: r}, 2+r.IntN(2), r.IntN(2) == 0
		widths, heights := o.draw(n, r.Int64N(2), 3, 15), o.draw(n, r.Int64N(2), 2, 15)
		xs, ys := o.draw(n, 0, 3, 90), o.draw(n, -1, 1, 90)
		return enginetest.Case{
			Domains: o.domains,
			Post: func(s *engine.Solver, vars []engine.View) error {
				x, y, w, h := operandViews(xs, vars), operandViews(ys, vars), operandViews(widths, vars), operandViews(heights, vars)
				if pairwise {
					return Diffn(s, x, y, w, h)
				}
				boxes := make([]box, n)
				for i := range boxes {
					boxes[i] = box{{x[i], w[i]}, {y[i], h[i]}}
				}
				postNoOverlap(s, boxes)
				return nil
			},
			Holds: func(values []int64) bool {
				x, y, w, h := operandValues(xs, values), operandValues(ys, values), operandValues(widths, values), operandValues(heights, values)
				for i := range n {
					for j := range i {
						if !spansApart(x, w, i, j) && !spansApart(y, h, i, j) {
							return false
						}
					}
				}
				return true
			},
		}
	})
}
