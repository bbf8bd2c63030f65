package cbc

import (
	"cmp"
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/roles/cbc/delivery"
)

// This file starts and ends alerts by the clock. Neither has to wait for the disk, as the
// clock says the same after a restart. The caller of each method of CBC holds c.mu.

// advance starts the warnings whose time has come, and ends the alerts whose time is up.
func (c *CBC) advance(now time.Time) {
	if c.nextChange.IsZero() || now.Before(c.nextChange) {
		return
	}
	hasStarted := c.startDue(now)
	for id, a := range c.open {
		if !a.hasEnded() && !now.Before(a.expires()) {
			c.open[id] = a.ended(Expired, a.expires())
			c.dirty[id] = true
		}
	}
	c.noteWanted()
	if hasStarted {
		c.flush(now)
	}
}

// startDue starts the warnings whose time has come, and reports whether there were any. One whose
// whole time has passed while the CBC was down never starts, and so replaces nothing.
func (c *CBC) startDue(now time.Time) (hasStarted bool) {
	isDue := func(w *Warning) bool { return w.NotStarted && !now.Before(w.Effective) && now.Before(w.Expires) }
	for _, before := range c.standing() {
		if !slices.ContainsFunc(before.Warnings, isDue) {
			continue
		}
		a := before.clone()
		a.State = Live
		for _, w := range a.Warnings {
			if isDue(w) {
				w.NotStarted = false
			}
		}
		c.keep(a)
		c.dirty[a.ID] = true
		c.endReplaced(a)
		hasStarted = true
	}
	return hasStarted
}

// endReplaced ends the alerts that have stayed on the air until a scheduled one starts.
func (c *CBC) endReplaced(a *Alert) {
	for _, id := range c.replacedAtStart(a) {
		replaced := c.open[id].ended(Replaced, a.starts())
		replaced.isUnstored = true // so that it is stored together with the start
		c.keep(replaced)
	}
}

// replacedAtStart returns the alerts that a scheduled one replaces, and that do not end before it starts.
func (c *CBC) replacedAtStart(a *Alert) []uint64 {
	return slices.DeleteFunc(slices.Clone(a.Replaces), func(id uint64) bool {
		old := c.open[id]
		return old == nil || old.hasEnded() || !a.starts().Before(old.expires())
	})
}

// starts returns when the first of the alert's warnings goes on the air.
func (a *Alert) starts() time.Time {
	var times []time.Time
	for _, w := range a.Warnings {
		times = append(times, w.FirstBroadcast(a.Received))
	}
	return slices.MinFunc(times, time.Time.Compare)
}

// findNextChange returns when a warning is next to start or an alert to expire, or zero for never.
func (c *CBC) findNextChange(now time.Time) time.Time {
	var times []time.Time
	for _, a := range c.standing() {
		times = append(times, a.expires())
		for _, w := range a.Warnings {
			if w.NotStarted && now.Before(w.Expires) {
				times = append(times, w.Effective)
			}
		}
	}
	if times == nil {
		return time.Time{}
	}
	return slices.MinFunc(times, time.Time.Compare)
}

// startedWarnings returns those of the open alerts, in the order in which they have started.
// A warning that has not is kept from delivery altogether.
func (c *CBC) startedWarnings() []*delivery.Warning {
	c.rankNewlyStarted()
	var warnings []*delivery.Warning
	for _, a := range c.open {
		for _, w := range a.Warnings {
			if !w.NotStarted {
				warnings = append(warnings, a.wanted(w))
			}
		}
	}
	slices.SortFunc(warnings, func(v, w *delivery.Warning) int { return cmp.Compare(v.Rank, w.Rank) })
	return warnings
}

// rankNewlyStarted gives each warning that has started since the last call its [delivery.Warning.Rank]. Ranks are
// not stored, so after a restart all are ranked again by their start times.
func (c *CBC) rankNewlyStarted() {
	type start struct {
		warning *Warning
		at      time.Time
	}
	var starts []start
	var received time.Time // never goes back, so that ids keep their order if the clock has done so
	for _, a := range c.openAlerts() {
		if a.Received.After(received) {
			received = a.Received
		}
		for _, w := range a.Warnings {
			if !w.NotStarted && w.rank == 0 {
				starts = append(starts, start{warning: w, at: w.FirstBroadcast(received)})
			}
		}
	}

	slices.SortStableFunc(starts, func(a, b start) int { return a.at.Compare(b.at) })
	for _, s := range starts {
		c.lastRank++
		s.warning.rank = c.lastRank
	}
}
