package flatten

import (
	"slices"

	"mcpc/internal/lang/automaton"
	"mcpc/internal/lang/core"
	"mcpc/internal/lang/flatten/value"
)

func automatonBuiltins(t builtinTable) {
	t.apply("std_automaton", []string{"string, set of $$E -> tuple(array[int] of int, array[int] of bool)"}, applyAutomaton)
}

// applyAutomaton compiles a regular expression over a range of symbols to its
// transitions, row by row, and whether each state accepts.
func applyAutomaton(e *evaluator, c *core.Call, args []value.Value) value.Value {
	symbols, enums := args[1].Set(), e.model.Enums
	if own := argType(c, 1).Elem.Enum; own != nil {
		enums = []*core.Enum{own}
	}
	alphabet := automaton.Alphabet{Value: func(name string) (int64, bool) { return e.memberNamed(enums, name) }}
	if !symbols.IsEmpty() {
		alphabet.Low, alphabet.High = symbols.Min(), symbols.Max()
	}
	dfa, err := automaton.Compile(e.ctx, args[0].Text(), alphabet)
	if err != nil {
		check(e.ctx.Err())
		e.failf("the regular expression %q cannot be used: %v", args[0].Text(), err)
	}
	next := listOf(slices.Concat(dfa.Next...)[:len(dfa.Next)*int(symbols.Size())], func(state int) value.Value { return value.OfInt(int64(state)) })
	return value.OfFields([]value.Value{value.OfArray(next), value.OfArray(listOf(dfa.Accepting, value.OfBool))})
}

// memberNamed returns the value of the member of one of the enums that has that name.
func (e *evaluator) memberNamed(enums []*core.Enum, name string) (int64, bool) {
	for _, enum := range enums {
		var before int64
		for _, part := range enum.Parts {
			if i := slices.Index(part.Names, name); i >= 0 {
				return before + int64(i) + 1, true
			}
			if before += int64(len(part.Names)); part.Domain != nil {
				before += e.global(part.Domain).Set().Size()
			}
		}
	}
	return 0, false
}
