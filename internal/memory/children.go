package memory

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// heldByChildren returns the resident memory of a process's descendants. It
// reads Linux's /proc; elsewhere it finds none.
func heldByChildren(pid string) Size {
	var total Size
	lists, _ := filepath.Glob("/proc/" + pid + "/task/*/children")
	for _, list := range lists {
		children, _ := os.ReadFile(list) // the thread may have ended
		for _, child := range strings.Fields(string(children)) {
			total += resident(child) + heldByChildren(child)
		}
	}
	return total
}

func resident(pid string) Size {
	statm, _ := os.ReadFile("/proc/" + pid + "/statm")
	fields := strings.Fields(string(statm))
	if len(fields) < 2 {
		return 0
	}
	pages, _ := strconv.ParseInt(fields[1], 10, 64)
	return Size(pages) * Size(os.Getpagesize())
}
