package main

import (
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"mcpc/internal/testenv"
)

// TestCases solves the models whose first line states their answer, on every back end.
func TestCases(t *testing.T) {
	models, err := filepath.Glob(repo(t, "testdata/cases/*.mzl"))
	if err != nil || len(models) == 0 {
		t.Fatal("no cases", err)
	}
	for flags, program := range map[string]string{
		"-b cp": "", "-b cp -f -p 1": "", "-b cp --search binary": "",
		"-b sat": "", "-b sat --int direct": "", "-b sat --int order": "", "-b sat --int binary": "",
		"-b smt --solver builtin": "", "-b mip --solver builtin": "",
		"-b sat --solver cadical": "cadical", "-b smt --solver z3": "z3", "-b smt --solver cvc5": "cvc5", "-b mip --solver cbc": "cbc",
	} {
		t.Run(flags, func(t *testing.T) {
			t.Parallel()
			if program != "" {
				testenv.Need(t, program)
			}
			for _, model := range models {
				claim := regexp.MustCompile(`^% (solutions|objective): (\S+)`).FindStringSubmatch(contents(model))
				args := append([]string{"mcpc", "solve", model, "-a", "--output-mode", "dzn", "--output-objective"}, strings.Fields(flags)...)
				solutions := strings.Split(run(t, "", 0, args...), "----------\n")
				got := strconv.Itoa(len(solutions) - 1)
				if claim[1] == "objective" && len(solutions) > 1 {
					got = regexp.MustCompile(`_objective = (\S+);`).FindStringSubmatch(solutions[len(solutions)-2])[1]
				}
				if closing := solutions[len(solutions)-1]; got != claim[2] || closing != "==========\n" {
					t.Errorf("%s: %s %s, then %q; want %s", filepath.Base(model), claim[1], got, closing, claim[2])
				}
			}
		})
	}
}
