//go:build unix

package main

import (
	"os"
	"syscall"
)

// peakMemory is in the system's own unit, which a ratio cancels.
func peakMemory(state *os.ProcessState) float64 {
	return float64(state.SysUsage().(*syscall.Rusage).Maxrss)
}
