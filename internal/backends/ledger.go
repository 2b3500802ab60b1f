package backends

import "mcpc/internal/source"

// Ledger adds up the size of an encoding by source position. The zero value is empty.
type Ledger struct {
	costs []Cost
	index map[source.Pos]int
}

// Add charges variables and constraints to a position.
func (l *Ledger) Add(pos source.Pos, variables, constraints int) {
	i, ok := l.index[pos]
	if !ok {
		if l.index == nil {
			l.index = map[source.Pos]int{}
		}
		i, l.index[pos] = len(l.costs), len(l.costs)
		l.costs = append(l.costs, Cost{Pos: pos})
	}
	l.costs[i].Variables += int64(variables)
	l.costs[i].Constraints += int64(constraints)
}

// Report passes on the totals, in the order the positions were first charged.
func (l *Ledger) Report(report Reporter) {
	for _, cost := range l.costs {
		report.Cost(cost.Pos, cost.Variables, cost.Constraints)
	}
}
