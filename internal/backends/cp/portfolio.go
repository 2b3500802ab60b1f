package cp

import (
	"context"
	"errors"
	"math/rand/v2"
	"sync"

	"mcpc/internal/backends"
	"mcpc/internal/ir"
)

// tactic is one way of searching.
type tactic interface {
	// run works for about ticks and returns how many it spent: zero if it has
	// nothing to do yet, or retired if it never will again.
	run(ctx context.Context, ticks int64) (spent int64, err error)
}

const retired = -1

// Slices start short, so that every tactic soon gets its chance at an easy problem.
const (
	firstSlice = 200_000
	lastSlice  = 2_000_000
)

// lane is the tactics of one goroutine.
type lane struct {
	board   *board
	tactics []tactic
	ledger  ledger
	slice   int64
}

func (l *lane) add(t tactic, share float64) {
	if t != nil {
		l.tactics = append(l.tactics, t)
		l.ledger.open(share)
	}
}

// step runs one slice, and reports false when there is nothing left to run.
func (l *lane) step(ctx context.Context) bool {
	i := l.ledger.next()
	if i < 0 || ctx.Err() != nil {
		return false
	}
	l.slice = min(max(l.slice+l.slice/16, firstSlice), lastSlice)
	_, cost := l.board.best()
	floor := l.board.bound()
	spent, err := l.tactics[i].run(ctx, l.slice)
	switch {
	case err != nil:
		l.board.end(backends.NoProof, err)
	case spent == retired:
		l.ledger.close(i)
		l.tactics[i] = nil
	case spent == 0:
		l.ledger.charge(i, l.slice/4, 1)
	case l.gained(cost, floor):
		l.ledger.charge(i, spent, 2)
	default:
		l.ledger.charge(i, spent, 0.8)
	}
	return true
}

// gained reports whether there is a better solution than cost, or the bound has closed much of the gap since it was floor.
func (l *lane) gained(cost, floor int64) bool {
	_, now := l.board.best()
	return now < cost || now != noCost && float64(l.board.bound())-float64(floor) > (float64(now)-float64(floor))/20
}

// search solves a presolved model with finite domains.
func search(ctx context.Context, m *ir.Model, opts backends.Options, report backends.Reporter) (backends.Proof, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	t := &team{board: newBoard(newProblem(m, opts), report, stop)}
	if opts.All && !t.optimising() {
		return enumerate(ctx, t.worker())
	}
	first := t.worker()
	lanes := t.lanes(first)
	run := func(l *lane, alone func()) {
		var err error
		defer func() {
			if err != nil {
				t.end(backends.NoProof, err)
			}
		}()
		defer backends.Recover(&err)
		alone()
		for l.step(ctx) {
		}
	}
	var others sync.WaitGroup
	run(lanes[0], func() {
		// Most small problems end in the first slice, before more engines are worth building.
		if first.prepare(ctx) && t.size < largeModel {
			lanes[0].step(ctx)
		}
		for _, l := range lanes[1:] {
			others.Go(func() { run(l, func() {}) })
		}
	})
	others.Wait()
	if errors.Is(t.err, context.Canceled) || errors.Is(t.err, context.DeadlineExceeded) {
		return backends.NoProof, nil
	}
	return t.proof, t.err
}

// Sizes of models, in operands.
const (
	largeModel = 200_000
	// allEngines is what the engines of all lanes may hold together.
	allEngines = 16_000_000
)

// team deals out workers and tactics.
type team struct {
	*board
	workers uint64
}

func (t *team) worker() *worker {
	seed := uint64(t.opts.Seed)*1000 + t.workers
	t.workers++
	return &worker{problem: t.problem, board: t.board, seed: seed, random: rand.New(rand.NewPCG(seed, 1))}
}

// prover returns a worker for complete search.
func (t *team) prover() *worker {
	w := t.worker()
	w.sharing = t.opts.Threads > 1
	return w
}

func (t *team) roamer() *worker {
	w := t.worker()
	w.roaming = true
	return w
}

// lanes is the portfolio. The shares are relative within a lane.
func (t *team) lanes(first *worker) []*lane {
	n := int(min(max(int64(t.opts.Threads), 1), max(allEngines/(t.size+1), 2)))
	if t.obedient() && !t.optimising() {
		// Only the annotation may choose the solution.
		main := &lane{board: t.board}
		main.add(newTree(first, obey), 1)
		return []*lane{main}
	}
	if c := largestRouting(t.model); c != nil {
		return t.routingLanes(first, c)
	}
	first.sharing = n > 1
	lanes := make([]*lane, n)
	for i := range lanes {
		lanes[i] = &lane{board: t.board}
	}
	at := func(i int) *lane { return lanes[i%n] }
	t.addTrees(lanes[0], first)
	at(2).add(&bounder{worker: t.prover()}, 0.2)
	at(1).add(&repairer{worker: t.roamer()}, 0.15)
	if !t.optimising() {
		for _, l := range lanes[1:] {
			t.addUnlikeTrees(l, t.prover())
		}
		return lanes
	}
	at(1).add(newLNS(t.roamer()), 1)
	if n > 1 {
		at(1).add(untilSolved{newTree(t.prover(), dive), t.board}, 1)
	}
	if t.opts.Search == backends.AutoSearch && t.size < allEngines/8 {
		at(2).add(newCores(t.prover()), 0.25)
	}
	for i := 2; i < n; i++ {
		if w := t.prover(); i%2 == 0 {
			t.addUnlikeTrees(lanes[i], w)
		} else {
			lanes[i].add(newLNS(t.roamer()), 1)
			lanes[i].add(untilSolved{newTree(w, dive), t.board}, 1)
		}
	}
	return lanes
}

func (t *team) addTrees(l *lane, w *worker) {
	if t.obedient() {
		l.add(newTree(w, obey), 1)
		return
	}
	if len(t.model.Search.Phases) > 0 {
		l.add(newTree(w, annotated), 0.35)
	}
	l.add(newTree(w, activity), 0.45)
	l.add(&prober{worker: w}, 0.1)
	if t.optimising() {
		l.add(newTree(w, nearBest), 0.3)
		if t.opts.Search == backends.AutoSearch {
			l.add(newTree(w, optimistic), 0.1)
		}
	} else {
		l.add(newTree(w, dive), 0.1)
	}
}

func (t *team) addUnlikeTrees(l *lane, w *worker) {
	l.add(newTree(w, []style{activity, nearBest}[w.seed/2%2]), 1)
	l.add(newTree(w, dive), 0.3)
}

// untilSolved runs a tree search only while there is no solution.
type untilSolved struct {
	tactic
	board *board
}

func (u untilSolved) run(ctx context.Context, ticks int64) (int64, error) {
	if best, _ := u.board.best(); best != nil {
		return retired, nil
	}
	return u.tactic.run(ctx, ticks)
}
