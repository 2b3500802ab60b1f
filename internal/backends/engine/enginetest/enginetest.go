// Package enginetest checks propagators against brute force.
package enginetest

import (
	"math/rand/v2"
	"testing"

	"mcpc/internal/backends/engine"
)

// Case is one small instance of a constraint.
type Case struct {
	// Domains bound the variables. Check punches random holes in them and hides
	// them behind random views. Keep their product under about 20,000.
	Domains []engine.Range
	// Post adds the constraint. For a Boolean, give the domain 0..1 and use s.Lit(x.Ge(1)).
	Post func(s *engine.Solver, vars []engine.View) error
	// Holds is the definition of the constraint.
	Holds func(values []int64) bool
}

// Check draws rounds cases, seeded. For each it compares the solutions found
// under random search with brute force, and verifies that the premises of every
// explanation held and imply its conclusion.
func Check(t *testing.T, rounds int, draw func(r *rand.Rand) Case) { panic("pending") }
