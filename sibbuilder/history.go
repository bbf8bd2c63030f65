package sibbuilder

import (
	"maps"
	"slices"
	"time"

	"github.com/nrcast/nrcast/rrc"
)

// A TagHistory is what a cell has to remember across a restart, so that it does
// not give new warnings a value tag that UEs still hold.
//
// It is true only until the cell next transmits. A host that cannot be sure it
// has the last one, as after a crash, has to set Lost.
type TagHistory struct {
	// Lost keeps tags off the warning SIBs for one validity time.
	Lost bool `json:"lost,omitzero"`
	// Held says, for SIB6, SIB7 and SIB8 and by tag, how much longer a UE may
	// hold it. After a restart that time counts from the new start.
	Held [3][]time.Duration `json:"held"`
	// Ordinary has the latest tag of each other SIB, by its number.
	Ordinary map[int]int `json:"ordinary,omitzero"`
}

// History returns the tags that UEs may hold.
func (b *Builder) History(now rrc.Slot) TagHistory {
	if !b.started && b.config.History != nil {
		return *b.config.History
	}
	history := TagHistory{Ordinary: maps.Clone(b.ordinary.tags)}
	for i, sib := range b.warnings.sibs {
		for _, use := range sib.tags.used {
			history.Held[i] = append(history.Held[i], b.config.SubcarrierSpacing.Duration(max(0, use.heldUntil-now)))
		}
	}
	return history
}

func (b *Builder) restoreHistory(now rrc.Slot) {
	history := b.config.History
	if history == nil {
		return
	}
	b.ordinary.tags = maps.Clone(history.Ordinary)
	for i, held := range history.Held {
		if history.Lost {
			held = slices.Repeat([]time.Duration{b.config.PWSValidityTime.Duration()}, rrc.ValueTags)
		}
		tags := &b.warnings.sibs[i].tags
		for _, left := range held[:min(len(held), rrc.ValueTags)] {
			tags.used = append(tags.used, tagUse{heldUntil: now + b.config.SubcarrierSpacing.Slots(left)})
		}
	}
}
