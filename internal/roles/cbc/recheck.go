package cbc

import (
	"fmt"
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc/delivery"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// This file has the geo-fencing triggers sent, and says how they fare. The caller of each method holds c.mu.

// A Trigger is the geo-fencing trigger that names a live warning in this recheck period. It is never stored.
type Trigger struct {
	cbs.Key
	At time.Time `json:"at"`
	// Cells is how many cells have confirmed it.
	Cells int `json:"confirmedCells"`
	// NGAP has the Write-Replace Warning Requests. Only a dry run fills it in.
	NGAP []rrc.Octets `json:"ngap,omitzero"`
}

// beginTrigger brings the wanted triggers up to date with the clock.
func (c *CBC) beginTrigger(now time.Time) {
	served := c.rechecks.Begin(now)
	for _, r := range served {
		c.judgePrevious(r, now)
	}
	if hasPruned := c.rechecks.Prune(c.known.Nodes, now); hasPruned || served != nil {
		c.noteWanted()
	}
}

// judgePrevious notes where the trigger that has just ended has failed. Once it is cancelled, the nodes' records
// no longer show that.
func (c *CBC) judgePrevious(r *delivery.Recheck, now time.Time) {
	wanted := c.wanted.Find(r.Key())
	w := c.open[wanted.Alert].warning(r.Key())
	var failures []string
	if r.Previous != nil && !r.Previous.Ended {
		failures = c.triggerFailures(wanted, r.Previous, now)
	}
	if failures != nil && w.triggerFailures == nil {
		c.Log.WithField("alert", wanted.Alert).Warnf("%s: %s", w.Key, failures[0])
	}
	w.triggerFailures = failures
}

// triggerFailures lists the nodes at which a cell broadcasts a warning, and has not confirmed its trigger. Nodes
// without the warning are left out, as they are reported already.
func (c *CBC) triggerFailures(w, trigger *delivery.Warning, now time.Time) []string {
	var failures []string
	for _, node := range c.known.Nodes {
		if own, _ := node.Status(c.wanted, w, now); own.State != OnAir {
			continue
		}
		if fault := node.TriggerFault(w.Key, trigger.Key); fault != "" {
			failures = append(failures, fmt.Sprintf("its trigger has failed at %s: %s", node.Label, fault))
		}
	}
	return failures
}

// describeRecheck sets the Trigger of a live warning, and returns what is wrong with its triggers.
func (c *CBC) describeRecheck(w *Warning, now time.Time) []string {
	r := c.rechecks.Of(w.Key)
	if r == nil || !now.Before(w.Expires) {
		return nil
	}
	var problems []string
	if r.IsStarved(now) {
		problems = append(problems, fmt.Sprintf("its triggers are late, as all alerts together have a serial number "+
			"for one in %v; recheck fewer areas, or less often", alert.MinRecheck))
	}
	if r.Latest == nil {
		return problems
	}

	shown := &Trigger{Key: r.Latest.Key, At: r.Latest.Received}
	if r.Latest.IsLive(now) {
		w.Trigger = shown
	}
	for _, node := range c.known.Nodes {
		shown.Cells += node.ConfirmedCells(r.Latest.Key)
		if r.Previous != nil && !r.Previous.Ended && node.HasCutShort(c.wanted, r.Previous.Key) {
			problems = append(problems, fmt.Sprintf(
				"its trigger has failed at %s: a cell has not broadcast it within the recheck period", node.Label))
		}
	}
	// The answers to a new trigger may be under way, so the failures of the one before are reported.
	if !r.Latest.IsLive(now) || now.Sub(r.Latest.Received) < answerWait {
		return append(problems, w.triggerFailures...)
	}
	return append(problems, c.triggerFailures(c.wanted.Find(w.Key), r.Latest, now)...)
}

// giveUpTrigger is for a trigger whose serial number another CBC is using. The next one takes its place.
func (c *CBC) giveUpTrigger(trigger *delivery.Warning) {
	trigger.EndEarly(c.now())
	for _, node := range c.known.Nodes {
		node.Drop(trigger.Key)
	}
	c.replan(c.known.Nodes...)
}

// addFirstTriggers shows in a dry run the triggers that follow an alert, with serial numbers from 1.
func (a *Alert) addFirstTriggers() error {
	left := slices.DeleteFunc(slices.Clone(a.Warnings), func(w *Warning) bool {
		return w.Recheck() == 0 || !w.HasTimeForTrigger(a.firstTriggerOf(w))
	})
	for n := 1; len(left) > 0; n++ {
		first := left[0]
		shown := &Trigger{At: a.firstTriggerOf(first)}
		var named []*alert.Warning
		for _, w := range left {
			startsWithFirst := w.Effective.Equal(first.Effective)
			if startsWithFirst && first.CanShareTrigger(&w.Warning) && len(named) < cbs.MaxTriggerKeys {
				named = append(named, &w.Warning)
				w.Trigger = shown
			}
		}
		left = slices.DeleteFunc(left, func(w *Warning) bool { return w.Trigger != nil })

		trigger := alert.NewTrigger(n, named, shown.At)
		transfers, err := trigger.Starts(shown.At)
		if err != nil {
			return err
		}
		shown.Key = trigger.Key
		shown.NGAP = distinctPDUs(transfers)
	}
	return nil
}

func (a *Alert) firstTriggerOf(w *Warning) time.Time {
	return w.FirstBroadcast(a.Received).Add(w.Recheck())
}
