package cbc

import (
	"maps"
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A State is where an alert is in its life.
type State string

// An alert starts as Live. The other states are final.
const (
	Live      State = "live"
	Cancelled State = "cancelled"
	Replaced  State = "replaced"
	Expired   State = "expired"
)

// noAlert stands for the absence of an alert, as ids start at 1.
const noAlert uint64 = 0

// An Alert is a request that the CBC has accepted. Its JSON is both what is stored
// and what the API shows.
type Alert struct {
	ID       uint64    `json:"id"`
	State    State     `json:"state"`
	Received time.Time `json:"received"`
	Ended    time.Time `json:"ended,omitzero"`
	alert.Plan
	// Warnings has the plan's warnings with their status. Plan.Warnings is nil.
	Warnings []*Warning `json:"warnings"`
	// Fingerprint is equal for text alerts with the same content.
	Fingerprint string `json:"fingerprint,omitzero"`
	// Problems says where the broadcast does not match State. It is worked out for each answer, and never stored.
	Problems []string `json:"problems,omitzero"`
}

// A Warning is one warning message of an alert, with what the network has reported of it.
type Warning struct {
	alert.Warning
	alert.Layout
	// Nodes has the status at each node, by the node's name.
	Nodes map[string]NodeStatus `json:"nodes"`
	// UnknownTAIs has the tracking areas that, by the AMF's word, no node serves.
	UnknownTAIs []rrc.TAI `json:"unknownTrackingAreas,omitzero"`
	// Fault is why the AMF did not take the latest request.
	Fault string `json:"fault,omitzero"`
	// NGAP has the Write-Replace Warning Requests. Only a dry run fills it in.
	NGAP []rrc.Octets `json:"ngap,omitzero"`
}

// A NodeState is what is known of a warning at one node.
type NodeState string

// The first three states are those of a live warning, and the last two follow its end.
const (
	NoAnswer     NodeState = "no answer"
	OnAir        NodeState = "on air"
	NotBroadcast NodeState = "in no cell"
	Stopping     NodeState = "not yet stopped"
	Stopped      NodeState = "stopped"
)

// A NodeStatus is the state of a warning at one node.
type NodeStatus struct {
	State NodeState `json:"state"`
	// At is when the node last reported on the warning.
	At time.Time `json:"at,omitzero"`
	// Cells has the cells in which the warning is on the air, or was stopped.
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

// clone returns a copy whose state and node statuses can be changed on their own.
func (a *Alert) clone() *Alert {
	clone := *a
	clone.Warnings = make([]*Warning, len(a.Warnings))
	for i, w := range a.Warnings {
		clone.Warnings[i] = new(*w)
		clone.Warnings[i].Nodes = maps.Clone(w.Nodes)
	}
	return &clone
}

// ended returns a copy in a final state, in which each node that may be
// broadcasting the alert has yet to stop.
func (a *Alert) ended(state State, now time.Time) *Alert {
	ended := a.clone()
	ended.State = state
	ended.Ended = now
	for _, w := range ended.Warnings {
		for name, status := range w.Nodes {
			if status.State == OnAir || status.State == NoAnswer {
				status.State = Stopping
				w.Nodes[name] = status
			}
		}
	}
	return ended
}

// expires returns when the last of the alert's warnings expires.
func (a *Alert) expires() time.Time {
	last := slices.MaxFunc(a.Warnings, func(v, w *Warning) int { return v.Expires.Compare(w.Expires) })
	return last.Expires
}

// wantsOnAir reports whether one of the alert's warnings should be on the air.
func (a *Alert) wantsOnAir(w *Warning, now time.Time) bool {
	return a.State == Live && now.Before(w.Expires)
}

// warning returns the alert's warning with that identifier and serial number, or nil.
func (a *Alert) warning(key cbs.Key) *Warning {
	for _, w := range a.Warnings {
		if w.Key == key {
			return w
		}
	}
	return nil
}

// awaitsAnswer reports whether a node has yet to answer a request or a cancel.
func (a *Alert) awaitsAnswer() bool {
	for _, w := range a.Warnings {
		if w.hasNodeIn(NoAnswer) || w.hasNodeIn(Stopping) {
			return true
		}
	}
	return false
}

// hasProblems is false for a nil alert.
func (a *Alert) hasProblems() bool {
	return a != nil && len(a.Problems) > 0
}

func (w *Warning) hasNodeIn(state NodeState) bool {
	for _, status := range w.Nodes {
		if status.State == state {
			return true
		}
	}
	return false
}
