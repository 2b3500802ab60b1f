package engine

import "context"

// The bodies in this file are pending; the signatures are final.

// Options configure a Solver. The zero value suits CP.
type Options struct {
	// Seed perturbs the initial variable order; 0 keeps creation order.
	Seed uint64
	// Simplify turns on the pre- and inprocessing that pays on CNF: variable
	// elimination, subsumption, equivalent literals, probing.
	Simplify bool
	// Audit, if set, is given every inference of a propagator with its
	// explanation, at the moment it is made. A failure concludes False.Fact().
	Audit func(premises []Fact, conclusion Fact)
}

// Solver holds a problem and the state of its search.
type Solver struct{}

// New returns an empty solver.
func New(options Options) *Solver { return &Solver{} }

// ---- Building (root only) ----

// Range is the integers from Lo to Hi inclusive.
type Range struct{ Lo, Hi int64 }

// NewBool returns the positive literal of a new variable. In a solver without
// integers the n-th call returns Lit(2*n), so DIMACS variable n is Lit(2*n).
func (s *Solver) NewBool() Lit { panic("pending") }

// NewInt returns a variable over lo..hi, both within MaxValue. An empty domain makes the problem infeasible.
func (s *Solver) NewInt(lo, hi int64) View { panic("pending") }

// NewIntIn returns a variable over sorted, disjoint ranges. Holes cost nothing, however wide.
func (s *Solver) NewIntIn(domain []Range) View { panic("pending") }

// AsInt returns the 0/1 view of l.
func (s *Solver) AsInt(l Lit) View { panic("pending") }

// Lit returns the literal that is equivalent to f, making it if need be. It may also be called during search.
func (s *Solver) Lit(f Fact) Lit { panic("pending") }

// AddClause requires one of lits to be true. It does not keep the slice.
func (s *Solver) AddClause(lits ...Lit) { panic("pending") }

// Require requires one of facts to hold. With one fact it tightens a root domain, and makes no literal for a bound.
func (s *Solver) Require(facts ...Fact) { panic("pending") }

// Freeze keeps l's variable from being eliminated. It is only a hint: an
// eliminated variable is restored when a later clause or assumption uses it.
func (s *Solver) Freeze(l Lit) { panic("pending") }

// Propagate runs root propagation to its fixpoint or until ctx ends, and reports false if the problem is infeasible.
func (s *Solver) Propagate(ctx context.Context) bool { panic("pending") }

// Probe tries both values of literals at the root and keeps what follows from either,
// for about budget propagations. It reports false if the problem is infeasible.
func (s *Solver) Probe(ctx context.Context, budget int64) bool { panic("pending") }

// Infeasible reports whether a contradiction has been found at the root.
func (s *Solver) Infeasible() bool { panic("pending") }

// ---- Reading the current domains (the root's, outside Solve) ----

// IsTrue reports whether l is true now.
func (s *Solver) IsTrue(l Lit) bool { panic("pending") }

// IsFalse reports whether l is false now.
func (s *Solver) IsFalse(l Lit) bool { panic("pending") }

// Holds reports whether the current domains entail f.
func (s *Solver) Holds(f Fact) bool { panic("pending") }

// LB returns the least value of x.
func (s *Solver) LB(x View) int64 { panic("pending") }

// UB returns the greatest value of x.
func (s *Solver) UB(x View) int64 { panic("pending") }

// RootLB returns the least value of x at the root.
func (s *Solver) RootLB(x View) int64 { panic("pending") }

// RootUB returns the greatest value of x at the root.
func (s *Solver) RootUB(x View) int64 { panic("pending") }

// Fixed reports whether x has one value left.
func (s *Solver) Fixed(x View) bool { panic("pending") }

// Has reports whether v is in the domain of x.
func (s *Solver) Has(x View, v int64) bool { panic("pending") }

// Next returns the least value of x above v, or a number above UB(x) if there is none:
//
//	for v := s.LB(x); v <= s.UB(x); v = s.Next(x, v)
func (s *Solver) Next(x View, v int64) int64 { panic("pending") }

// Size returns the number of values of x, in time linear in its equality literals.
func (s *Solver) Size(x View) int64 { panic("pending") }

// Level returns the number of decisions in force; 0 is the root.
func (s *Solver) Level() int { panic("pending") }

// ---- Propagators ----

