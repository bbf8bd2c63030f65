package cbc

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/roles/cbc/delivery"
	"github.com/nrcast/nrcast/rrc"
)

// unstoredEnd is the one problem that is not the network's.
const unstoredEnd = "its end is not stored, as the store cannot be written; " +
	"if the server restarts before it is, the alert is live again"

// Get returns one alert, with its problems.
func (c *CBC) Get(id uint64) (*Alert, error) {
	list, err := c.getAll([]uint64{id})
	if err != nil {
		return nil, err
	}
	return list[0], nil
}

// List returns up to limit alerts whose id is below before, the newest first. With
// onlyOpen, it leaves out those that have ended and are off the air.
func (c *CBC) List(before uint64, limit int, onlyOpen bool) ([]*Alert, error) {
	return c.snapshots(func(t tx) []uint64 {
		if !onlyOpen {
			return t.newestIDs(alertsBucket, before, limit)
		}
		now := c.now()
		ids := slices.DeleteFunc(slices.Sorted(maps.Keys(c.open)), func(id uint64) bool {
			return id >= before || c.isOver(c.open[id], now)
		})
		slices.Reverse(ids)
		return ids[:min(limit, len(ids))]
	})
}

func (c *CBC) getAll(ids []uint64) ([]*Alert, error) {
	return c.snapshots(func(tx) []uint64 { return ids })
}

// snapshots returns a snapshot of each alert that chooseIDs names, all taken at one moment.
func (c *CBC) snapshots(chooseIDs func(tx) []uint64) ([]*Alert, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	now := c.now()
	c.advance(now)
	var list []*Alert
	err := c.store.view(func(t tx) error {
		for _, id := range chooseIDs(t) {
			a, err := c.load(t, id)
			if err != nil {
				return err
			}
			list = append(list, c.snapshot(a, now))
		}
		return nil
	})
	return list, err
}

// withStatuses returns a copy of an open alert that has what is known of it at each node.
func (c *CBC) withStatuses(original *Alert, now time.Time) *Alert {
	a := original.clone()
	for _, w := range a.Warnings {
		if w.NotStarted {
			continue
		}
		wanted := c.wanted.Find(w.Key)
		w.Nodes = make(map[string]NodeStatus)
		for _, node := range c.known.Nodes {
			if status, isConcerned := node.Status(c.wanted, wanted, now); isConcerned {
				w.Nodes[node.Label] = status
				if note := node.StoppedNote(); note != "" && status.State == Stopped {
					a.addNotes([]string{note})
				}
			}
		}
	}
	return a
}

// snapshot returns an alert as the API shows it, with Problems filled in. A closed alert has none.
func (c *CBC) snapshot(original *Alert, now time.Time) *Alert {
	if c.open[original.ID] == nil {
		return original
	}
	a := c.withStatuses(original, now)
	if a.State == Scheduled {
		a.WillReplace = c.replacedAtStart(a)
	}
	for _, w := range a.Warnings {
		problems := w.stopProblems()
		if a.wantsOnAir(w, now) {
			c.findUnservedTAIs(w)
			c.withdrawIfSilent(w)
			a.addNotes(w.refusedCopies)
			problems = w.broadcastProblems(c.isNeverReported)
			a.addNotes(w.ocuduNotes())
		}
		a.addNotes(c.simulatorNotes(w, now))
		problems = append(problems, c.describeRecheck(w, now)...)
		if problems != nil {
			problems = append(problems, c.blameAMF(w)...)
		}
		for _, problem := range problems {
			a.Problems = append(a.Problems, fmt.Sprintf("%s: %s", w.Key, problem))
		}
	}
	if a.isUnstored {
		a.Problems = append(a.Problems, unstoredEnd)
	}
	return a
}

// withdrawIfSilent shows confirmed nodes as not answering while the gateway is silent, as they may have lost the
// warning unnoticed.
func (c *CBC) withdrawIfSilent(w *Warning) {
	for name, status := range w.Nodes {
		if c.link.isSilent && (status.IsConfirmed() || status.State == Accepted) {
			w.Nodes[name] = NodeStatus{State: NoAnswer, At: status.At, Fault: "the gateway does not answer"}
		}
	}
}

// findUnservedTAIs sets a warning's UnknownTAIs from the roster. An AMF without a roster names them in its answer
// to a transfer.
func (c *CBC) findUnservedTAIs(w *Warning) {
	if c.link.isBlind {
		return
	}
	w.UnknownTAIs = nil
	if c.link.fault != nil || w.TAIs == nil {
		return
	}
	served := make(map[rrc.TAI]bool)
	for _, node := range c.known.Nodes {
		for _, tai := range node.TAIs {
			served[tai] = served[tai] || node.IsConnected()
		}
	}
	for _, tai := range w.TAIs {
		if !served[tai] {
			w.UnknownTAIs = append(w.UnknownTAIs, tai)
		}
	}
}

