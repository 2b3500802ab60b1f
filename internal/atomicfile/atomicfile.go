// Package atomicfile replaces a file whole or not at all, so that an error, a
// full disk or Ctrl-C never leaves half a file in place of a good one.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write replaces the file at path with what fill writes, keeping its
// permissions and any symbolic link to it. A device or pipe is written in place.
func Write(path string, fill func(io.Writer) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	old, err := os.Stat(path)
	exists := err == nil
	if exists && !old.Mode().IsRegular() {
		return writeTo(path, 0, fill)
	}
	draft := filepath.Join(filepath.Dir(path), ".mcpc-"+rand.Text()[:10]+".tmp")
	err = writeTo(draft, os.O_CREATE|os.O_EXCL, fill)
	if err == nil && exists {
		err = os.Chmod(draft, old.Mode().Perm())
	}
	if err == nil {
		err = os.Rename(draft, path)
	}
	if err == nil {
		return nil
	}
	_ = os.Remove(draft) // it may never have been created
	if fault := (*fs.PathError)(nil); errors.As(err, &fault) && fault.Path == draft {
		return fmt.Errorf("cannot write %s: %w", path, fault.Err)
	}
	return err
}

// WriteFile replaces the file at path with data.
func WriteFile(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

func writeTo(path string, flags int, fill func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY|flags, 0o666)
	if err != nil {
		return err
	}
	if err := fill(file); err != nil {
		_ = file.Close() // the first error says more
		return err
	}
	return file.Close()
}
