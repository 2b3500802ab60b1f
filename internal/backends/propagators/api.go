package propagators

import "mcpc/internal/backends/engine"

// The bodies in this file are pending; the signatures are final.

// LinearLe posts cond -> sum(coefs[i]*xs[i]) <= bound. It picks the best form itself (bound, clause, difference, pseudo-Boolean).
func LinearLe(s *engine.Solver, cond engine.Lit, coefs []int64, xs []engine.View, bound int64) error {
	panic("pending")
}

// LinearEq posts cond -> sum(coefs[i]*xs[i]) = bound.
func LinearEq(s *engine.Solver, cond engine.Lit, coefs []int64, xs []engine.View, bound int64) error {
	panic("pending")
}

// LinearNe posts cond -> sum(coefs[i]*xs[i]) != bound.
func LinearNe(s *engine.Solver, cond engine.Lit, coefs []int64, xs []engine.View, bound int64) error {
	panic("pending")
}

// PseudoBoolean posts cond -> sum(coefs[i]*lits[i]) <= bound. Coefficients may have either sign; nil means all 1.
func PseudoBoolean(s *engine.Solver, cond engine.Lit, coefs []int64, lits []engine.Lit, bound int64) error {
	panic("pending")
}

// AtMost posts cond -> at most k of lits are true. For at least k, negate the literals.
func AtMost(s *engine.Solver, cond engine.Lit, lits []engine.Lit, k int) { panic("pending") }

// Equal posts cond -> x = y, on domains.
func Equal(s *engine.Solver, cond engine.Lit, x, y engine.View) { panic("pending") }

// NotEqual posts cond -> x != y.
func NotEqual(s *engine.Solver, cond engine.Lit, x, y engine.View) { panic("pending") }

// Element posts result = values[index], counting from 0, and keeps index in range.
func Element(s *engine.Solver, index engine.View, values []int64, result engine.View) {
	panic("pending")
}

// VarElement posts result = xs[index], counting from 0, and keeps index in range.
func VarElement(s *engine.Solver, index engine.View, xs []engine.View, result engine.View) {
	panic("pending")
}

// Matrix is a constant table that many constraints, and many solvers, can share.
type Matrix struct{}

// NewMatrix indexes values, given row by row. It keeps the slice.
func NewMatrix(rows, columns int, values []int64) *Matrix { panic("pending") }

// MatrixElement posts result = m[row, column], counting from 0, and keeps both in range.
func MatrixElement(s *engine.Solver, m *Matrix, row, column, result engine.View) { panic("pending") }

// Maximum posts result = max(xs), for xs not empty.
func Maximum(s *engine.Solver, xs []engine.View, result engine.View) { panic("pending") }

// Minimum posts result = min(xs), for xs not empty.
func Minimum(s *engine.Solver, xs []engine.View, result engine.View) { panic("pending") }

// Abs posts result = |x|.
func Abs(s *engine.Solver, x, result engine.View) { panic("pending") }

// Times posts result = x*y.
func Times(s *engine.Solver, x, y, result engine.View) error { panic("pending") }

// Div posts y != 0 and result = x/y, rounded towards zero.
func Div(s *engine.Solver, x, y, result engine.View) error { panic("pending") }

// Mod posts y != 0 and result = x - y*(x/y), which has the sign of x.
func Mod(s *engine.Solver, x, y, result engine.View) error { panic("pending") }

// Pow posts result = x^y. For y < 0 that is 1 div x^-y, and x != 0.
func Pow(s *engine.Solver, x, y, result engine.View) error { panic("pending") }

// Xor posts that an odd number of lits are true.
func Xor(s *engine.Solver, lits []engine.Lit) { panic("pending") }

// IfThenElse posts result = then if cond, and result = otherwise if not.
func IfThenElse(s *engine.Solver, cond engine.Lit, then, otherwise, result engine.View) {
	panic("pending")
}
