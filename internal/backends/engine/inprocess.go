package engine

type simplification struct {
	probing
	stable     bool
	eliminated []Lit
}

func (s *Solver) inprocess() bool { return false }
func (s *Solver) noteTrail()      {}
func (s *Solver) extendModel()    {}
func (s *Solver) revive(Lit)      {}
func (s *Solver) touch([]Lit)     {}
