//go:build unix

package memory

import (
	"os"
	"runtime"
	"strconv"
	"strings"
	"syscall"
)

// Peak returns the most resident memory that this process, or any one solver it has waited for, ever held.
func Peak() Size {
	// Linux's rusage would count what the parent held when it started this process.
	status, _ := os.ReadFile("/proc/self/status")
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	digits, _, _ := strings.Cut(rest, "kB")
	kilobytes, err := strconv.ParseInt(strings.TrimSpace(digits), 10, 64)
	own := Size(kilobytes) << 10
	if err != nil {
		own = maxResident(syscall.RUSAGE_SELF)
	}
	return max(own, maxResident(syscall.RUSAGE_CHILDREN))
}

func maxResident(who int) Size {
	var usage syscall.Rusage
	if syscall.Getrusage(who, &usage) != nil {
		return 0
	}
	if runtime.GOOS == "darwin" {
		return Size(usage.Maxrss)
	}
	return Size(usage.Maxrss) << 10
}
