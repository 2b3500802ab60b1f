package propagators

import (
	"math/rand/v2"
	"slices"
	"testing"

	"mcpc/internal/backends/engine"
	"mcpc/internal/backends/engine/enginetest"
	"mcpc/internal/ir"
)

// definedBy judges values by the IR's own definition of the constraint over them.
func definedBy(count int, build func(vars []ir.Var) ir.Constraint) func([]int64) bool {
	vars, values := make([]ir.Var, count), make(ir.Assignment, count)
	for i := range vars {
		vars[i] = ir.Var(i)
	}
	model, c := ir.NewModel(nil), build(vars)
	return func(tuple []int64) bool {
		for i, v := range tuple {
			values[i] = ir.Value(v)
		}
		return model.Holds(c, values)
	}
}

func sameRanges(count int, lo, hi int) []engine.Range {
	return slices.Repeat([]engine.Range{{Lo: int64(lo), Hi: int64(hi)}}, count)
}

func smallNumbers(r *rand.Rand, count int, below int64) []int64 {
	numbers := make([]int64, count)
	for i := range numbers {
		numbers[i] = r.Int64N(below)
	}
	return numbers
}

func overlappingRanges(r *rand.Rand) []engine.Range {
	domains := make([]engine.Range, 2+r.IntN(5))
	for i := range domains {
		lo := r.Int64N(int64(len(domains))) - 2
		domains[i] = engine.Range{Lo: lo, Hi: lo + 1 + r.Int64N(4)}
	}
	return domains
}

func TestAllDifferent(t *testing.T) {
	enginetest.Check(t, 300, func(r *rand.Rand) enginetest.Case {
		domains, strength := overlappingRanges(r), ir.Propagation(r.IntN(3))
		return enginetest.Case{
			Domains: domains,
			Post:    func(s *engine.Solver, xs []engine.View) error { AllDifferent(s, xs, strength); return nil },
			Holds:   definedBy(len(domains), func(xs []ir.Var) ir.Constraint { return &ir.AllDifferent{Vars: xs} }),
		}
	})
}

func TestAllDifferentRemovesHallSets(t *testing.T) {
	for strength, pair := range map[ir.Propagation][]engine.Range{
		ir.BoundsPropagation: {{Lo: 1, Hi: 2}},
		ir.DomainPropagation: {{Lo: 1, Hi: 1}, {Lo: 3, Hi: 3}},
	} {
		s := engine.New(engine.Options{})
		xs := []engine.View{s.NewIntIn(pair), s.NewIntIn(pair), s.NewInt(1, 9)}
		AllDifferent(s, xs, strength)
		if !s.Propagate(t.Context()) || s.Size(xs[2]) != 7 {
			t.Errorf("strength %d leaves %d values beside a pair on %v, want 7", strength, s.Size(xs[2]), pair)
		}
	}
}

func TestAllDifferentExcept(t *testing.T) {
	enginetest.Check(t, 60, func(r *rand.Rand) enginetest.Case {
		domains, except := overlappingRanges(r), ir.DomainOf(smallNumbers(r, r.IntN(3), 4)...)
		return enginetest.Case{
			Domains: domains,
			Post:    func(s *engine.Solver, xs []engine.View) error { AllDifferentExcept(s, xs, except); return nil },
			Holds:   definedBy(len(domains), func(xs []ir.Var) ir.Constraint { return &ir.AllDifferentExcept{Vars: xs, Except: except} }),
		}
	})
}

func TestInverse(t *testing.T) {
	enginetest.Check(t, 60, func(r *rand.Rand) enginetest.Case {
		n, eager := 1+r.IntN(3), r.IntN(2) == 0
		return enginetest.Case{
			Domains: sameRanges(2*n, 0, n),
			Post: func(s *engine.Solver, xs []engine.View) error {
				if eager {
					Inverse(s, xs[:n], xs[n:])
				} else if requireIndices(s, xs, n); !s.Infeasible() {
					postMirror(s, xs[:n], xs[n:])
					postMirror(s, xs[n:], xs[:n])
				}
				return nil
			},
			Holds: definedBy(2*n, func(xs []ir.Var) ir.Constraint { return &ir.Inverse{F: xs[:n], G: xs[n:]} }),
		}
	})
}

func TestCircuit(t *testing.T) {
	enginetest.Check(t, 100, func(r *rand.Rand) enginetest.Case {
		n := 2 + r.IntN(5)
		return enginetest.Case{
			Domains: sameRanges(n, 0, n-1),
			Post:    func(s *engine.Solver, xs []engine.View) error { Circuit(s, xs); return nil },
			Holds:   definedBy(n, func(xs []ir.Var) ir.Constraint { return &ir.Circuit{Next: xs} }),
		}
	})
}

func TestSubcircuit(t *testing.T) {
	enginetest.Check(t, 100, func(r *rand.Rand) enginetest.Case {
		n := 1 + r.IntN(6)
		return enginetest.Case{
			Domains: sameRanges(n, 0, n-1),
			Post:    func(s *engine.Solver, xs []engine.View) error { Subcircuit(s, xs); return nil },
			Holds:   definedBy(n, func(xs []ir.Var) ir.Constraint { return &ir.Subcircuit{Next: xs} }),
		}
	})
}

func TestBinPackingLoad(t *testing.T) {
	enginetest.Check(t, 100, func(r *rand.Rand) enginetest.Case {
		bins, weights := 1+r.IntN(3), smallNumbers(r, r.IntN(5), 4)
		return enginetest.Case{
			Domains: append(sameRanges(bins, r.IntN(3)-1, 5), sameRanges(len(weights), 0, bins-r.IntN(2))...),
			Post: func(s *engine.Solver, xs []engine.View) error {
				return BinPackingLoad(s, xs[:bins], xs[bins:], weights)
			},
			Holds: definedBy(bins+len(weights), func(xs []ir.Var) ir.Constraint {
				return &ir.BinPackingLoad{Loads: xs[:bins], Bins: xs[bins:], Weights: weights}
			}),
		}
	})
}
