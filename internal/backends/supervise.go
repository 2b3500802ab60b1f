package backends

import (
	"context"
	"fmt"
	"runtime/debug"
	"time"
)

// windDown is how long a back end has, after its context ends, to hand in a
// last solution and stop its child processes.
const windDown = 350 * time.Millisecond

// supervise runs solve so that neither a panic in it nor a slow reaction to
// ctx loses the solutions found so far.
func supervise(ctx context.Context, solve func() (Proof, error)) (Proof, error) {
	type answer struct {
		proof Proof
		err   error
	}
	done := make(chan answer, 1)
	go func() {
		var a answer
		defer func() { done <- a }()
		defer Recover(&a.err)
		a.proof, a.err = solve()
	}()
	select {
	case a := <-done:
		return a.proof, a.err
	case <-ctx.Done():
	}
	select {
	case a := <-done:
		return a.proof, a.err
	case <-time.After(windDown):
		return NoProof, nil
	}
}

// Recover, when deferred, turns a panic into an error. Every goroutine that a
// back end starts defers it.
func Recover(err *error) {
	if fault := recover(); fault != nil {
		*err = fmt.Errorf("internal error, please report it: %v\n%s", fault, debug.Stack())
	}
}
