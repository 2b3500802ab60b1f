package engine

// Unit propagation with two watched literals (Moskewicz et al., "Chaff", 2001),
// blocking literals, and a circular search for a new watch (Gent, "Optimal
// implementation of watched literals", 2013). This is the hottest loop of the
// solver, hence the unchecked indexing.

import "unsafe"

// propagateClauses runs the clauses to their fixpoint, and reports false on a conflict.
func (s *Solver) propagateClauses() bool {
	start := s.clauseHead
	ok := true
	for ok && s.clauseHead < len(s.trail) {
		l := s.trail[s.clauseHead]
		s.clauseHead++
		if l >= 0 && s.watches.heads[l^1].size != 0 {
			ok = s.visitWatches(l ^ 1)
		}
	}
	s.stats.Propagations += int64(s.clauseHead - start)
	s.stats.Ticks += int64(s.clauseHead - start)
	return ok
}

// visitWatches visits the clauses that watch the false literal.
func (s *Solver) visitWatches(falsified Lit) bool {
	head := &s.watches.heads[falsified]
	values := unsafe.SliceData(s.values)
	list := &s.watches.data[head.start]
	size, kept := int(head.size), 0
	s.stats.Ticks += int64(size >> 3)
	for i := 0; i < size; {
		w := *at(list, i)
		i++
		*at(list, kept) = w
		kept++
		blocker := *at(values, int(w.blocker))
		if blocker > 0 {
			continue
		}
		if w.binary() {
			if blocker < 0 {
				return s.clauseConflict(head, ^w.ref, kept, i)
			}
			s.assign(w.blocker, Reason{reasonLit, int32(falsified ^ 1)})
			continue
		}
		s.stats.Ticks++
		header := at(unsafe.SliceData(s.arena), int(w.ref))
		c, lits := (*clause)(unsafe.Pointer(header)), at(header, headerWords)
		other := *lits ^ *at(lits, 1) ^ falsified
		otherValue := *at(values, int(other))
		if otherValue > 0 {
			at(list, kept-1).blocker = other
			continue
		}
		k, end := int(c.resume), int(c.size)
		for k < end && *at(values, int(*at(lits, k))) < 0 {
			k++
		}
		if k == end {
			k, end = 2, int(c.resume)
			for k < end && *at(values, int(*at(lits, k))) < 0 {
				k++
			}
			if k == end {
				if otherValue < 0 {
					return s.clauseConflict(head, w.ref, kept, i)
				}
				s.assign(other, Reason{reasonClause, int32(w.ref)})
				continue
			}
		}
		c.resume = int32(k)
		replacement := *at(lits, k)
		if *at(values, int(replacement)) > 0 {
			at(list, kept-1).blocker = replacement
			continue
		}
		*lits, *at(lits, 1), *at(lits, k) = other, replacement, falsified
		kept--
		to := at(unsafe.SliceData(s.watches.heads), int(replacement))
		if to.size == to.capacity {
			s.watches.relocate(to)
			list = &s.watches.data[head.start]
		}
		*at(unsafe.SliceData(s.watches.data), int(to.start+to.size)) = watch{other, w.ref}
		to.size++
	}
	head.size = uint32(kept)
	return true
}

// clauseConflict records the conflict, and closes the gap in the list being visited.
func (s *Solver) clauseConflict(head *span, ref clauseRef, kept, next int) bool {
	list := s.watches.data[head.start : head.start+head.size]
	head.size = uint32(kept + copy(list[kept:], list[next:]))
	return s.fail(Reason{reasonClause, int32(ref)}, False.Fact())
}
