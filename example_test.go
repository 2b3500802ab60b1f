package mcpc_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"strings"
	"testing/fstest"
	"time"

	"mcpc"
)

var files = fstest.MapFS{
	"knapsack.mzl": {Data: []byte(`
		int: capacity;
		array[1..4] of int: weight = [5, 4, 6, 3];
		array[1..4] of int: value = [10, 40, 30, 50];
		array[1..4] of var bool: take;
		constraint sum(i in 1..4)(weight[i] * take[i]) <= capacity;
		solve maximize sum(i in 1..4)(value[i] * take[i]);`)},
	"pairs.mzl": {Data: []byte(`var 1..3: x; var 1..3: y; constraint x < y; solve satisfy;`)},
	"typo.mzl":  {Data: []byte("var 1..3: width;\nconstraint widht > 1;\n")},
}

func Example() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	model, err := mcpc.Load(ctx, mcpc.Input{FS: files, Model: "knapsack.mzl", Assignments: "capacity = 10"})
	if err != nil {
		log.Fatal(err)
	}
	result, err := model.Solve(ctx, mcpc.Options{OutputMode: "json"})
	if err != nil || result.Best == nil {
		log.Fatal(result.Status, err)
	}
	var values struct{ Take []bool }
	if err := json.Unmarshal([]byte(result.Best.Text), &values); err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Best.Objective, values.Take)
	// Output: complete 90 [false true false true]
}

func ExampleModel_Solve_allSolutions() {
	model, err := mcpc.Load(context.Background(), mcpc.Input{FS: files, Model: "pairs.mzl"})
	if err != nil {
		log.Fatal(err)
	}
	_, err = model.Solve(context.Background(), mcpc.Options{
		Backend:      "sat",
		AllSolutions: true,
		OnSolution: func(s mcpc.Solution) bool {
			fmt.Println(strings.Join(strings.Fields(s.Text), " "))
			return true
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	// Unordered output:
	// x = 1; y = 2;
	// x = 1; y = 3;
	// x = 2; y = 3;
}

func ExampleModel_Compile() {
	model, err := mcpc.Load(context.Background(), mcpc.Input{FS: files, Model: "pairs.mzl"})
	if err != nil {
		log.Fatal(err)
	}
	var cnf strings.Builder
	if err := model.Compile(context.Background(), &cnf, "cnf", mcpc.Options{Int: "direct"}); err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Contains(cnf.String(), "p cnf"))
	// Output: true
}

func ExampleError() {
	_, err := mcpc.Load(context.Background(), mcpc.Input{FS: files, Model: "typo.mzl"})
	if fault := (*mcpc.Error)(nil); errors.As(err, &fault) {
		fmt.Println(fault.File, fault.Line, fault.Column)
	}
	// Output: typo.mzl 2 12
}
