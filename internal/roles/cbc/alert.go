package cbc

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// A State is where an alert is in its life. All but Live are final.
type State string

// The states.
const (
	Live      State = "live"
	Cancelled State = "cancelled"
	Replaced  State = "replaced"
	Expired   State = "expired"
)

// An Alert is stored as it is here, and the API shows it so.
type Alert struct {
	ID       uint64    `json:"id"`
	State    State     `json:"state"`
	Received time.Time `json:"received"`
	Ended    time.Time `json:"ended,omitzero"`
	alert.Plan
	// Warnings takes the place of the plan's.
	Warnings []*Warning `json:"warnings"`
	// Fingerprint is equal for requests that ask for the same.
	Fingerprint string `json:"fingerprint,omitzero"`
	// Problems is what keeps the air from being as State says. It is worked out when the alert is shown.
	Problems []string `json:"problems,omitzero"`
}

// A Warning is one of an alert's, with what the network has said of it.
type Warning struct {
	alert.Warning
	alert.Layout
	Nodes       map[string]NodeStatus `json:"nodes"`
	UnknownTAIs []rrc.TAI             `json:"unknownTrackingAreas,omitzero"`
	// Fault is why the AMF did not take the latest request.
	Fault string `json:"fault,omitzero"`
	// NGAP has the requests, in a dry run.
	NGAP []rrc.Octets `json:"ngap,omitzero"`
}

// A NodeState is what a node has last said of a warning.
type NodeState string

// The states of a node.
const (
	NoAnswer     NodeState = "no answer"
	OnAir        NodeState = "on air"
	NotBroadcast NodeState = "in no cell"
	Stopping     NodeState = "not yet stopped"
	Stopped      NodeState = "stopped"
)

// A NodeStatus has the cells in which a warning is on the air, or was stopped.
type NodeStatus struct {
	State NodeState        `json:"state"`
	At    time.Time        `json:"at,omitzero"`
	Cells []pws.CellReport `json:"cells,omitzero"`
}

func newAlert(plan alert.Plan, now time.Time) *Alert {
	a := &Alert{State: Live, Received: now, Plan: plan}
	for _, w := range plan.Warnings {
		a.Warnings = append(a.Warnings, &Warning{Warning: w, Layout: w.Layout(), Nodes: make(map[string]NodeStatus)})
	}
	a.Plan.Warnings = nil
	return a
}

func (a *Alert) clone() *Alert {
	clone := *a
	clone.Warnings = make([]*Warning, len(a.Warnings))
	for i, w := range a.Warnings {
		clone.Warnings[i] = new(*w)
		clone.Warnings[i].Nodes = maps.Clone(w.Nodes)
	}
	return &clone
}

func (a *Alert) expires() time.Time {
	return slices.MaxFunc(a.Warnings, func(a, b *Warning) int { return a.Expires.Compare(b.Expires) }).Expires
}

// ended returns a copy that has ended, to be stored before it takes a's place.
func (a *Alert) ended(state State, now time.Time) *Alert {
	a = a.clone()
	a.State, a.Ended = state, now
	for _, w := range a.Warnings {
		for name, status := range w.Nodes {
			if status.State == OnAir || status.State == NoAnswer {
				status.State = Stopping
				w.Nodes[name] = status
			}
		}
	}
	return a
}

func (a *Alert) isWaiting() bool {
	return slices.ContainsFunc(a.Warnings, func(w *Warning) bool { return w.has(NoAnswer) || w.has(Stopping) })
}

func (w *Warning) has(state NodeState) bool {
	for _, status := range w.Nodes {
		if status.State == state {
			return true
		}
	}
	return false
}

// liveProblems takes it amiss that a node has no cell only where all of its cells were meant.
func (w *Warning) liveProblems() (problems []string) {
	onAir := make(map[rrc.CGI]bool)
	for _, name := range slices.Sorted(maps.Keys(w.Nodes)) {
		status := w.Nodes[name]
		if status.State == NoAnswer || status.State == NotBroadcast && w.Cells == nil {
			problems = append(problems, fmt.Sprintf("%s: %s", name, status.State))
		}
		for _, cell := range status.Cells {
			onAir[cell.CGI] = onAir[cell.CGI] || status.State == OnAir
		}
	}
	for _, cell := range w.Cells {
		if !onAir[cell] {
			problems = append(problems, fmt.Sprintf("%s does not broadcast it", cell))
		}
	}
	for _, tai := range w.UnknownTAIs {
		problems = append(problems, fmt.Sprintf("no node serves %s", tai))
	}
	if !w.has(OnAir) {
		problems = append(problems, "it is on the air nowhere")
	}
	return problems
}

func (w *Warning) endedProblems() (problems []string) {
	for _, name := range slices.Sorted(maps.Keys(w.Nodes)) {
		if w.Nodes[name].State == Stopping {
			problems = append(problems, fmt.Sprintf("%s: %s", name, Stopping))
		}
	}
	return problems
}
