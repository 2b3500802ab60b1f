// Package crosscheck tests the whole compiler against brute force. It makes
// random well-typed models and interprets their source by the language's
// definition, sharing no code with the flattener. A long run:
//
//	go test ./internal/crosscheck -timeout 0 -models 100000
//	go test ./internal/crosscheck -run MiniZinc -minizinc 'minizinc --solver gecode -G std'
package crosscheck

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"mcpc"
)

var (
	firstSeed = flag.Uint64("seed", 0, "the first model's seed")
	models    = flag.Uint64("models", 400, "how many models to try")
	minizinc  = flag.String("minizinc", "", "a MiniZinc command to hold against the interpreter")
)

// judge compares the lines that a complete search printed with brute force.
func judge(m *model, got []string) error {
	solutions := m.solutions()
	var want []string
	for _, s := range solutions {
		isBetter := func(o solution) bool {
			return o.objective != s.objective && (o.objective < s.objective) == (m.sense == "minimize")
		}
		if m.sense == "" || !slices.ContainsFunc(solutions, isBetter) {
			want = append(want, s.line)
		}
	}
	if m.sense != "" && len(got) > 0 {
		if last := got[len(got)-1]; !slices.Contains(want, last) {
			return fmt.Errorf("the last solution is %q; the optimal ones are %q", last, want)
		}
		return nil
	}
	if got, want = slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want)); !slices.Equal(got, want) {
		return fmt.Errorf("got  %q\nwant %q", got, want)
	}
	return nil
}

// settings returns one way to use each back end. Over the seeds they cover every encoding.
func settings(seed uint64) []mcpc.Options {
	r := rand.New(rand.NewPCG(seed, 9))
	pick := func(names string) string { list := strings.Fields(names); return list[r.IntN(len(list))] }
	return []mcpc.Options{
		{Backend: "cp", FreeSearch: r.IntN(2) == 0, Threads: 1 + r.IntN(8)/7, Search: pick("auto linear binary")},
		{
			Backend: "sat", Threads: 1, Search: pick("linear binary"), Int: pick("auto direct order binary"),
			AMO:  pick("auto pairwise seq bitwise heule commander product native"),
			Card: pick("auto pairwise seq totalizer sortnet native"), PB: pick("auto adder bdd gte native"),
		},
		{Backend: "smt", Solver: "builtin", Threads: 1, Search: pick("linear binary")},
		{Backend: "mip", Solver: "builtin", Threads: 1},
	}
}

// check returns the first fault under any of the options, and those options.
func check(ctx context.Context, m *model, options ...mcpc.Options) (mcpc.Options, error) {
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	loaded, err := mcpc.Load(ctx, mcpc.Input{Model: "m.mzl", FS: fstest.MapFS{"m.mzl": {Data: []byte(m.String())}}})
	if err != nil {
		return options[0], err
	}
	for _, opts := range options {
		var got []string
		opts.AllSolutions, opts.OnSolution = true, func(s mcpc.Solution) bool {
			got = append(got, strings.TrimSpace(s.Text))
			return true
		}
		result, err := loaded.Solve(ctx, opts)
		if err == nil && result.Status != mcpc.Complete && result.Status != mcpc.Unsatisfiable {
			err = fmt.Errorf("the search ended as %s", result.Status)
		} else if err == nil {
			err = judge(m, got)
		}
		if err != nil {
			return opts, err
		}
	}
	return mcpc.Options{}, nil
}

const maxFailures = 8

func TestEveryBackEndAgreesWithBruteForce(t *testing.T) {
	failures := 0
	for seed := *firstSeed; seed < *firstSeed+*models && failures < maxFailures; seed++ {
		m := randomModel(seed)
		opts, err := check(t.Context(), m, settings(seed)...)
		if err == nil {
			continue
		}
		m.shrink(func() bool {
			_, fault := check(t.Context(), m, opts)
			if fault != nil {
				err = fault
			}
			return fault != nil
		})
		failures++
		t.Errorf("seed %d, -b %s --amo %q --card %q --pb %q --int %q: %v\n%s",
			seed, opts.Backend, opts.AMO, opts.Card, opts.PB, opts.Int, err, strings.TrimPrefix(m.String(), prelude))
	}
}

func TestShrinkingKeepsTheFault(t *testing.T) {
	for seed := range uint64(200) {
		if m := randomModel(seed); strings.Contains(m.constraints()[0].String(), " div ") {
			before := len(m.String())
			hasDivision := func() bool { return strings.Contains(strings.TrimPrefix(m.String(), prelude), " div ") }
			if m.shrink(hasDivision); !hasDivision() || len(m.String()) > before+20 {
				t.Errorf("seed %d shrank to:\n%v", seed, m)
			}
			return
		}
	}
	t.Error("no model had a division")
}

// TestMiniZincAgreesWithBruteForce checks the interpreter's reading of the language.
// MiniZinc has faults of its own on such models, so a person must judge each difference.
func TestMiniZincAgreesWithBruteForce(t *testing.T) {
	command := strings.Fields(*minizinc)
	if len(command) == 0 {
		t.Skip("run with -minizinc COMMAND")
	}
	path, refused := filepath.Join(t.TempDir(), "m.mzn"), 0
	for seed := *firstSeed; seed < *firstSeed+*models; seed++ {
		m := randomModel(seed)
		if err := os.WriteFile(path, []byte(m.String()), 0o666); err != nil {
			t.Fatal(err)
		}
		output, err := exec.CommandContext(t.Context(), command[0], append(command[1:], "-a", path)...).Output()
		if err != nil {
			refused++
			continue
		}
		lines := strings.Split(string(output), "----------")
		for i, line := range lines {
			lines[i] = strings.TrimSpace(line)
		}
		if err := judge(m, lines[:len(lines)-1]); err != nil {
			t.Errorf("seed %d: %v\n%s", seed, err, strings.TrimPrefix(m.String(), prelude))
		}
	}
	t.Logf("MiniZinc refused %d of %d models", refused, *models)
}
