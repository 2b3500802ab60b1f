package main

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"mcpc/internal/testenv"
)

const slurmConf = `ClusterName=test
SlurmctldHost=node(127.0.0.1)
SlurmUser=root
AuthInfo=socket=%[1]s/munge.socket
StateSaveLocation=%[1]s
SlurmdSpoolDir=%[1]s/spool
SlurmctldPidFile=%[1]s/slurmctld.pid
SlurmdPidFile=%[1]s/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0
MaxArraySize=2
NodeName=node NodeAddr=127.0.0.1 CPUs=4 State=UNKNOWN
PartitionName=study Nodes=node
`

// Slurm resolves no name on a host that has only a loopback address, hence the veth pair.
const clusterScript = `set -e
hostname node
ip link set lo up
ip link add near type veth peer name far
ip address add 10.9.9.1/24 dev near
ip link set near up
ip link set far up
head -c 128 /dev/urandom > munge.key
chmod 600 munge.key
munged --force --socket="$PWD/munge.socket" --key-file="$PWD/munge.key" \
	--pid-file="$PWD/munge.pid" --log-file="$PWD/munge.log" --seed-file="$PWD/munge.seed"
slurmctld -D &
slurmd -D -N node &
touch started
wait
`

// startCluster runs a one-node Slurm in namespaces of its own, and returns the
// prefix that runs a command inside them. Everything in it dies with the test.
func startCluster(t *testing.T) (enter []string) {
	for _, program := range []string{"munged", "slurmctld", "slurmd", "sbatch", "ip", "unshare", "nsenter"} {
		testenv.Need(t, program)
	}
	if os.Geteuid() != 0 {
		testenv.Missing(t, "root, for a private network,")
	}
	dir := t.TempDir()
	conf := filepath.Join(dir, "slurm.conf")
	if err := os.WriteFile(conf, fmt.Appendf(nil, slurmConf, dir), 0o666); err != nil {
		t.Fatal(err)
	}
	var log bytes.Buffer
	cluster := exec.Command("unshare", "--net", "--uts", "--pid", "--mount-proc", "--kill-child", "env", "SLURM_CONF="+conf, "sh", "-c", clusterScript)
	cluster.Dir, cluster.Stdout, cluster.Stderr = dir, &log, &log
	cluster.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	if err := cluster.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_, _ = cluster.Process.Kill(), cluster.Wait()
		if t.Failed() {
			t.Log(&log)
		}
	})
	enter = []string{"nsenter", "--target", strconv.Itoa(cluster.Process.Pid), "--net", "--uts", "env", "SLURM_CONF=" + conf}
	if !eventually(func() bool {
		if _, err := os.Stat(filepath.Join(dir, "started")); err != nil {
			return false
		}
		state, _ := exec.Command(enter[0], append(enter[1:], "sinfo", "--noheader", "--format=%t")...).Output()
		return string(state) == "idle\n"
	}) {
		t.Fatal("the cluster did not come up")
	}
	return enter
}

// answers keeps the columns of a CSV report that do not depend on the machine.
func answers(t *testing.T, report string) (rows []string) {
	lines, err := csv.NewReader(strings.NewReader(report)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range lines {
		rows = append(rows, strings.Join(line[:slices.Index(lines[0], "compile_seconds")], ","))
	}
	return rows
}

func TestSlurmStudySurvivesACancelledTask(t *testing.T) {
	t.Parallel()
	enter := startCluster(t)
	dir, args := gatedStudy(t)
	const out = "it's 100%j $out"
	submit := slices.Concat(enter, []string{"mcpc"}, args, []string{"--slurm", "--partition", "study", "--account", "course", "--out", out})
	queue := func(format string) string {
		return run(t, dir, 0, append(enter, "squeue", "--noheader", "--array", "--format="+format)...)
	}
	start := func() (*exec.Cmd, *bytes.Buffer) {
		var stdout bytes.Buffer
		study := exec.CommandContext(t.Context(), submit[0], submit[1:]...)
		study.Dir, study.Stdout = dir, &stdout
		if err := study.Start(); err != nil {
			t.Fatal(err)
		}
		return study, &stdout
	}

	// The first submitter is killed; the second takes over its jobs, and must not submit them again.
	first, _ := start()
	solver := awaitSolver(t, dir)
	if !eventually(func() bool { return strings.Count(contents(filepath.Join(dir, out, "results.jsonl")), "\n") == 2 }) {
		t.Fatal("the other two runs were not collected")
	}
	_, _ = first.Process.Kill(), first.Wait()
	second, report := start()
	if !eventually(func() bool { return queue("%P %a") == "study course\n" }) {
		t.Fatalf("the queue holds:\n%s", queue("%i %T %P %a"))
	}

	if err := os.Remove(filepath.Join(dir, "waiting")); err != nil {
		t.Fatal(err)
	}
	run(t, dir, 0, append(enter, "scancel", strings.TrimSpace(queue("%i")))...)
	if awaitSolver(t, dir) == solver {
		t.Fatal("the cancelled task was not run again")
	}
	openGate(t, dir)
	if err := second.Wait(); err != nil {
		t.Fatal(err)
	}

	if batches, _ := filepath.Glob(filepath.Join(dir, out, "slurm", "mcpc-*")); len(batches) != 3 {
		t.Errorf("want two arrays within the size limit and one for the cancelled task, got %q", batches)
	}
	local := run(t, dir, 0, slices.Concat([]string{"mcpc"}, args, []string{"--out", "local"})...)
	if got, want := answers(t, report.String()), answers(t, local); !slices.Equal(got, want) || strings.Count(local, ",unsatisfiable,") != 3 {
		t.Errorf("on Slurm:\n%q\nlocally:\n%q", got, want)
	}
	if _, err := os.Stat(filepath.Join(dir, "pwned")); err == nil {
		t.Error("a file name was run as a command")
	}
}
