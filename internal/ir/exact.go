package ir

import (
	"cmp"
	"math/big"
	"math/bits"
)

// CheckedAdd returns x + y and whether it fits in 64 bits.
func CheckedAdd(x, y int64) (int64, bool) {
	sum := x + y
	return sum, (sum > x) == (y > 0)
}

// CheckedSub returns x - y and whether it fits in 64 bits.
func CheckedSub(x, y int64) (int64, bool) {
	difference := x - y
	return difference, (difference < x) == (y > 0)
}

// CheckedMul returns x * y and whether it fits in 64 bits.
func CheckedMul(x, y int64) (int64, bool) {
	high, low := bits.Mul64(uint64(x), uint64(y))
	signedHigh := int64(high) - (x>>63)&y - (y>>63)&x
	return int64(low), signedHigh == int64(low)>>63
}

// CheckedPow returns x to the power y and whether it is defined and fits in 64
// bits. A negative power is 1 div x^-y, which is undefined for x = 0.
func CheckedPow(x, y int64) (int64, bool) {
	switch {
	case y == 0 || x == 1:
		return 1, true
	case x == -1:
		return 1 - 2*(y&1), true
	case x == 0 || y < 0:
		return 0, x != 0 || y > 0
	}
	power, fits := int64(1), true
	for ; y > 0 && fits; y-- {
		power, fits = CheckedMul(power, x)
	}
	return power, fits
}

// FloorDiv returns x / y rounded down.
func FloorDiv(x, y int64) int64 {
	q := x / y
	if x%y != 0 && (x < 0) != (y < 0) {
		q--
	}
	return q
}

// CeilDiv returns x / y rounded up.
func CeilDiv(x, y int64) int64 {
	q := x / y
	if x%y != 0 && (x < 0) == (y < 0) {
		q++
	}
	return q
}

// exactSum is an integer that cannot overflow. Its value is small + spill.
type exactSum struct {
	small int64
	spill *big.Int // nil until 64 bits are not enough
}

func (s *exactSum) add(x int64) { s.addProduct(x, 1) }

func (s *exactSum) addProduct(x, y int64) {
	if product, fits := CheckedMul(x, y); fits {
		if sum, fits := CheckedAdd(s.small, product); fits {
			s.small = sum
			return
		}
	}
	if s.spill == nil {
		s.spill = new(big.Int)
	}
	s.spill.Add(s.spill, new(big.Int).Mul(big.NewInt(x), big.NewInt(y)))
}

func (s *exactSum) compare(x int64) int {
	if s.spill == nil {
		return cmp.Compare(s.small, x)
	}
	return new(big.Int).Add(s.spill, big.NewInt(s.small)).Cmp(big.NewInt(x))
}
