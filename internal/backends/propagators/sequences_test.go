package propagators

import (
	"math/rand/v2"
	"slices"
	"testing"

	"mcpc/internal/backends/engine"
	"mcpc/internal/backends/engine/enginetest"
)

func TestTable(t *testing.T) {
	enginetest.Check(t, 200, func(r *rand.Rand) enginetest.Case {
		o, arity, top := &operands{r: r}, 1+r.IntN(4), 2+r.Int64N(10)
		xs := o.draw(arity, 0, top, 90)
		if r.IntN(8) == 0 {
			xs[0] = xs[arity-1]
		}
		cells := operandValues(o.draw(arity*r.IntN(200), -1, top, 0), nil)
		if arity == 3 && r.IntN(3) == 0 {
			cells = nil // a function of the first two columns
			for i := range (top + 1) * (top + 1) {
				cells = append(cells, i/(top+1), i%(top+1), r.Int64N(top+1))
			}
		} else if r.IntN(3) == 0 {
			cells = cells[:min(len(cells), 3*arity)] // so few rows that a column is often a key
		}
		maxBranches := r.IntN(2) * maxDiagramBranches
		return enginetest.Case{
			Domains: o.domains,
			Post: func(s *engine.Solver, vars []engine.View) error {
				postTable(s, operandViews(xs, vars), cells, maxBranches)
				return nil
			},
			Holds: func(values []int64) bool {
				tuple := operandValues(xs, values)
				for row := range slices.Chunk(cells, arity) {
					if slices.Equal(row, tuple) {
						return true
					}
				}
				return false
			},
		}
	})
}

func TestRegular(t *testing.T) {
	enginetest.Check(t, 200, func(r *rand.Rand) enginetest.Case {
		o, states, accepting := &operands{r: r}, 1+r.Int64N(5), r.Int64()
		xs := o.draw(r.IntN(6), -1, 2, 90)
		a := Automaton{
			Symbols: 3, FirstSymbol: -r.Int64N(2), Start: 1 + r.Int64N(states),
			Transitions: operandValues(o.draw(3*int(states), 0, states, 0), nil),
			Accepts:     func(state int64) bool { return accepting>>state&1 != 0 },
		}
		return enginetest.Case{
			Domains: o.domains,
			Post: func(s *engine.Solver, vars []engine.View) error {
				Regular(s, operandViews(xs, vars), a)
				return nil
			},
			Holds: func(values []int64) bool {
				state := a.Start
				for _, symbol := range operandValues(xs, values) {
					if symbol -= a.FirstSymbol; symbol < 0 || symbol > 2 || state == 0 {
						return false
					}
					state = a.Transitions[3*(state-1)+symbol]
				}
				return state != 0 && a.Accepts(state)
			},
		}
	})
}

func TestGlobalCardinality(t *testing.T) {
	enginetest.Check(t, 150, func(r *rand.Rand) enginetest.Case {
		o := &operands{r: r}
		xs, cover := o.draw(r.IntN(5), 0, 2, 90), operandValues(o.draw(r.IntN(4), 0, 3, 0), nil)
		counts := o.draw(len(cover), 0, 3, 70)
		if len(xs) > 0 && len(counts) > 0 && r.IntN(4) == 0 {
			counts[0] = xs[0]
		}
		return enginetest.Case{
			Domains: o.domains,
			Post: func(s *engine.Solver, vars []engine.View) error {
				return GlobalCardinality(s, operandViews(xs, vars), cover, operandViews(counts, vars))
			},
			Holds: func(values []int64) bool {
				for i, count := range operandValues(counts, values) {
					matches := slices.DeleteFunc(operandValues(xs, values), func(v int64) bool { return v != cover[i] })
					if int64(len(matches)) != count {
						return false
					}
				}
				return true
			},
		}
	})
}

func TestLex(t *testing.T) {
	enginetest.Check(t, 150, func(r *rand.Rand) enginetest.Case {
		o, n, top, strict := &operands{r: r}, r.IntN(4), 1+r.Int64N(3), r.IntN(2) == 0
		xs, ys := o.draw(n, 0, top, 80), o.draw(n, 0, top, 80)
		if n > 0 && r.IntN(4) == 0 {
			ys[r.IntN(n)] = xs[r.IntN(n)]
		}
		return enginetest.Case{
			Domains: o.domains,
			Post: func(s *engine.Solver, vars []engine.View) error {
				Lex(s, operandViews(xs, vars), operandViews(ys, vars), strict)
				return nil
			},
			Holds: func(values []int64) bool {
				order := slices.Compare(operandValues(xs, values), operandValues(ys, values))
				return order < 0 || order == 0 && !strict
			},
		}
	})
}

func TestValuePrecedeChain(t *testing.T) {
	enginetest.Check(t, 100, func(r *rand.Rand) enginetest.Case {
		o := &operands{r: r}
		xs := o.draw(r.IntN(6), 0, 3, 90)
		var chain []int64
		for _, v := range r.Perm(5)[:r.IntN(5)] {
			chain = append(chain, int64(v))
		}
		return enginetest.Case{
			Domains: o.domains,
			Post: func(s *engine.Solver, vars []engine.View) error {
				ValuePrecedeChain(s, chain, operandViews(xs, vars))
				return nil
			},
			Holds: func(values []int64) bool {
				x := operandValues(xs, values)
				for k := 1; k < len(chain); k++ {
					if at := slices.Index(x, chain[k]); at >= 0 && !slices.Contains(x[:at], chain[k-1]) {
						return false
					}
				}
				return true
			},
		}
	})
}
