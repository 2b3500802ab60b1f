// Package std is the standard library: the global constraints, functions and
// annotations that are written in the language itself, under lib.
//
// Every library name is in scope in every model and in every library file, and
// a file is parsed only when one of its names is used, so files are kept small.
// A definition starts in the first column, with its name on that line; that is
// all the index reads.
//
// Three habits keep a global right in every context:
//
//   - It passes arguments to a native_<op> predicate only in the form that the
//     op's struct in package ir asks for. The body of native_<op> stands in
//     for the op outside the root and on back ends without it.
//   - Each local variable has a definition that is total in the arguments, or
//     comes from a promise_total function that fixes it whatever they are.
//   - Arrays are read through their own index sets, or renumbered with array1d.
//
// Names that start with std_ are the library's own helpers, and those with mcpc_
// are for the FlatZinc that MiniZinc writes for mcpc.
package std

import (
	"embed"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"sync"
)

//go:embed lib
var library embed.FS

// File is one file of the library.
type File = struct{ Name, Text string }

// Lookup returns the files that define a predicate, function, test, annotation
// or constant of that name. The caller must not change the slice.
func Lookup(name string) []File { return index()[name] }

// Names lists the library's public names in alphabetical order.
func Names() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(index())), isHelper)
}

func isHelper(name string) bool {
	prefix, _, _ := strings.Cut(name, "_")
	return prefix == "std" || prefix == "native" || prefix == "mcpc"
}

var index = sync.OnceValue(func() map[string][]File {
	definers := make(map[string][]File, 1024)
	for _, file := range files() {
		for line := range strings.Lines(file.Text) {
			name := definedName(line)
			if known := definers[name]; name != "" && (len(known) == 0 || known[len(known)-1].Name != file.Name) {
				definers[name] = append(known, file)
			}
		}
	}
	return definers
})

func files() []File {
	// Neither call can fail: the pattern is well formed and the files are in the binary.
	paths, _ := fs.Glob(library, "lib/*/*.mzl")
	all := make([]File, len(paths))
	for i, path := range paths {
		text, _ := library.ReadFile(path)
		all[i] = File{Name: "std" + strings.TrimPrefix(path, "lib"), Text: string(text)}
	}
	return all
}

// definedName returns the name whose definition starts on the line, or "".
func definedName(line string) string {
	if line[0] < 'a' || line[0] > 'z' {
		return ""
	}
	keyword, rest, _ := strings.Cut(line, " ")
	if keyword != "predicate" && keyword != "test" && keyword != "annotation" {
		_, rest, _ = strings.Cut(line, ": ") // the name of a function or constant follows its type
	}
	if end := strings.IndexAny(rest, "(; "); end >= 0 {
		return strings.Trim(rest[:end], "'")
	}
	return ""
}