// Propagator enforces one constraint.
type Propagator interface {
	// Propagate makes inferences with Set and its kin, and returns false as soon
	// as one of them, or Fail, does. It runs once after Register and again after
	// any watched change, its own included. With all its variables fixed it must
	// fail unless the constraint holds.
	Propagate(s *Solver) bool
}

// Explainer is a Propagator that gives Lazy reasons.
type Explainer interface {
	// Explain adds to e facts that held before the inference tagged data, and imply it.
	// It must read domains through e, which shows them as they were then.
	Explain(e *Explanation, data int32)
}

// Advisor is a Propagator that hears of each watched change, to keep incremental state.
type Advisor interface {
	// Advise reports whether the change to the watch tagged tag calls for Propagate.
	// For a bound, delta is how far the view's underlying variable moved (> 0); otherwise it is 0.
	// It may read domains and Store, but not infer. Changes made before the watch was added are not reported.
	Advise(s *Solver, tag int32, delta int64) bool
}

// Canceller is a Propagator with work lists to clear when a conflict, its own
// included, comes before a run that was due has finished.
type Canceller interface{ Cancel() }

// Priority orders the propagators that are due. Clauses go before all of them.
type Priority uint8

// Priorities, by the cost of one run.
const (
	Fast    Priority = iota // constant time
	Medium                  // linear
	Slow                    // n log n or quadratic
	Slowest                 // anything dearer
)

// ID names a registered propagator.
type ID int32

// Event is a set of kinds of change to a view.
type Event uint8

// The changes that a propagator can watch.
const (
	OnLB     Event = 1 << iota // the lower bound rose
	OnUB                       // the upper bound fell
	OnFix                      // one value is left
	onHole                     // a value between the bounds went
	OnBounds = OnLB | OnUB
	OnDomain = OnBounds | onHole
)

// Register adds p, at the root, and schedules its first run.
func (s *Solver) Register(p Propagator, priority Priority) ID { panic("pending") }

// Watch wakes id on those changes to x. The tag is passed to an Advisor.
func (s *Solver) Watch(id ID, x View, on Event, tag int32) { panic("pending") }

// WatchLit wakes id when l becomes true. To hear which value left a domain, watch s.Lit(x.Ne(v)).
func (s *Solver) WatchLit(id ID, l Lit, tag int32) { panic("pending") }

// Reason says why an inference holds. It is valid until the search backtracks, and may be used many times.
type Reason struct{ kind, data int32 }

// Because returns the reason made of facts, which must all hold now. It copies them and does not allocate.
func (s *Solver) Because(facts ...Fact) Reason { panic("pending") }

// Lazy returns a reason that id's Explain spells out only if a conflict needs it.
func Lazy(id ID, data int32) Reason { panic("pending") }

// Set infers f, and reports false on a conflict. It does nothing if f already holds.
func (s *Solver) Set(f Fact, why Reason) bool { panic("pending") }

// SetLit infers l.
func (s *Solver) SetLit(l Lit, why Reason) bool { panic("pending") }

// SetLB infers x >= v.
func (s *Solver) SetLB(x View, v int64, why Reason) bool { panic("pending") }

// SetUB infers x <= v.
func (s *Solver) SetUB(x View, v int64, why Reason) bool { panic("pending") }

// Fail reports a conflict and returns false.
func (s *Solver) Fail(why Reason) bool { panic("pending") }

// Store sets *p to v until the search backtracks.
func (s *Solver) Store(p *int64, v int64) { panic("pending") }

// Store32 sets *p to v until the search backtracks.
func (s *Solver) Store32(p *int32, v int32) { panic("pending") }

// Explanation collects the premises of one lazy inference, and shows the domains as they were just before it.
type Explanation struct{}

// Add adds a premise. One that holds at the root is dropped, and weaker bounds give better clauses.
func (e *Explanation) Add(f Fact) { panic("pending") }

// AddLit adds the premise l.
func (e *Explanation) AddLit(l Lit) { panic("pending") }

// Needed returns the v for which x >= v is to be explained, when the inference was SetLB(x, ...).
// It may be weaker than what was inferred. After SetUB(x, ...), x <= -Needed(x.Neg()) is to be explained.
func (e *Explanation) Needed(x View) int64 { panic("pending") }

// LB returns the lower bound that x had.
func (e *Explanation) LB(x View) int64 { panic("pending") }

// UB returns the upper bound that x had.
func (e *Explanation) UB(x View) int64 { panic("pending") }

// RootLB returns the lower bound of x at the root.
func (e *Explanation) RootLB(x View) int64 { panic("pending") }

