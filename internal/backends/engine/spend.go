package engine

// Spend counts work that a propagator or brancher did on its own, so that Search.MaxTicks holds.
func (s *Solver) Spend(ticks int64) { s.stats.Ticks += ticks }
