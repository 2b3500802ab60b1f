package backends

import (
	"errors"
	"fmt"
	"strings"

	"mcpc/internal/ir"
	"mcpc/internal/source"
)

// ChooseSolver plans for the solver that the user named, or else for the first
// one installed. The list is in order of preference and leaves out Builtin,
// which is the last resort.
func ChooseSolver(backend, name string, solvers []Solver) (Plan, error) {
	if name == Builtin {
		return Plan{Solver: Builtin}, nil
	}
	names := []string{Builtin}
	for _, s := range solvers {
		switch {
		case s.Path != "" && (name == "" || name == s.Name):
			return Plan{Solver: s.Name}, nil
		case name == s.Name:
			return Plan{}, OptionErrorf("solver %s is not installed; to get it: %s", name, s.Install)
		}
		names = append(names, s.Name)
	}
	if name != "" {
		return Plan{}, OptionErrorf("the %s back end has no solver %q; it has %s", backend, name, strings.Join(names, ", "))
	}
	return Plan{
		Solver: Builtin,
		Notice: fmt.Sprintf("no %s solver is installed, so builtin is used, which takes bounded integers only; for more, install one of %s (see `mcpc solvers`)",
			strings.ToUpper(backend), strings.Join(names[1:], ", ")),
	}, nil
}

// RefuseFloatsBuiltin is RefuseFloats for a back end whose other solvers take floats.
func RefuseFloatsBuiltin(m *ir.Model) error {
	var refusal *source.Diagnostic
	if !errors.As(RefuseFloats(m, Builtin), &refusal) {
		return nil
	}
	refusal.Message = strings.Replace(refusal.Message, "back end", "solver", 1)
	refusal.Notes = nil
	return refusal.Notef("use -b mip with highs or cbc installed, or -b smt with z3 or cvc5")
}