// RootUB returns the upper bound of x at the root.
func (e *Explanation) RootUB(x View) int64 { panic("pending") }

// IsTrue reports whether l was true.
func (e *Explanation) IsTrue(l Lit) bool { panic("pending") }

// Holds reports whether f held.
func (e *Explanation) Holds(f Fact) bool { panic("pending") }

// ---- Search ----

// Status is the outcome of Solve.
type Status uint8

// The outcomes of Solve.
const (
	Unknown       Status = iota // stopped by the context or a budget
	Satisfiable                 // see Value
	Unsatisfiable               // under the assumptions; see Core and Infeasible
)

// Brancher chooses decisions ahead of the engine's activity search.
type Brancher interface {
	// Decide returns a fact that is neither true nor false yet, or false to leave
	// this decision to the activity search. It may keep its place with Store.
	Decide(s *Solver) (Fact, bool)
}

// RestartKind names a restart schedule.
type RestartKind uint8

// The restart schedules. All but the first two count conflicts in units of Restarts.Scale.
const (
	RestartAuto RestartKind = iota // the engine's own, led by clause quality
	RestartNever
	RestartConstant
	RestartLinear
	RestartGeometric
	RestartLuby
)

// Restarts is a restart schedule. It carries on across calls of Solve until it is changed.
type Restarts struct {
	Kind  RestartKind
	Scale int64
	Base  float64 // growth of RestartGeometric
}

// Search configures one call of Solve. The zero value is a complete activity search.
type Search struct {
	// Assumptions hold for this call only. Learnt clauses stay valid without them.
	Assumptions []Fact
	// MaxConflicts and MaxTicks, if positive, end the call with Unknown. Ticks are a repeatable measure of time: see Stats.
	MaxConflicts, MaxTicks int64
	Brancher               Brancher
	Restarts               Restarts
	// OnRestart is called at the root on each restart. It may add constraints, Import, and change what Brancher does.
	OnRestart func()
	// OnSolution, if set, is called at each solution with every variable fixed and Value ready.
	// If more is true the search goes on from where it is, and the facts of nogood, which all hold now,
	// never hold together again; Solve then ends with Unsatisfiable when no solution is left.
	OnSolution func() (nogood []Fact, more bool)
}

// Solve searches for an assignment of all variables, and returns at the root. It notices the end of ctx within milliseconds.
func (s *Solver) Solve(ctx context.Context, search Search) Status { panic("pending") }

// Value returns x in the last solution.
func (s *Solver) Value(x View) int64 { panic("pending") }

// BoolValue returns l in the last solution. The literal must be older than the solution.
func (s *Solver) BoolValue(l Lit) bool { panic("pending") }

// Core returns assumptions that cannot hold together, after Unsatisfiable. It is empty if the problem itself is infeasible.
func (s *Solver) Core() []Fact { panic("pending") }

// Decisions appends the decisions in force to buffer. In OnSolution they are the shortest nogood of exactly that solution.
func (s *Solver) Decisions(buffer []Fact) []Fact { panic("pending") }

// Prefer makes the activity search steer x towards v, until ClearPreferences.
func (s *Solver) Prefer(x View, v int64) { panic("pending") }

// PreferLit makes the activity search try l before its negation, until ClearPreferences.
func (s *Solver) PreferLit(l Lit) { panic("pending") }

// PreferSolution prefers the last solution's value for every variable.
func (s *Solver) PreferSolution() { panic("pending") }

// ClearPreferences goes back to saved phases.
func (s *Solver) ClearPreferences() { panic("pending") }

// Weight returns the number of constraints on x plus the conflicts it took part in, for dom_w_deg.
func (s *Solver) Weight(x View) int64 { panic("pending") }

// Share marks the variables made so far as common to solvers built by the same calls, and has export called with each
// short learnt clause and root fact over them. The slice is reused. Export must not call the solver.
func (s *Solver) Share(export func(clause []Fact)) { panic("pending") }

// Import adds, at the root, a clause exported by another solver. It may be forgotten later.
func (s *Solver) Import(clause []Fact) { panic("pending") }

// Stats counts the work of a solver since it was made.
type Stats struct {
	Bools, Ints, Clauses, Learnts, Propagators                   int // present now
	Decisions, Conflicts, Propagations, PropagatorRuns, Restarts int64
	// Ticks estimates time, repeatably: very roughly 50 million a second.
	Ticks int64
}

// Stats returns the counters.
func (s *Solver) Stats() Stats { panic("pending") }
