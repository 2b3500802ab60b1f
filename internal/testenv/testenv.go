// Package testenv tells tests which outside programs they may use.
package testenv

import (
	"os"
	"os/exec"
	"testing"
)

// Need returns the path of an outside program. Without it the test is
// skipped, except under .ci/run, which installs them all.
func Need(t testing.TB, program string) string {
	t.Helper()
	path, err := exec.LookPath(program)
	if err != nil {
		Missing(t, program)
	}
	return path
}

// Missing skips the test for lack of something, or fails it under .ci/run.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("MCPC_REQUIRE_TOOLS") != "" {
		t.Fatalf("%s is not installed, and MCPC_REQUIRE_TOOLS is set", what)
	}
	t.Skipf("%s is not installed", what)
}
