// Package flatzinc gives the CP back end its file format and its outside
// solvers: it writes standard FlatZinc, and runs Gecode and Chuffed on FlatZinc
// that uses their own global constraints.
package flatzinc

import (
	"context"
	"io"

	"mcpc/internal/backends"
	"mcpc/internal/backends/process"
	"mcpc/internal/ir"
)

// Backend is the CP back end, with Backend as its builtin solver.
type Backend struct{ backends.Backend }

// Formats implements backends.Backend.
func (Backend) Formats() []backends.Format { return []backends.Format{"fzn"} }

// Solvers implements backends.Backend.
func (b Backend) Solvers() []backends.Solver {
	solvers := b.Backend.Solvers()
	for _, d := range dialects {
		path := process.Find(d.program)
		solvers = append(solvers, backends.Solver{
			Name: d.name, Path: path, Install: d.install,
			Version: func(ctx context.Context) string { return d.version(ctx, path) },
		})
	}
	return solvers
}

// Prepare implements backends.Backend.
func (b Backend) Prepare(opts backends.Options, format backends.Format) (backends.Plan, error) {
	d := dialectOf(opts.Solver)
	switch {
	case d == standard && opts.Solver != "" && opts.Solver != backends.Builtin:
		return backends.Plan{}, backends.OptionErrorf("the cp back end has no solver %q; choose builtin, gecode or chuffed", opts.Solver)
	case d == standard && format == "":
		return b.Backend.Prepare(opts, format)
	case format == "" && opts.Search == backends.BinarySearch:
		return backends.Plan{}, backends.OptionErrorf("%s has no binary search", d.name)
	}
	return backends.Plan{Native: d.native, Solver: d.name}, nil
}

// Write implements backends.Backend.
func (b Backend) Write(ctx context.Context, w io.Writer, m *ir.Model, _ backends.Format, opts backends.Options, report backends.Reporter) error {
	if err := backends.RefuseFloats(m, b.Name()); err != nil {
		return err
	}
	f := newFile(m, dialectOf(opts.Solver))
	if err := f.translate(ctx, report); err != nil {
		return err
	}
	return f.write(w, f.outputItems())
}

// assumedReach is how far an outside solver searches a variable without bounds, leaving room for sums in 32 bits.
const assumedReach = 1 << 24

// Solve implements backends.Backend.
func (b Backend) Solve(ctx context.Context, m *ir.Model, opts backends.Options, report backends.Reporter) (backends.Proof, error) {
	d := dialectOf(opts.Solver)
	if d == standard {
		return b.Backend.Solve(ctx, m, opts, report)
	}
	if err := backends.RefuseFloats(m, b.Name()); err != nil {
		return backends.NoProof, err
	}
	return backends.SolveFinite(ctx, m, opts, report, assumedReach, d.solve)
}
