package main

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// answer is what a solver achieved on one run.
type answer struct {
	answered, proven bool
	cost             float64 // the objective, negated when maximising
	seconds          float64
}

var objectiveLine = regexp.MustCompile(`(?m)^_objective = (\S+);`)

func readAnswer(o outcome, maximising bool) answer {
	solved, objectives := strings.Contains(o.output, "----------\n"), objectiveLine.FindAllStringSubmatch(o.output, -1)
	a := answer{seconds: o.seconds}
	a.proven = strings.Contains(o.output, "==========\n") || strings.Contains(o.output, "=UNSATISFIABLE=") || solved && objectives == nil
	a.answered = solved || a.proven
	if objectives != nil {
		if a.cost, _ = strconv.ParseFloat(objectives[len(objectives)-1][1], 64); maximising {
			a.cost = -a.cost
		}
	}
	return a
}

// score is our share of one point: all of it for the better answer; for equal
// proofs, a share by whole seconds, so that start-up wins nothing.
func score(ours, theirs answer) float64 {
	rank := func(b bool) int { return map[bool]int{true: 1}[b] }
	order := cmp.Or(rank(ours.answered)-rank(theirs.answered), cmp.Compare(theirs.cost, ours.cost), rank(ours.proven)-rank(theirs.proven))
	us, them := math.Floor(ours.seconds), math.Floor(theirs.seconds)
	if order == 0 && ours.proven && us+them > 0 {
		return them / (us + them)
	}
	return float64(order+1) / 2
}

func race(runs [][]string) error {
	common := []string{"-f", "--output-mode", "dzn", "--output-objective", "--time-limit", fmt.Sprint(limit.Milliseconds())}
	var all []float64
	byFamily := map[string][]float64{}
	for _, files := range runs {
		flat := execute(time.Minute, []string{*mcpc, "compile", "--format", "ir"}, files)
		if flat.err != nil {
			return fmt.Errorf("%s: %w", files, flat.err)
		}
		maximising := strings.Contains(flat.output, "\nsolve maximize ")
		ours := readAnswer(execute(*limit+5*time.Second, []string{*mcpc, "solve", "-p", fmt.Sprint(*threads)}, common, files), maximising)
		theirs := readAnswer(execute(*limit+5*time.Second, strings.Fields(*peer), common, files), maximising)
		if !ours.answered && !theirs.answered {
			continue
		}
		point, family := score(ours, theirs), filepath.Base(filepath.Dir(files[0]))
		fmt.Printf("%.2f  %+v  %+v  %s\n", point, ours, theirs, strings.Join(files, " "))
		all, byFamily[family] = append(all, point), append(byFamily[family], point)
	}
	for _, family := range slices.Sorted(maps.Keys(byFamily)) {
		if share := mean(byFamily[family]); share < 0.5 {
			fmt.Printf("lost: %s (%.2f)\n", family, share)
		}
	}
	fmt.Printf("share of the points: %.2f over %d runs\n", mean(all), len(all))
	return nil
}

func mean(values []float64) (sum float64) {
	for _, v := range values {
		sum += v / float64(len(values))
	}
	return sum
}
