package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"mcpc/internal/compare"
	"mcpc/internal/compare/report"
)

// studyProgress is the progress bar of compare. Off a terminal it prints a line for each run instead.
type studyProgress struct {
	term  *console
	total int
	start time.Time
	stop  func()

	mu       sync.Mutex
	pending  []compare.Task
	byData   map[string]runTimes
	all      runTimes
	expected time.Time // when the study should end
}

type runTimes struct {
	seconds float64
	runs    int
}

func (t runTimes) with(seconds float64) runTimes { return runTimes{t.seconds + seconds, t.runs + 1} }

func startStudyProgress(term *console, pending []compare.Task) *studyProgress {
	p := &studyProgress{term: term, total: len(pending), start: time.Now(), pending: slices.Clone(pending), byData: map[string]runTimes{}}
	p.stop = term.keepLive(p.line)
	return p
}

func (p *studyProgress) finished(record *compare.Record) {
	p.mu.Lock()
	p.pending = slices.DeleteFunc(p.pending, func(t compare.Task) bool { return t.Key == record.Key })
	p.byData[record.Data], p.all = p.byData[record.Data].with(record.Seconds()), p.all.with(record.Seconds())
	// A run is expected to take as long as the others on its instance, or else as all so far. The
	// ratio of clock time to run time so far accounts for parallel runs, start-up and the queue.
	var work float64
	for _, task := range p.pending {
		times := cmp.Or(p.byData[task.Data], p.all)
		work += times.seconds / float64(times.runs)
	}
	p.expected = time.Now().Add(time.Duration(float64(time.Since(p.start)) * work / max(p.all.seconds, 1e-3)))
	done := p.total - len(p.pending)
	p.mu.Unlock()

	if p.term.terminal == nil {
		run := report.Printable(fmt.Sprintf("%s [%s]", cmp.Or(record.Data, record.Model), record.Config))
		p.term.messagef("[%d/%d] %s: %s; %s", done, p.total, run, report.Summary(record), p.timeLeft())
	}
}

func (p *studyProgress) timeLeft() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.expected.IsZero() {
		return "estimating the time left"
	}
	return fmt.Sprintf("about %v left", max(time.Until(p.expected), 0).Round(time.Second))
}

func (p *studyProgress) line() string {
	const width = 30
	p.mu.Lock()
	done := p.total - len(p.pending)
	p.mu.Unlock()
	return fmt.Sprintf("[%-*s] %d/%d runs  %s", width, strings.Repeat("#", width*done/p.total), done, p.total, p.timeLeft())
}
