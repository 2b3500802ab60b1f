package cp

// The portfolio for a model with a routing constraint. The local search of
// package routing proposes plans, and an engine completes each and checks it
// against the whole model. Where the model has constraints that the local
// search cannot evaluate, the engine also repairs plans and searches
// neighbourhoods of them. A complete search runs beside both, for the proof.

import (
	"context"

	"mcpc/internal/backends/engine"
	"mcpc/internal/backends/propagators"
	"mcpc/internal/backends/routing"
	"mcpc/internal/ir"
)

// Numbers of stops.
const (
	// Up to provableStops, complete search has a fair chance, and half of the time.
	provableStops = 25
	// Beyond searchableStops it has none, and runs only while the local search finds nothing.
	searchableStops = 400
	// allPlanners is what the planners of all lanes may hold together.
	allPlanners = 6000
)

// largestRouting returns the model's routing constraint with the most stops, or nil.
func largestRouting(m *ir.Model) (largest *ir.Routing) {
	stops := 0
	for _, c := range m.Constraints {
		if r, ok := c.(*ir.Routing); ok && len(r.Next) > stops {
			largest, stops = r, len(r.Next)
		}
	}
	return largest
}

// routingLanes is the portfolio around c.
func (t *team) routingLanes(first *worker, c *ir.Routing) []*lane {
	stops := len(c.Next)
	lanes := make([]*lane, min(max(t.opts.Threads, 1), max(allPlanners/stops, 1), 8))
	for i := range lanes {
		lanes[i] = &lane{board: t.board}
	}
	main := &planner{worker: first, route: c}
	lanes[0].add(main, 1)
	second, prover, planners := lanes[0], first, []*planner{main}
	for i, l := range lanes[1:] {
		p := &planner{worker: t.worker(), route: c}
		if i == 0 {
			second, prover = l, p.worker
		}
		if i > 0 || stops > provableStops {
			l.add(p, 1)
			planners = append(planners, p)
		}
	}

	share := 0.5
	if stops > provableStops {
		share = 0.05
	}
	for _, s := range []style{activity, nearBest} {
		if tree := newTree(prover, s); stops <= searchableStops {
			second.add(tree, share)
		} else if s == activity {
			second.add(untilSolved{tree, t.board}, share)
		}
	}
	if t.optimising() {
		for i, p := range planners[:min(2, len(planners))] {
			lanes[i].add(unlessRead{&rerouter{worker: t.roamer(), planner: p, size: 6}, p}, 2)
		}
		lanes[0].add(unlessRead{newLNS(t.roamer()), main}, 0.3)
	}
	return lanes
}

// unlessRead runs a tactic only if the local search of a planner in the same lane misses some constraints.
type unlessRead struct {
	tactic
	planner *planner
}

func (u unlessRead) run(ctx context.Context, ticks int64) (int64, error) {
	switch search := u.planner.search; {
	case search == nil:
		return 0, nil
	case search.ReadsEverything():
		return retired, nil
	}
	return u.tactic.run(ctx, ticks)
}

// planner runs the local search and has the engine complete its plans.
type planner struct {
	*worker
	route  *ir.Routing
	search *routing.Search

	seen       int64 // the incumbent's cost when last looked at
	completion int64 // the ticks that the last completion took
	repairs    int64
}

// headStart is how long the local search runs before anything else, while its plans are accepted.
const headStart = 20_000_000

func (p *planner) run(ctx context.Context, ticks int64) (int64, error) {
	start := p.ticks()
	if !p.prepare(ctx) {
		return retired, nil
	}
	end := start + ticks
	if p.search == nil {
		p.search, p.seen = routing.NewSearch(p.model, p.route, p.seed), noCost
		if p.search.CostIsLongestTour() {
			p.board.raise(propagators.LongestRoundTrip(p.route.Distance, len(p.route.Next)))
		}
		if p.search.ReadsEverything() && len(p.route.Next) > provableStops {
			end += headStart
		}
	}
	for first := true; (first || p.ticks() < end) && p.prepare(ctx); first = false {
		p.propose(ctx, max(ticks/2, 8*p.completion))
	}
	return max(1, p.ticks()-start), nil
}

