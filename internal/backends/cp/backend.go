// Package cp is the constraint programming back end. It lowers the IR to the
// clause-learning engine and runs a portfolio of searches on it.
//
// A worker is one engine with the model lowered into it. A tactic is one way
// of searching, run in slices of counted work. A lane is a goroutine that
// shares its time among tactics by their recent success, and the board is
// where lanes exchange solutions, bounds and clauses. With one lane nothing
// depends on the clock, so a run repeats exactly.
package cp

import (
	"context"
	"io"

	"mcpc/internal/backends"
	"mcpc/internal/ir"
)

// Backend is the CP back end.
type Backend struct{}

// assumedReach is how far a variable without bounds is searched.
const assumedReach = 1 << 31

// Name implements backends.Backend.
func (Backend) Name() string { return "cp" }

// Formats implements backends.Backend.
func (Backend) Formats() []backends.Format { return nil }

// Solvers implements backends.Backend.
func (Backend) Solvers() []backends.Solver { return []backends.Solver{{Name: backends.Builtin}} }

// Prepare implements backends.Backend.
func (Backend) Prepare(opts backends.Options, _ backends.Format) (backends.Plan, error) {
	if opts.Solver != "" && opts.Solver != backends.Builtin {
		return backends.Plan{}, backends.OptionErrorf("the cp back end has no solver %q", opts.Solver)
	}
	return backends.Plan{Native: ir.AllOps, Solver: backends.Builtin}, nil
}

// Write implements backends.Backend.
func (Backend) Write(_ context.Context, _ io.Writer, _ *ir.Model, format backends.Format, _ backends.Options, _ backends.Reporter) error {
	return backends.OptionErrorf("the built-in cp solver has no .%s format", format)
}

// Solve implements backends.Backend.
func (b Backend) Solve(ctx context.Context, m *ir.Model, opts backends.Options, report backends.Reporter) (backends.Proof, error) {
	if err := backends.RefuseFloats(m, b.Name()); err != nil {
		return backends.NoProof, err
	}
	return backends.SolveFinite(ctx, m, opts, report, assumedReach, search)
}
