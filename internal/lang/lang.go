// Package lang is the compiler's front end: source and data in, IR out.
//
// A fault in the model or its data is returned as a *source.Diagnostic or as
// source.Diagnostics. When the context ends first, its error is returned.
package lang

import (
	"context"

	"mcpc/internal/ir"
	"mcpc/internal/lang/flatten"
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
	input flatten.Input
}

// NeedsData reports whether some parameter has no value and no .dat file to take it from.
func (p *Program) NeedsData() bool {
	return p.input.Dat == nil && len(flatten.Unassigned(p.input.Model)) > 0
}

// Options steer compilation.
type Options = flatten.Options

// OutputMode is the form in which solutions are printed.
type OutputMode = flatten.OutputMode

// The output modes.
const (
	ItemOutput = flatten.ItemOutput
	DZNOutput  = flatten.DZNOutput
	JSONOutput = flatten.JSONOutput
)

// Compiled is a flat model and the means to print its solutions.
type Compiled struct {
	Model   *ir.Model
	printer *flatten.Printer
}

// Compile flattens the program. It may be called more than once.
func (p *Program) Compile(ctx context.Context, opts Options) (*Compiled, error) {
	model, printer, err := flatten.Flatten(ctx, p.input, opts)
	if err != nil {
		return nil, err
	}
	return &Compiled{model, printer}, nil
}

// Show returns the text of a solution, without the line of dashes. It is not
// safe for concurrent use.
func (c *Compiled) Show(a ir.Assignment) (string, error) { return c.printer.Show(a) }
