package propagators

import "mcpc/internal/backends/engine"

// journal is a stack of notes for lazy explanations. Backtracking pops it, so
// it stops allocating once it has reached its working size.
type journal[T any] struct {
	notes []T
	size  int32
}

// add pushes notes and returns the index of the first.
func (j *journal[T]) add(s *engine.Solver, notes ...T) int32 {
	at := j.size
	j.notes = append(j.notes[:at], notes...)
	s.Store32(&j.size, int32(len(j.notes)))
	return at
}

// valueSet is a reusable set of small non-negative integers, for explanations.
type valueSet struct {
	member []bool
	lo, hi int64
}

func (v *valueSet) fill(values []int32) {
	clear(v.member)
	v.lo, v.hi = int64(len(v.member)), -1
	for _, value := range values {
		v.add(value)
	}
}

func (v *valueSet) add(value int32) {
	v.member[value] = true
	v.lo, v.hi = min(v.lo, int64(value)), max(v.hi, int64(value))
}

// confine adds the premise that x is in the set.
func (v *valueSet) confine(e *engine.Explanation, x engine.View) {
	e.Add(x.Ge(v.lo))
	e.Add(x.Le(v.hi))
	for value, last := max(v.lo, e.RootLB(x)), min(v.hi, e.RootUB(x)); value <= last; value++ {
		if !v.member[value] {
			e.Add(x.Ne(value))
		}
	}
}

// requireIndices keeps each of xs in 0..count-1.
func requireIndices(s *engine.Solver, xs []engine.View, count int) {
	for _, x := range xs {
		s.Require(x.Ge(0))
		s.Require(x.Le(int64(count - 1)))
	}
}