// blameAMF sets a warning's Fault, and returns what is wrong with the AMF.
func (c *CBC) blameAMF(w *Warning) []string {
	if c.link.fault != nil {
		w.Fault = notTaken + c.link.fault.Error()
		return []string{w.Fault}
	}
	var problems []string
	if unnamed := c.known.Labelled(delivery.Unnamed); unnamed != nil && unnamed.Fault(w.Key) != "" {
		w.Fault = unnamed.Fault(w.Key)
		problems = append(problems, w.Fault)
	}
	if err := c.link.err(); err != nil {
		problems = append(problems, err.Error())
	}
	return problems
}

// broadcastProblems lists where a warning should be on the air, and is not known to be. isNeverReported picks the
// cells of nodes that name none; their node's state speaks for those.
func (w *Warning) broadcastProblems(isNeverReported func(rrc.CGI) bool) []string {
	var problems []string
	accountedFor := w.cellsOnAir()
	for _, name := range w.nodeNames() {
		status := w.Nodes[name]
		problems = append(problems, w.problemsAt(name, status)...)
		for _, cell := range slices.Concat(status.Displaced, status.Missing, status.Waiting) {
			accountedFor[cell] = true
		}
	}

	for _, cell := range w.Cells {
		if !accountedFor[cell] && !isNeverReported(cell) {
			problems = append(problems, fmt.Sprintf("%s does not broadcast it", cell))
		}
	}
	for _, tai := range w.UnknownTAIs {
		problems = append(problems, fmt.Sprintf("no node serves %s", tai))
	}
	if w.Cells != nil && len(w.Cells) == 0 {
		problems = append(problems, "no cell touches its area any more")
	}
	if !w.hasNodeIn(OnAir) && !w.hasNodeIn(Accepted) && !w.hasNodeIn(WaitingForBeam) {
		problems = append(problems, "it is on the air nowhere")
	}
	return problems
}

// problemsAt lists what keeps a live warning off the air at one node.
func (w *Warning) problemsAt(node string, status NodeStatus) []string {
	var problems []string
	switch state := status.State; {
	case state == Displaced || status.Displaced != nil:
		problems = append(problems, node+": a newer ETWS alert has its place, as a cell carries one")
	case state == Waiting || state == HeldBack || state == Stopping:
		problems = append(problems, describeState(node, status))
	// A list of cells is sent to every node, so a node that has none of them is not at fault.
	case state == NoAnswer || state == NotConnected || (state == NotBroadcast && w.Cells == nil):
		problems = append(problems, describeState(node, status))
	}
	for _, cell := range status.Missing {
		problems = append(problems, fmt.Sprintf("%s does not broadcast it", cell))
	}
	return problems
}

func describeState(node string, status NodeStatus) string {
	text := fmt.Sprintf("%s: %s", node, status.State)
	if status.Fault != "" {
		text += ": " + status.Fault
	}
	if status.State == NotConnected || status.Fault == delivery.FaultAway {
		text += fmt.Sprintf("; if it has left for good: nrcast nodes forget %q", node)
	}
	return text
}

func (w *Warning) cellsOnAir() map[rrc.CGI]bool {
	onAir := make(map[rrc.CGI]bool)
	for _, status := range w.Nodes {
		if status.State != OnAir {
			continue
		}
		for _, cell := range status.Cells {
			onAir[cell.CGI] = true
		}
	}
	return onAir
}

// HasUnstoredEnd reports whether the alert has ended, and a restart would make it live again.
func (a *Alert) HasUnstoredEnd() bool { return slices.Contains(a.Problems, unstoredEnd) }

// HasNetworkProblems reports whether the broadcast is not known to match the alert's state.
func (a *Alert) HasNetworkProblems() bool {
	return slices.ContainsFunc(a.Problems, func(problem string) bool { return problem != unstoredEnd })
}

// WaitsForBeam reports whether the alert is for a mapped cell that no beam covers. It is false for a nil alert.
func (a *Alert) WaitsForBeam() bool {
	return a != nil && slices.ContainsFunc(a.Warnings, (*Warning).waitsForBeam)
}

func (w *Warning) waitsForBeam() bool {
	for _, status := range w.Nodes {
		if status.Waiting != nil {
			return true
		}
	}
	return false
}

// stopProblems lists the nodes that have yet to confirm that a warning has stopped.
func (w *Warning) stopProblems() []string {
	var problems []string
	for _, name := range w.nodeNames() {
		if status := w.Nodes[name]; status.State == Stopping {
			problems = append(problems, describeState(name, status))
		}
	}
	return problems
}

func (w *Warning) nodeNames() []string {
	return slices.Sorted(maps.Keys(w.Nodes))
}
