// Package filewatch waits for any of a set of files to change.
package filewatch

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"sync"
	"time"

	"github.com/fsnotify/fsnotify"
)

// settle is how long a changed file must be left alone: editors save in several steps.
const settle = 60 * time.Millisecond

// Watcher watches folders rather than files, so that it sees a file that is
// replaced by renaming, or that does not exist yet.
type Watcher struct {
	events *fsnotify.Watcher
	mu     sync.Mutex
	names  map[string]string // from absolute path to the name given to Add
}

// New returns a watcher of no files.
func New() (*Watcher, error) {
	events, err := fsnotify.NewWatcher()
	if err != nil {
		return nil, fmt.Errorf("cannot watch files: %w", err)
	}
	return &Watcher{events: events, names: map[string]string{}}, nil
}

// Add watches a file, and the target if it is a link. It may be called during Wait.
func (w *Watcher) Add(name string) {
	path, err := filepath.Abs(name)
	if err != nil {
		return
	}
	// One folder under two names would be reported under only one of them.
	if dir, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
		w.add(filepath.Join(dir, filepath.Base(path)), name)
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		w.add(target, name)
	}
}

func (w *Watcher) add(path, name string) {
	w.mu.Lock()
	w.names[path] = name
	w.mu.Unlock()
	_ = w.events.Add(filepath.Dir(path)) // reading the file will report a folder that is out of reach
}

// Wait returns the name of a file that has changed and come to rest, or "" when ctx ends.
func (w *Watcher) Wait(ctx context.Context) string {
	var changed string
	var rested <-chan time.Time
	for {
		select {
		case <-ctx.Done():
			return ""
		case <-rested:
			return changed
		case err := <-w.events.Errors:
			if errors.Is(err, fsnotify.ErrEventOverflow) { // ours may have been among the events lost
				changed, rested = "a file", time.After(settle)
			}
		case event := <-w.events.Events:
			w.mu.Lock()
			name, ours := w.names[event.Name]
			w.mu.Unlock()
			if ours && event.Op != fsnotify.Chmod {
				changed, rested = name, time.After(settle)
			}
		}
	}
}

// Close releases the watcher.
func (w *Watcher) Close() error { return w.events.Close() }