func (p *planner) propose(ctx context.Context, ticks int64) {
	best, cost := p.board.best()
	if cost < p.seen && !p.search.ReadsEverything() {
		p.search.Adopt(p.search.ToursOf(best))
	}
	p.seen = cost
	tours, spent := p.search.Run(ctx, ticks, p.board.bound(), cost)
	p.work += spent
	switch {
	case tours != nil:
		if !p.complete(ctx, p.search.Values(tours)) && !p.search.ReadsEverything() {
			p.repair(ctx, tours)
		}
	case best == nil && !p.search.ReadsEverything():
		p.repair(ctx, p.search.Current())
	}
}

// completionConflicts is the search allowed for the variables that a plan leaves open.
const completionConflicts = 1000

// complete looks for the best solution with a plan's values, and reports whether it improved on the incumbent.
func (p *planner) complete(ctx context.Context, values []ir.Guess) (improved bool) {
	start := p.ticks()
	held := p.hold(values)
	for stride := int64(1); p.prepare(ctx); {
		p.preferSolution(nil)
		p.preferCheap()
		goal := p.cost.Le(max(p.s.UB(p.cost)-stride+1, p.s.LB(p.cost)))
		if p.s.Solve(ctx, engine.Search{Assumptions: []engine.Fact{held, goal}, MaxConflicts: completionConflicts}) == engine.Satisfiable {
			p.seen, improved, stride = min(p.seen, p.costOf(p.submit())), true, min(2*stride, engine.MaxValue/4)
			if p.search.ReadsEverything() {
				break
			}
		} else if stride /= 4; stride == 0 {
			break
		}
	}
	p.premises.close(p.s)
	if p.search.ReadsEverything() {
		p.completion = p.ticks() - start
	}
	return improved
}

// repair looks for a better solution that keeps as much of a plan as it can, a little longer each time.
func (p *planner) repair(ctx context.Context, tours routing.Tours) {
	if !p.prepare(ctx) {
		return
	}
	p.preferSolution(nil)
	p.preferCheap()
	follower := p.newBrancher(nil)
	follower.guess(p.search.Advice(tours, p.repairs))
	p.repairs++
	search := engine.Search{Brancher: follower, MaxConflicts: 200 + 20*p.repairs, Restarts: engine.Restarts{Kind: engine.RestartNever}}
	if p.s.Solve(ctx, search) == engine.Satisfiable {
		p.submit()
	}
}

// rerouter has the engine search neighbourhoods of a plan. Their size adapts so that about half are searched to the end.
type rerouter struct {
	*worker
	planner *planner
	size    float64
	current ir.Assignment
}

// rerouteConflicts is the search allowed in one neighbourhood.
const rerouteConflicts = 60

func (r *rerouter) run(ctx context.Context, ticks int64) (int64, error) {
	start := r.ticks()
	for r.ticks() < start+ticks {
		best, cost := r.board.best()
		if best == nil || !r.prepare(ctx) {
			break
		}
		if r.current == nil || cost < r.costOf(r.current) {
			r.current = best
		}
		r.move(ctx)
	}
	return r.ticks() - start, nil
}

func (r *rerouter) move(ctx context.Context) {
	around := r.planner.search.Around(r.current, int(r.size))
	r.work += int64(len(around.Held) + 4*len(around.Choices))
	facts := []engine.Fact{r.hold(around.Held), r.cost.Le(r.costOf(r.current) - 1)}
	defer r.premises.close(r.s)
	if around.Lengths != nil {
		var longest int64
		for _, length := range around.Lengths {
			longest = max(longest, r.current.Int(length))
		}
		facts = facts[:1]
		for _, length := range around.Lengths {
			facts = append(facts, r.atMost(length, longest-1))
		}
	}
	r.preferSolution(r.current)
	chooser := r.newBrancher(nil)
	chooser.guess(around.Choices)
	search := engine.Search{
		Assumptions: facts, Brancher: chooser, MaxConflicts: rerouteConflicts, Restarts: engine.Restarts{Kind: engine.RestartNever},
	}
	const growth = 1.05
	switch r.s.Solve(ctx, search) {
	case engine.Satisfiable:
		r.current = r.submit()
	case engine.Unsatisfiable:
		r.size = min(r.size*growth, float64(len(r.planner.route.Next)))
	case engine.Unknown:
		r.size = max(r.size/growth, 2)
	}
}

// hold opens the worker's premises with the given values.
func (w *worker) hold(values []ir.Guess) engine.Fact {
	w.premises.open(w.s)
	for _, held := range values {
		w.pin(held.Var, int64(held.Value))
	}
	return w.premises.guard.Fact()
}
