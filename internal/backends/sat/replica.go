package sat

import (
	"context"
	"slices"
	"sync"

	"mcpc/internal/backends/engine"
	"mcpc/internal/backends/propagators"
	"mcpc/internal/backends/sat/cnf"
)

// journal records a formula for the engines that start later.
type journal struct {
	pages [][]cnf.Lit // clauses, each ended by cnf.True
	size  int
	sums  []nativeSum
}

const pageSize = 1 << 16

type nativeSum struct {
	cond    cnf.Lit
	weights []int64
	lits    []cnf.Lit
	bound   int64
}

func (j *journal) clause(lits []cnf.Lit) {
	if j.size += len(lits) + 1; j.size > maxCopiedLits {
		j.pages = nil // no engine will be given a copy
		return
	}
	if len(j.pages) == 0 || len(j.pages[len(j.pages)-1]) >= pageSize {
		j.pages = append(j.pages, nil)
	}
	page := &j.pages[len(j.pages)-1]
	*page = append(append(*page, lits...), cnf.True)
}

// replica is an engine with a copy of the formula. The two number their literals alike.
type replica struct {
	*engine.Solver
	index   int
	vars    int
	scratch []engine.Lit
	// How far it has read the journal.
	page, offset, sums int

	mu    sync.Mutex
	inbox [][]engine.Fact
}

// maxInbox bounds the clauses that wait for an engine that rarely restarts.
const maxInbox = 20_000

// newReplica varies the engines: every other one goes without simplification, as in CP.
func newReplica(index int, seed int64) *replica {
	return &replica{index: index, Solver: engine.New(engine.Options{Seed: uint64(seed) + uint64(index/2), Simplify: index%2 == 0})}
}

func (r *replica) grow(vars int) {
	for ; r.vars < vars; r.vars++ {
		r.NewBool()
	}
}

func (r *replica) convert(lits []cnf.Lit) []engine.Lit {
	r.scratch = r.scratch[:0]
	for _, l := range lits {
		r.grow(l.Var())
		r.scratch = append(r.scratch, engine.Lit(l))
	}
	return r.scratch
}

func (r *replica) clause(lits []cnf.Lit) { r.AddClause(r.convert(lits)...) }

func (r *replica) atMost(sum nativeSum) error {
	r.grow(sum.cond.Var())
	return propagators.PseudoBoolean(r.Solver, engine.Lit(sum.cond), sum.weights, r.convert(sum.lits), sum.bound)
}

// catchUp reads the journal to its end, unless ctx ends first.
func (r *replica) catchUp(ctx context.Context, j *journal) error {
	for ; r.page < len(j.pages) && ctx.Err() == nil; r.page, r.offset = r.page+1, 0 {
		for page := j.pages[r.page]; r.offset < len(page); {
			length := slices.Index(page[r.offset:], cnf.True)
			r.clause(page[r.offset : r.offset+length])
			r.offset += length + 1
		}
		if r.page == len(j.pages)-1 {
			break // the last page may yet grow
		}
	}
	for ; r.sums < len(j.sums) && ctx.Err() == nil; r.sums++ {
		if err := r.atMost(j.sums[r.sums]); err != nil {
			return err
		}
	}
	return nil
}

// shareWith sends the short clauses that r learns on the first variables to the others.
func (r *replica) shareWith(all []*replica, vars int) {
	r.grow(vars)
	r.Share(func(clause []engine.Fact) {
		clause = slices.Clone(clause)
		for _, other := range all {
			if other != r {
				other.mu.Lock()
				if len(other.inbox) < maxInbox {
					other.inbox = append(other.inbox, clause)
				}
				other.mu.Unlock()
			}
		}
	})
}

func (r *replica) solve(ctx context.Context, vars int, near cnf.Model, search engine.Search) engine.Status {
	r.grow(vars)
	for v := 1; v < len(near); v++ {
		if l := engine.Lit(2 * v); near[v] {
			r.PreferLit(l)
		} else {
			r.PreferLit(l.Not())
		}
	}
	search.OnRestart = func() {
		r.mu.Lock()
		inbox := r.inbox
		r.inbox = nil
		r.mu.Unlock()
		for _, clause := range inbox {
			r.Import(clause)
		}
	}
	return r.Solve(ctx, search)
}
