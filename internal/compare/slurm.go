package compare

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Slurm runs tasks as job arrays. It keeps no state of its own: the batches in
// the results folder and the queue say what is under way, so that a later
// command can take over from one that was killed.
type Slurm struct {
	Partition, Account string
	Jobs               int      // the most tasks of one array that run at once; zero leaves it to Slurm
	SbatchArgs         []string // passed on last, so that they win
	Log                func(line string)
}

const (
	// submissions is how often one command submits a task that leaves no result.
	submissions = 2
	// The queue is polled at a rising interval, to spare the controller.
	firstPoll, lastPoll = 500 * time.Millisecond, 15 * time.Second
	// patience is how many polls in a row may fail before the study gives up.
	patience = 10
)

// Run submits the tasks that are not queued already, and calls finish as their
// records arrive. When ctx ends the jobs are left running.
func (s *Slurm) Run(ctx context.Context, store *Store, tasks []Task, finish func(*Record) error) error {
	arraySize, err := maxArraySize(ctx)
	if err != nil {
		return err
	}
	// misses counts the polls in a row at which a task was neither queued nor done.
	submitted, misses := map[string]int{}, map[string]int{}
	tasks, failures := slices.Clone(tasks), 0
	for pause := firstPoll; ; pause = min(pause*5/4, lastPoll) {
		// The queue is read first: a task that ends in between then shows up as done.
		queued, queueErr := queuedKeys(ctx, store)
		err := store.CollectBatches(func(record *Record) error {
			i := slices.IndexFunc(tasks, func(t Task) bool { return t.Key == record.Key })
			if i < 0 {
				return store.Append(record)
			}
			tasks, pause = slices.Delete(tasks, i, i+1), firstPoll
			return finish(record)
		})
		if err != nil || len(tasks) == 0 {
			return err
		}

		if queueErr != nil {
			if failures++; failures == patience {
				return queueErr
			}
		} else {
			failures = 0
			var due []Task
			lost := 0
			for _, task := range tasks {
				// A shared folder can lag, so a submitted task is given one more poll to show its record.
				switch misses[task.Key]++; {
				case queued[task.Key]:
					misses[task.Key] = 0
				case submitted[task.Key] > 0 && misses[task.Key] < 2:
				case submitted[task.Key] < submissions:
					due = append(due, task)
				default:
					lost++
				}
			}
			if lost == len(tasks) {
				return fmt.Errorf("%d runs were cancelled or killed %d times; their logs are in %s, and the same command submits them again",
					lost, submissions, batchesDir(store))
			}
			for chunk := range slices.Chunk(due, arraySize) {
				if err := s.submit(ctx, store, chunk); err != nil {
					// A cluster caps the jobs that one user may queue; room will come as ours end.
					if len(queued) == 0 {
						return err
					}
					break
				}
				for _, task := range chunk {
					submitted[task.Key]++
					queued[task.Key], misses[task.Key] = true, 0
				}
			}
		}

		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
	}
}

func (s *Slurm) submit(ctx context.Context, store *Store, tasks []Task) error {
	b, err := newBatch(store, tasks)
	if err != nil {
		return err
	}
	array, threads := fmt.Sprintf("--array=0-%d", len(tasks)-1), 1
	if s.Jobs > 0 {
		array += fmt.Sprintf("%%%d", s.Jobs)
	}
	for _, task := range tasks {
		threads = max(threads, task.Config.Threads)
	}
	args := []string{
		"--parsable", array, "--job-name=" + b.name(), "--output=/dev/null", "--chdir=/",
		fmt.Sprint("--cpus-per-task=", threads),
		fmt.Sprint("--time=", int(math.Ceil((tasks[0].timeLimit()+overrun).Minutes()))+1),
	}
	if limit := tasks[0].MemoryLimitBytes; limit > 0 {
		// Room above the limit lets a run stop by itself, with its best solution.
		args = append(args, fmt.Sprintf("--mem=%dM", limit*5/4>>20+100))
	}
	if s.Partition != "" {
		args = append(args, "--partition="+s.Partition)
	}
	if s.Account != "" {
		args = append(args, "--account="+s.Account)
	}
	id, err := slurmCommand(ctx, "sbatch", slices.Concat(args, s.SbatchArgs, []string{b.script()})...)
	if err != nil {
		if ctx.Err() == nil {
			_ = os.RemoveAll(b.dir) // nothing will run from it
		}
		return err
	}
	s.Log(fmt.Sprintf("submitted %d runs as job array %s", len(tasks), strings.TrimSpace(id)))
	return nil
}

// queuedKeys returns the keys of this folder's tasks that are waiting or running.
func queuedKeys(ctx context.Context, store *Store) (map[string]bool, error) {
	queue, err := slurmCommand(ctx, "squeue", "--noheader", "--array", "--all", "--user="+strconv.Itoa(os.Getuid()), "--format=%K %j")
	if err != nil {
		return nil, err
	}
	indices := map[string][]int{}
	for line := range strings.Lines(queue) {
		text, name, _ := strings.Cut(strings.TrimSpace(line), " ")
		if index, err := strconv.Atoi(text); err == nil {
			indices[name] = append(indices[name], index)
		}
	}
	queued := map[string]bool{}
	for _, b := range batches(store) {
		if len(indices[b.name()]) == 0 {
			continue
		}
		tasks, err := b.tasks()
		if err != nil {
			return nil, err
		}
		for _, index := range indices[b.name()] {
			if index < len(tasks) {
				queued[tasks[index].Key] = true
			}
		}
	}
	return queued, nil
}

func maxArraySize(ctx context.Context) (int, error) {
	config, err := slurmCommand(ctx, "scontrol", "show", "config")
	if err != nil {
		return 0, err
	}
	size := math.MaxInt
	for _, match := range regexp.MustCompile(`(?:MaxArraySize\s*=\s*|max_array_tasks=)(\d+)`).FindAllStringSubmatch(config, -1) {
		limit, _ := strconv.Atoi(match[1])
		size = min(size, limit)
	}
	if size == 0 {
		return 0, errors.New("this cluster has job arrays switched off (MaxArraySize is 0)")
	}
	return size, nil
}

func slurmCommand(ctx context.Context, name string, args ...string) (string, error) {
	var stderr bytes.Buffer
	command := exec.CommandContext(ctx, name, args...)
	command.Stderr = &stderr
	out, err := command.Output()
	switch {
	case ctx.Err() != nil:
		return "", ctx.Err()
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("--slurm needs Slurm's %s on the PATH; run it on the cluster's login node", name)
	case err != nil:
		return "", fmt.Errorf("%s failed: %s", name, cmp.Or(strings.TrimSpace(stderr.String()), err.Error()))
	}
	return string(out), nil
}
