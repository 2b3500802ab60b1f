package sat

import (
	"context"
	"errors"
	"slices"
	"sync"

	"mcpc/internal/backends"
	"mcpc/internal/backends/engine"
	"mcpc/internal/backends/sat/cnf"
	"mcpc/internal/ir"
)

// soloTicks is how long the first engine tries a question alone: most are easy, and a copy of the formula is not free.
var soloTicks int64 = 5_000_000

const (
	// maxEngines and maxCopiedLits bound the memory of the copies.
	maxEngines    = 8
	maxCopiedLits = 60_000_000
)

// builtin solves incrementally with the engine, or with several that race on each question and share short clauses.
type builtin struct {
	opts    backends.Options
	engines []*replica
	journal journal
	// patience, if positive, is the number of conflicts after which solve gives up.
	patience int64
	best     cnf.Model // the last solution of an optimisation, which the search stays near
	guided   bool
}

func solveBuiltin(ctx context.Context, m *ir.Model, opts backends.Options, report backends.Reporter) (backends.Proof, error) {
	b := &builtin{opts: opts, engines: []*replica{newReplica(0, opts.Seed)}, guided: m.Objective.Sense != ir.Satisfy}
	t, err := translate(ctx, m, opts.Encodings, b)
	if err != nil {
		return backends.NoProof, err
	}
	t.report(report)
	defer b.report(report)
	var o backends.Oracle = oracle{t, b}
	if opts.Search == backends.AutoSearch && m.Objective.Sense != ir.Satisfy {
		o = &striding{oracle: oracle{t, b}, engine: b, reporter: report}
	}
	return backends.Search(ctx, m, o, opts, report)
}

func (b *builtin) Clause(lits []cnf.Lit) {
	b.engines[0].clause(lits)
	if b.opts.Threads > 1 {
		b.journal.clause(lits)
	}
}

func (b *builtin) AtMost(cond cnf.Lit, weights []int64, lits []cnf.Lit, bound int64) {
	sum := nativeSum{cond, slices.Clone(weights), slices.Clone(lits), bound}
	if err := b.engines[0].atMost(sum); err != nil {
		cnf.Abandon(err)
	}
	if b.opts.Threads > 1 {
		b.journal.sums = append(b.journal.sums, sum)
	}
}

func (b *builtin) solve(ctx context.Context, vars int, assumptions []cnf.Lit) (cnf.Verdict, cnf.Model, error) {
	solo := b.search(assumptions)
	rivals := min(b.opts.Threads-1, maxEngines-1, maxCopiedLits/(b.journal.size+1))
	if rivals > 0 && len(b.engines) == 1 {
		solo.MaxTicks = soloTicks
	} else if rivals > 0 {
		solo.MaxTicks = soloTicks / 20
	}
	status := b.engines[0].solve(ctx, vars, b.best, solo)
	if status == engine.Unknown && rivals > 0 && ctx.Err() == nil {
		b.recruit(vars, rivals)
		return b.race(ctx, b.engines, vars, assumptions)
	}
	verdict, values := b.answer(b.engines[0], status, vars)
	return verdict, values, nil
}

func (b *builtin) search(assumptions []cnf.Lit) engine.Search {
	search := engine.Search{MaxConflicts: b.patience}
	for _, l := range assumptions {
		search.Assumptions = append(search.Assumptions, engine.Lit(l).Fact())
	}
	return search
}

func (b *builtin) answer(r *replica, status engine.Status, vars int) (cnf.Verdict, cnf.Model) {
	switch status {
	case engine.Unknown:
		return cnf.Unknown, nil
	case engine.Unsatisfiable:
		return cnf.Unsatisfiable, nil
	}
	values := make(cnf.Model, vars+1)
	for v := range values {
		values[v] = r.BoolValue(engine.Lit(2 * v))
	}
	if b.guided {
		b.best = values
	}
	return cnf.Satisfiable, values
}

// recruit makes the rival engines, the first time that a question proves hard.
func (b *builtin) recruit(vars, rivals int) {
	if len(b.engines) > 1 {
		return
	}
	for i := range rivals {
		b.engines = append(b.engines, newReplica(i+1, b.opts.Seed))
	}
	for _, r := range b.engines {
		r.shareWith(b.engines, vars)
	}
}

// race returns the answer of the first engine to stop.
func (b *builtin) race(ctx context.Context, engines []*replica, vars int, assumptions []cnf.Lit) (cnf.Verdict, cnf.Model, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	statuses, errs := make([]engine.Status, len(engines)), make([]error, len(engines))
	var running sync.WaitGroup
	for i, r := range engines {
		running.Go(func() {
			defer stop()
			defer backends.Recover(&errs[i])
			if r != b.engines[0] {
				errs[i] = r.catchUp(ctx, &b.journal)
			}
			if errs[i] == nil && ctx.Err() == nil {
				statuses[i] = r.solve(ctx, vars, b.best, b.search(assumptions))
			}
		})
	}
	running.Wait()
	first := max(0, slices.IndexFunc(statuses, func(s engine.Status) bool { return s != engine.Unknown }))
	verdict, values := b.answer(engines[first], statuses[first], vars)
	return verdict, values, errors.Join(errs...)
}

func (b *builtin) report(report backends.Reporter) {
	var total engine.Stats
	for _, r := range b.engines {
		s := r.Stats()
		total.Conflicts += s.Conflicts
		total.Decisions += s.Decisions
		total.Propagations += s.Propagations
		total.Restarts += s.Restarts
	}
	report.Stat(backends.StatConflicts, total.Conflicts)
	report.Stat(backends.StatDecisions, total.Decisions)
	report.Stat(backends.StatPropagations, total.Propagations)
	report.Stat(backends.StatRestarts, total.Restarts)
}
