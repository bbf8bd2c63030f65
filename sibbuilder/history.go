package sibbuilder

import (
	"maps"
	"slices"
	"time"

	"github.com/nrcast/nrcast/rrc"
)

// A TagHistory is what a cell has to remember across a restart, so that it does
// not give new warnings a value tag that UEs still hold. It can be stored as JSON.
//
// It goes out of date as the cell runs on; see [Planner.History] and
// [Builder.History]. A host that cannot be sure it has the last one has to set Lost.
// Ordinary and SIB27 count even then, and stay true until the next change is announced.
type TagHistory struct {
	// Lost keeps tags off the warning SIBs for one validity time.
	Lost bool `json:"lost,omitzero"`
	// Held says, for SIB6, SIB7 and SIB8 and by tag, how much longer a UE may
	// hold it. After a restart that time counts from the new start.
	Held [3][]time.Duration `json:"held"`
	// Ordinary has the latest tag of each other SIB, by its number. That includes
	// the tags of changes which are announced, and not yet on the air.
	Ordinary map[int]int `json:"ordinary,omitzero"`
	// SIB27 has the tags under which UEs may hold that SIB of a satellite's cell, the oldest first.
	SIB27 []int `json:"sib27,omitzero"`
}

func (h TagHistory) clone() TagHistory {
	h.Ordinary = maps.Clone(h.Ordinary)
	h.SIB27 = slices.Clone(h.SIB27)
	for i, held := range h.Held {
		h.Held[i] = slices.Clone(held)
	}
	return h
}

// history returns the tags that UEs may hold. A cell that has not started passes on
// the history that it was given.
func (c *cellSI) history(now rrc.Slot) TagHistory {
	if !c.started && c.config.History != nil {
		return c.config.History.clone()
	}

	history := TagHistory{Ordinary: c.ordinary.latestTags()}
	for i, tags := range c.entries.tags {
		for _, use := range tags.used {
			slotsLeft := max(0, use.heldUntil-now)
			history.Held[i] = append(history.Held[i], c.config.SubcarrierSpacing.Duration(slotsLeft))
		}
	}
	return history
}

// restoreHistory marks the tags of a history as held, counting from now.
func (c *cellSI) restoreHistory(now rrc.Slot, history *TagHistory) {
	c.ordinary.lastTags = maps.Clone(history.Ordinary)
	c.ordinary.historyLost = history.Lost

	for i, held := range history.Held {
		if history.Lost {
			held = slices.Repeat([]time.Duration{c.config.PWSValidityTime.Duration()}, rrc.ValueTags)
		}
		tags := &c.entries.tags[i]
		for _, timeLeft := range held[:min(len(held), rrc.ValueTags)] {
			heldUntil := now + c.config.SubcarrierSpacing.Slots(timeLeft)
			tags.used = append(tags.used, tagUse{heldUntil: heldUntil})
		}
	}
}
