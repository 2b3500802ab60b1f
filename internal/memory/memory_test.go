package memory

import (
	"context"
	"errors"
	"runtime/debug"
	"testing"
)

func TestSize(t *testing.T) {
	for text, want := range map[string]Size{
		"512": 512 << 20, "2G": 2 << 30, "1.5gb": 3 << 29, "64KiB": 64 << 10, "100B": 100, "0": 0,
	} {
		var got Size
		if err := got.Set(text); err != nil || got != want {
			t.Errorf("Set(%q) = %d, %v; want %d", text, got, err, want)
		}
	}
	for _, text := range []string{"", "lots", "-1G", "NaN", "1e30T", "G"} {
		if err := new(Size).Set(text); err == nil {
			t.Errorf("Set(%q) succeeded", text)
		}
	}
}

func TestLimitEndsTheContext(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(-1))
	ctx, cancel := Limit(t.Context(), 1<<10)
	defer cancel()
	<-ctx.Done()
	if cause := context.Cause(ctx); !errors.Is(cause, ErrLimit) {
		t.Errorf("cause = %v", cause)
	}
}
