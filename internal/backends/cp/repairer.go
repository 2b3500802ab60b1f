package cp

import (
	"context"

	"mcpc/internal/backends/cp/repair"
	"mcpc/internal/ir"
)

// repairer runs the local search: for a first solution, and then for one that beats the incumbent.
// Its worker never builds an engine.
type repairer struct {
	*worker
	search *repair.Search
	beaten int64 // the cost that the search is set to beat
}

func (r *repairer) run(ctx context.Context, ticks int64) (int64, error) {
	var start int64
	if r.search != nil {
		start = r.search.Ticks()
	} else if r.search, r.beaten = repair.New(r.model, r.decisionVars(), r.random), noCost; r.search == nil {
		return retired, nil
	}
	for r.search.Ticks()+r.work < start+ticks && ctx.Err() == nil {
		if best, cost := r.board.best(); cost < r.beaten && !r.aimBelow(best, cost) {
			return retired, nil
		}
		a := r.search.Run(ctx, start+ticks-r.search.Ticks())
		if a == nil {
			break
		}
		r.offer(a)
	}
	spent := r.search.Ticks() + r.work - start
	r.work = 0
	return max(spent, ticks/4), nil
}

// aimBelow starts from the incumbent, and reports false if no cost is below it.
func (r *repairer) aimBelow(best ir.Assignment, cost int64) bool {
	objective := r.model.Objective
	better := ir.Range(ir.NegInf, cost-1)
	if objective.Sense == ir.Maximize {
		better = ir.Range(1-cost, ir.PosInf)
	}
	if better = better.Intersect(r.model.Domain(objective.Var)); better.IsEmpty() || !r.optimising() {
		return false
	}
	r.beaten = cost
	r.search.Adopt(best)
	r.search.Confine(objective.Var, better)
	return true
}
