package sat

import (
	"context"

	"mcpc/internal/backends"
	"mcpc/internal/ir"
)

// striding is the automatic search of the built-in solver. It is a linear
// search that first asks, with little patience, for a long step: so it neither
// creeps over a wide range nor stalls on a half that is hard to refute.
type striding struct {
	oracle
	engine   *builtin
	reporter backends.Reporter

	open   ir.Interval // the objective values not yet ruled out
	stride uint64      // zero until there is a solution
}

// stridePatience is the conflicts that a long step may take.
const stridePatience = 2000

func (s *striding) Narrow(window ir.Interval) error {
	if s.stride == 0 {
		s.open, s.stride = window, 1
	}
	s.open = ir.Interval{Min: max(s.open.Min, window.Min), Max: min(s.open.Max, window.Max)}
	return s.oracle.Narrow(s.open)
}

func (s *striding) Find(ctx context.Context, window ir.Interval) (ir.Assignment, backends.Proof, error) {
	maximise := s.model.Objective.Sense == ir.Maximize
	for s.stride > 1 && s.open.Min < s.open.Max && ctx.Err() == nil {
		s.stride = min(s.stride, (uint64(s.open.Max)-uint64(s.open.Min)+1)/2)
		cut := s.open.Max - int64(s.stride)
		ask, rest := ir.Interval{Min: ir.NegInf, Max: cut}, ir.Interval{Min: cut + 1, Max: ir.PosInf}
		if maximise {
			cut = s.open.Min + int64(s.stride)
			ask, rest = ir.Interval{Min: cut, Max: ir.PosInf}, ir.Interval{Min: ir.NegInf, Max: cut - 1}
		}
		s.engine.patience = stridePatience
		a, proof, err := s.oracle.Find(ctx, ask)
		s.engine.patience = 0
		switch {
		case a != nil || err != nil:
			s.stride = min(2*s.stride, 1<<62)
			return a, proof, err
		case proof != backends.Exhausted:
			s.stride = max(1, s.stride/8)
			continue
		case maximise:
			s.reporter.Bound(ir.Value(rest.Max))
		default:
			s.reporter.Bound(ir.Value(rest.Min))
		}
		if err := s.Narrow(rest); err != nil {
			return nil, backends.NoProof, err
		}
	}
	before := s.engine.engines[0].Stats().Conflicts
	a, proof, err := s.oracle.Find(ctx, window)
	if s.stride == 1 && s.engine.engines[0].Stats().Conflicts-before < stridePatience/4 {
		s.stride = 2
	}
	return a, proof, err
}
