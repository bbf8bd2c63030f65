package cbc

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc/delivery"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A State is where an alert is in its life.
type State string

// An alert is Scheduled until its first warning starts, and then Live. The other states are final.
const (
	Scheduled State = "scheduled"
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
	// Replaces has the alerts that end when this one starts. It also has those that had ended and were still on
	// the air when this one came, as a command about this alert reports on them too.
	Replaces []uint64 `json:"replaces,omitzero"`
	// WillReplace has those of Replaces that stay live until a scheduled alert starts. It is never stored.
	WillReplace []uint64 `json:"willReplace,omitzero"`
	// Fingerprint is equal for text alerts with the same content.
	Fingerprint string `json:"fingerprint,omitzero"`
	// Problems says where the broadcast does not match State. It is worked out for each answer, and never stored.
	Problems []string `json:"problems,omitzero"`

	isInherited bool // whether it was read from the store at a restart
	isUnstored  bool // whether it has ended, and the store still has it as live
	// hasUnstoredAnswers says that a node has answered since the statuses were stored.
	hasUnstoredAnswers bool
}

// A Warning is one warning message of an alert, with what the network has reported of it.
type Warning struct {
	alert.Warning
	alert.Layout
	// NotStarted says that it waits for its Effective time, or that its alert has ended before that.
	NotStarted bool `json:"notStarted,omitzero"`
	// Nodes has the status at each node, by the node's name. In memory, the nodes have them.
	Nodes map[string]NodeStatus `json:"nodes"`
	// UnknownTAIs has the tracking areas that, by the AMF's word, no node serves.
	UnknownTAIs []rrc.TAI `json:"unknownTrackingAreas,omitzero"`
	// Fault is why the AMF does not take requests.
	Fault string `json:"fault,omitzero"`
	// NGAP has the Write-Replace Warning Requests. Only a dry run fills it in.
	NGAP []rrc.Octets `json:"ngap,omitzero"`
	// Trigger is nil unless the warning has one at present. In a dry run it is the first.
	Trigger *Trigger `json:"trigger,omitzero"`

	rank            uint64 // see [delivery.Warning.Rank]; 0 until it is first wanted
	hasReachedNode  bool
	refusedCopies   []string // notes on the requests for ng-eNBs that the AMF has not taken
	triggerFailures []string // where the trigger before the latest has failed
}

type (
	// A NodeState is what is known of a warning at one node.
	NodeState = delivery.State
	// A NodeStatus is the state of a warning at one node, with its cells.
	NodeStatus = delivery.Status
)

// The states of a warning at a node.
const (
	NoAnswer     = delivery.NoAnswer
	OnAir        = delivery.OnAir
	NotBroadcast = delivery.NotBroadcast
	Displaced    = delivery.Displaced
	NotConnected = delivery.NotConnected
	Stopping     = delivery.Stopping
	Stopped      = delivery.Stopped
	Accepted     = delivery.Accepted
	Waiting      = delivery.Waiting
	HeldBack     = delivery.HeldBack

	WaitingForBeam = delivery.WaitingForBeam
)

func newAlert(plan alert.Plan, now time.Time) *Alert {
	a := &Alert{State: Scheduled, Received: now, Plan: plan}
	for _, planned := range plan.Warnings {
		w := &Warning{Warning: planned, Layout: planned.Layout(), Nodes: make(map[string]NodeStatus)}
		w.NotStarted = !w.Effective.IsZero()
		if !w.NotStarted {
			a.State = Live
		}
		a.Warnings = append(a.Warnings, w)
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

// addNotes adds the notes that the alert lacks. It copies the list, which a clone shares with its original.
func (a *Alert) addNotes(notes []string) {
	for _, note := range notes {
		if !slices.Contains(a.Notes, note) {
			a.Notes = append(slices.Clip(a.Notes), note)
		}
	}
}

// hasEnded reports whether the alert is in a final state.
func (a *Alert) hasEnded() bool { return a.State != Scheduled && a.State != Live }

// ended returns a copy in a final state.
func (a *Alert) ended(state State, now time.Time) *Alert {
	ended := a.clone()
	ended.State = state
	ended.Ended = now
	return ended
}

// wanted returns one of the alert's warnings as delivery needs it.
func (a *Alert) wanted(w *Warning) *delivery.Warning {
	return &delivery.Warning{
		Warning:   &w.Warning,
		Alert:     a.ID,
		Rank:      w.rank,
		Received:  w.FirstBroadcast(a.Received),
		Ended:     a.hasEnded(),
		Rehearsal: a.Rehearsal,
	}
}

// mayBeCountedBy reports whether a node with that id was sent the alert, and could still be working through its
// count of broadcasts if it had missed the cancel.
func (a *Alert) mayBeCountedBy(globalID string, now time.Time) bool {
	hasID := func(label string) bool { return strings.HasPrefix(label, globalID) }
	return slices.ContainsFunc(a.Warnings, func(w *Warning) bool {
		return now.Before(a.wanted(w).CountedOut()) && slices.ContainsFunc(w.nodeNames(), hasID)
	})
}

// expires returns when the last of the alert's warnings expires.
func (a *Alert) expires() time.Time {
	last := slices.MaxFunc(a.Warnings, func(v, w *Warning) int { return v.Expires.Compare(w.Expires) })
	return last.Expires
}

// wantsOnAir reports whether one of the alert's warnings should be on the air.
func (a *Alert) wantsOnAir(w *Warning, now time.Time) bool {
	return a.State == Live && !w.NotStarted && now.Before(w.Expires)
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

// hasProblems reports whether the air differs from what the alert asks for. It is false for a nil alert.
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
