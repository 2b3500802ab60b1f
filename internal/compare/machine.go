package compare

import (
	"os"
	"runtime"
	"strings"
)

// Machine is where a run took place.
type Machine struct {
	Host  string `json:"host"`
	OS    string `json:"os"`
	Arch  string `json:"arch"`
	CPU   string `json:"cpu,omitempty"` // known on Linux only
	Cores int    `json:"cores"`
}

func thisMachine() Machine {
	host, _ := os.Hostname()
	info, _ := os.ReadFile("/proc/cpuinfo")
	_, rest, _ := strings.Cut(string(info), "model name")
	cpu, _, _ := strings.Cut(rest, "\n")
	return Machine{Host: host, OS: runtime.GOOS, Arch: runtime.GOARCH, CPU: strings.Trim(cpu, ": \t"), Cores: runtime.NumCPU()}
}
