package engine

import "math/bits"

// FloorDiv returns a/b rounded down, for b > 0.
func FloorDiv(a, b int64) int64 {
	return a/b + (a%b)>>63
}

// CeilDiv returns a/b rounded up, for b > 0.
func CeilDiv(a, b int64) int64 {
	return a/b - (-(a % b))>>63
}

// MulAdd returns a*b + c, and whether it and a*b stay within MaxValue.
func MulAdd(a, b, c int64) (int64, bool) {
	hi, lo := bits.Mul64(magnitude(a), magnitude(b))
	if hi != 0 || lo > MaxValue || magnitude(c) > MaxValue {
		return 0, false
	}
	sum := a*b + c
	return sum, magnitude(sum) <= MaxValue
}

func magnitude(a int64) uint64 {
	if a < 0 {
		return -uint64(a)
	}
	return uint64(a)
}

// GCD returns the greatest common divisor of a, b >= 0.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
