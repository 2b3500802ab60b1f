// Package lang is the compiler's front end: source and data in, IR out.
//
// A fault in the model or its data is returned as a *source.Diagnostic or as
// source.Diagnostics. When the context ends first, its error is returned.
package lang

import (
	"context"
	"errors"
	"io"

	"mcpc/internal/ir"
	"mcpc/internal/source"
)

// Input names a model and its data.
type Input struct {
	Model       string
	Data        []string // .dzn, .json and .dat files, and further model files
	Inline      []string // assignments, as given to -D
	IncludeDirs []string
	// ReadFile reads every one of the user's files; nil means os.ReadFile.
	ReadFile func(name string) ([]byte, error)
	// Warn receives the warnings of Load and Compile; it may be nil.
	Warn func(*source.Diagnostic)
}

// Program is a parsed and type-checked model with its data.
type Program struct {
	Files *source.Set
}

// Load reads, parses and type-checks. Parameters may still lack their values.
func Load(ctx context.Context, in Input) (*Program, error) {
	return nil, errors.ErrUnsupported
}

// Options steer compilation.
type Options struct {
	Native             ir.OpSet // the optional ops that the back end takes whole
	NoSymmetryBreaking bool
	Explain            bool // guard each constraint instance; see ir.Model.Instances
	Output             OutputMode
	OutputObjective    bool
	Seed               int64     // for the random functions
	Trace              io.Writer // where trace writes; nil discards
}

// OutputMode is the form in which solutions are printed.
type OutputMode uint8

// The output modes.
const (
	ItemOutput OutputMode = iota // the output items, or dzn if there are none
	DZNOutput
	JSONOutput
)

// Compiled is a flat model and the means to print its solutions.
type Compiled struct {
	Model *ir.Model
}

// Compile flattens the program. It may be called more than once.
func (p *Program) Compile(ctx context.Context, opts Options) (*Compiled, error) {
	return nil, errors.ErrUnsupported
}

// Show returns the text of a solution, without the line of dashes. It is not
// safe for concurrent use.
func (c *Compiled) Show(a ir.Assignment) (string, error) {
	return "", errors.ErrUnsupported
}
