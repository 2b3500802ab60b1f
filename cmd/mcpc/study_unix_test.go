//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

// gatedStudy is a study whose instance "b" waits, in its solver, for the file "go" to appear.
// The solver then calls every formula unsatisfiable, which these are.
func gatedStudy(t *testing.T) (dir string, args []string) {
	dir = workspace(t, map[string]string{
		"holes.mzl": `int: n; array[0..n, 1..n] of var bool: sits;
			constraint forall(p in 0..n)(exists(sits[p, ..])) /\ forall(h in 1..n)(sum(sits[.., h]) <= 1);`,
		"a.dzn": "n = 3;", "b.dzn": "n = 9;", "c '$(touch pwned)'.dzn": "n = 4;",
		"solver.sh": `#!/bin/sh
			if [ "$(wc -l < "$1")" -gt 150 ]; then
				echo $$ > waiting
				while [ ! -e go ]; do sleep 0.05; done
			fi
			echo s UNSATISFIABLE; exit 20`,
	})
	return dir, []string{"compare", "holes.mzl", ".", "-b", "sat", "--solver", filepath.Join(dir, "solver.sh"), "-t", "5m", "--format", "csv"}
}

func awaitSolver(t *testing.T, dir string) (pid int) {
	t.Helper()
	if !eventually(func() bool {
		pid, _ = strconv.Atoi(strings.TrimSpace(contents(filepath.Join(dir, "waiting"))))
		return pid > 0
	}) {
		t.Fatal("the gated run never started")
	}
	return pid
}

func openGate(t *testing.T, dir string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, "go"), nil, 0o666); err != nil {
		t.Fatal(err)
	}
}

func isRunning(pid int) bool {
	return syscall.Kill(pid, 0) == nil && !strings.Contains(contents("/proc/"+strconv.Itoa(pid)+"/stat"), ") Z ")
}

func TestKilledStudyResumes(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGKILL} {
		t.Run(signal.String(), func(t *testing.T) {
			t.Parallel()
			dir, args := gatedStudy(t)
			study := exec.CommandContext(t.Context(), "mcpc", args...)
			study.Dir = dir
			if err := study.Start(); err != nil {
				t.Fatal(err)
			}
			solver := awaitSolver(t, dir)
			if err := study.Process.Signal(signal); err != nil || study.Wait() == nil {
				t.Fatal("the study did not report its interruption", err)
			}
			if !eventually(func() bool { return !isRunning(solver) }) {
				t.Error("the solver outlived mcpc")
			}

			results := filepath.Join(dir, "results", "results.jsonl")
			before := contents(results)
			if strings.Count(before, "\n") != 1 {
				t.Fatalf("want the one finished run, got:\n%s", before)
			}
			// As if the machine had died in the middle of a line.
			if err := os.WriteFile(results, []byte(before+before[:40]), 0o666); err != nil {
				t.Fatal(err)
			}
			openGate(t, dir)
			table := run(t, dir, 0, append([]string{"mcpc"}, args...)...)
			after := contents(results)
			if strings.Count(table, ",unsatisfiable,") != 3 || !strings.HasPrefix(after, before) || strings.Count(after, `"status"`) != 3 {
				t.Errorf("after resuming:\n%s\n%s", table, after)
			}
		})
	}
}
