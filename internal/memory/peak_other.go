//go:build !unix

package memory

import "runtime"

// Peak returns the memory that the Go runtime has taken from the system, which never shrinks.
func Peak() Size {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return Size(stats.Sys)
}
