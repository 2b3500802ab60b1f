package smt

import (
	"testing"

	"mcpc/internal/backends"
	"mcpc/internal/backends/backendtest"
	"mcpc/internal/backends/process"
	"mcpc/internal/testenv"
)

// eachSolver runs a test on the outside solvers. Those that Debian lacks are tested where they are installed.
func eachSolver(t *testing.T, test func(t *testing.T, solver string)) {
	for _, p := range programs {
		t.Run(p.name, func(t *testing.T) {
			if p.name == "z3" || p.name == "cvc5" {
				testenv.Need(t, p.executable)
			} else if process.Find(p.executable) == "" {
				t.Skip("not installed")
			}
			test(t, p.name)
		})
	}
}

func TestRandomModelsOnBuiltin(t *testing.T) {
	backendtest.Random(t, Backend{}, backends.Builtin, 400, 2000)
}

func TestRandomModels(t *testing.T) {
	eachSolver(t, func(t *testing.T, solver string) { backendtest.Random(t, Backend{}, solver, 25, 30) })
}
