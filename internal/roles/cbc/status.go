package cbc

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/nrcast/nrcast/rrc"
)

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
	bucket := alertsBucket
	if onlyOpen {
		bucket = openBucket
	}
	return c.snapshots(func(t tx) []uint64 { return t.newestIDs(bucket, before, limit) })
}

func (c *CBC) getAll(ids []uint64) ([]*Alert, error) {
	return c.snapshots(func(tx) []uint64 { return ids })
}

// snapshots returns a snapshot of each alert that chooseIDs names, all taken at one moment.
func (c *CBC) snapshots(chooseIDs func(tx) []uint64) ([]*Alert, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	var list []*Alert
	err := c.store.view(func(t tx) error {
		for _, id := range chooseIDs(t) {
			a, err := c.load(t, id)
			if err != nil {
				return err
			}
			list = append(list, c.snapshot(a))
		}
		return nil
	})
	return list, err
}

// snapshot returns a copy of an alert as the API shows it, with Problems filled in.
func (c *CBC) snapshot(original *Alert) *Alert {
	a := original.clone()
	now := c.config.Now()
	// A node answers at every refresh, so an answer that has outlived two no longer counts.
	staleBefore := now.Add(-2*c.config.Refresh - answerWait)

	for _, w := range a.Warnings {
		if a.wantsOnAir(w, now) {
			w.dropAnswersBefore(staleBefore)
		}
		for _, problem := range c.problemsOf(a, w, now) {
			a.Problems = append(a.Problems, fmt.Sprintf("%s: %s", w.Key, problem))
		}
	}
	return a
}

func (w *Warning) dropAnswersBefore(limit time.Time) {
	for name, status := range w.Nodes {
		if status.At.Before(limit) {
			w.Nodes[name] = NodeStatus{State: NoAnswer, At: status.At}
		}
	}
}

// problemsOf says what keeps one warning of an alert from being on or off the air as it should.
func (c *CBC) problemsOf(a *Alert, w *Warning, now time.Time) []string {
	var problems []string
	switch {
	case !a.wantsOnAir(w, now):
		problems = w.stopProblems()
	case c.isDisplaced(a, w):
		problems = []string{"a newer ETWS alert has its place, as a cell carries one"}
	default:
		problems = w.broadcastProblems()
	}

	if isOpen := a.State == Live || c.open[a.ID] != nil; isOpen && w.Fault != "" {
		problems = append(problems, w.Fault)
	}
	return problems
}

// isDisplaced reports whether a newer live ETWS alert may share a cell with an ETWS
// warning. A cell broadcasts only one, so the older is left out of the refresh, or
// the two would keep replacing each other. The caller holds c.mu.
func (c *CBC) isDisplaced(a *Alert, w *Warning) bool {
	if !w.ID.IsETWS() {
		return false
	}
	for _, other := range c.open {
		if other.ID <= a.ID || other.State != Live {
			continue
		}
		if newer := other.Warnings[0]; newer.ID.IsETWS() && newer.MayShareCells(&w.Warning) {
			return true
		}
	}
	return false
}

// broadcastProblems lists where a warning should be on the air, and is not known to be.
func (w *Warning) broadcastProblems() []string {
	var problems []string
	for _, name := range w.nodeNames() {
		state := w.Nodes[name].State
		// A list of cells is sent to every node, so a node that has none of them is not at fault.
		if state == NoAnswer || (state == NotBroadcast && w.Cells == nil) {
			problems = append(problems, fmt.Sprintf("%s: %s", name, state))
		}
	}

	onAir := w.cellsOnAir()
	for _, cell := range w.Cells {
		if !onAir[cell] {
			problems = append(problems, fmt.Sprintf("%s does not broadcast it", cell))
		}
	}
	for _, tai := range w.UnknownTAIs {
		problems = append(problems, fmt.Sprintf("no node serves %s", tai))
	}
	if !w.hasNodeIn(OnAir) {
		problems = append(problems, "it is on the air nowhere")
	}
	return problems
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

// stopProblems lists the nodes that have yet to confirm that a warning has stopped.
func (w *Warning) stopProblems() []string {
	var problems []string
	for _, name := range w.nodeNames() {
		if w.Nodes[name].State == Stopping {
			problems = append(problems, fmt.Sprintf("%s: %s", name, Stopping))
		}
	}
	return problems
}

func (w *Warning) nodeNames() []string {
	return slices.Sorted(maps.Keys(w.Nodes))
}
