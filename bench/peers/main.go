// Command peers measures mcpc beside an installed MiniZinc, one run after the other:
//
//	go run ./bench/peers race    LIST   share of the points, scored as in the MiniZinc Challenge
//	go run ./bench/peers compile LIST   ratios of whole-process time and memory to FlatZinc
//
// LIST has a line for each run: a .mzn model, then any data files, with paths
// relative to the list. docs/benchmarks.md says where to get models.
package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

var (
	mcpc    = flag.String("mcpc", "mcpc", "the mcpc to measure")
	peer    = flag.String("peer", "minizinc --solver chuffed", "the peer's command")
	threads = flag.Int("p", 1, "mcpc's threads in a race")
	limit   = flag.Duration("t", 10*time.Second, "the time limit in a race")
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	measure := map[string]func([][]string) error{"race": race, "compile": compile}[flag.Arg(0)]
	if measure == nil || flag.NArg() != 2 {
		log.Fatal("usage: peers [FLAGS] race|compile LIST")
	}
	list, err := os.ReadFile(flag.Arg(1))
	if err != nil {
		log.Fatal(err)
	}
	var runs [][]string
	for line := range strings.Lines(string(list)) {
		files := strings.Fields(line)
		for i, file := range files {
			files[i] = filepath.Join(filepath.Dir(flag.Arg(1)), file)
		}
		if len(files) > 0 {
			runs = append(runs, files)
		}
	}
	if err := measure(runs); err != nil {
		log.Fatal(err)
	}
}

// outcome is one finished process.
type outcome struct {
	output  string
	seconds float64
	memory  float64
	err     error
}

func execute(patience time.Duration, words ...[]string) outcome {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	args, start := slices.Concat(words...), time.Now()
	var output bytes.Buffer
	command := exec.CommandContext(ctx, args[0], args[1:]...)
	command.Stdout, command.WaitDelay = &output, time.Second
	command.Cancel = func() error { return command.Process.Signal(os.Interrupt) } // so that it stops its solver
	if err := command.Run(); err != nil {
		return outcome{err: fmt.Errorf("%s: %w", args[0], err)}
	}
	return outcome{output.String(), time.Since(start).Seconds(), peakMemory(command.ProcessState), nil}
}

func compile(runs [][]string) error {
	dir, err := os.MkdirTemp("", "peers")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	flat := filepath.Join(dir, "flat.fzn")
	var logSpeed, logMemory float64
	for _, files := range runs {
		ours := execute(5*time.Minute, []string{*mcpc, "compile", "-o", flat}, files)
		theirs := execute(5*time.Minute, strings.Fields(*peer), []string{"-c", "--fzn", flat, "--ozn", flat + ".ozn"}, files)
		if ours.err != nil || theirs.err != nil {
			return fmt.Errorf("%s: %w", files, errors.Join(ours.err, theirs.err))
		}
		speed, memory := theirs.seconds/ours.seconds, ours.memory/theirs.memory
		fmt.Printf("%6.1fx  memory %.2f  %s\n", speed, memory, strings.Join(files, " "))
		logSpeed, logMemory = logSpeed+math.Log(speed), logMemory+math.Log(memory)
	}
	n := float64(len(runs))
	fmt.Printf("geometric means: %.1fx the speed in %.2f of the memory\n", math.Exp(logSpeed/n), math.Exp(logMemory/n))
	return nil
}
