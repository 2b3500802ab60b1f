package types

import (
	"context"

	"mcpc/internal/lang/core"
	"mcpc/internal/lang/syntax"
	"mcpc/internal/source"
)

// Check resolves and checks parsed models and data files, following their
// includes. A parameter left without a value is not an error here.
//
// It returns the warnings in any case. The error is source.Diagnostics for
// faulty input, or the context's.
func Check(ctx context.Context, config Config, files ...*syntax.File) (*core.Model, source.Diagnostics, error) {
	return nil, nil, source.Diagnostics{config.Sources.Errorf(source.NoPos, "the checker is not built yet")}
}
