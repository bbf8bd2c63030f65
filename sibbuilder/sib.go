package sibbuilder

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/rrc"
)

const typeSIB2 rrc.SIBType = 2

// A SIB is an ordinary SIB of the host's: any but SIB1 and the warning SIBs.
type SIB struct {
	Type rrc.SIBType
	// Bytes is the SIB's own UPER encoding.
	Bytes []byte
	// Periodicity defaults to 32 frames. It, AreaScope and OnDemand are not read
	// for a SIB that the host's SIB1 schedules.
	Periodicity rrc.Frames
	// AreaScope makes the SIB valid in every cell with the same systemInformationAreaID.
	AreaScope bool
	// OnDemand keeps the SIB off the air until a UE asks for it.
	OnDemand bool
	// ValueTag is for cells that share a SIB by AreaScope, and so have to agree
	// on its tag. If it is absent, the tag goes up by one with each change.
	ValueTag rrc.Optional[int]
}

// changedLayout returns a new layout: the old one without the SIBs in remove, and
// with those in set added or replaced.
func (c *Config) changedLayout(old layout, set []SIB, remove []rrc.SIBType) (layout, error) {
	if c.isLTE() {
		return layout{}, errLTE
	}

	messages, err := removeSIBs(cloneMessages(old.messages), remove)
	if err != nil {
		return layout{}, err
	}
	for _, sib := range set {
		if err := c.checkSIB(sib); err != nil {
			return layout{}, err
		}
		messages = setSIB(messages, sib)
	}
	if needsFirstList(messages) {
		messages = setSIB(messages, SIB{Type: typeSIB2, Bytes: rrc.MinimalSIB2()})
	}
	next, err := c.newLayout(messages)
	next.trackingAreas = old.trackingAreas
	return next, err
}

func (c *Config) checkSIB(sib SIB) error {
	switch {
	case sib.Type < typeSIB2 || sib.Type.IsWarning():
		return fmt.Errorf("%w: %s cannot be handed over as bytes", ErrSchedule, sib.Type)
	case len(sib.Bytes) == 0:
		return fmt.Errorf("%w: %s is empty", ErrSchedule, sib.Type)
	case sib.AreaScope && !c.AreaID.Present:
		return fmt.Errorf("%w: %s has area scope, and the cell has no systemInformationAreaID", ErrSchedule, sib.Type)
	default:
		return nil
	}
}

func cloneMessages(messages []siMessage) []siMessage {
	clones := slices.Clone(messages)
	for i := range clones {
		clones[i].sibs = slices.Clone(clones[i].sibs)
	}
	return clones
}

// removeSIBs takes SIBs out of their messages, and drops each message that ends up empty.
func removeSIBs(messages []siMessage, remove []rrc.SIBType) ([]siMessage, error) {
	for _, sib := range remove {
		message, _ := findSIB(messages, sib)
		if message == nil {
			return nil, fmt.Errorf("%w: %s", ErrNoSuchSIB, sib)
		}
		message.sibs = slices.DeleteFunc(message.sibs, func(entry sibEntry) bool { return entry.Type == sib })
	}
	return slices.DeleteFunc(messages, func(message siMessage) bool { return len(message.sibs) == 0 }), nil
}

// setSIB replaces a SIB in its message, or gives a new SIB a message of its own.
func setSIB(messages []siMessage, sib SIB) []siMessage {
	message, entry := findSIB(messages, sib.Type)
	if message == nil {
		messages = append(messages, siMessage{sibs: make([]sibEntry, 1), inList2: sib.Type.InList2()})
		message = &messages[len(messages)-1]
		entry = &message.sibs[0]
		entry.Type = sib.Type
	}

	if !message.fromHost {
		message.periodicity = cmp.Or(sib.Periodicity, defaultPeriodicity)
		message.onDemand = sib.OnDemand
		entry.AreaScope = sib.AreaScope
	}
	entry.content = bytes.Clone(sib.Bytes)
	entry.fixedTag = sib.ValueTag.Present
	// Unless the host has fixed it, ordinarySI.activate has the last word on the tag.
	entry.ValueTag = cmp.Or(sib.ValueTag, entry.ValueTag, rrc.Some(0))
	return messages
}

// needsFirstList reports whether something was added to schedulingInfoList2 while
// schedulingInfoList is empty. The second list takes its window length from
// si-SchedulingInfo, which cannot be sent without an entry.
func needsFirstList(messages []siMessage) bool {
	addedToList2 := false
	for _, message := range messages {
		if !message.inList2 {
			return false
		}
		if !message.fromHost {
			addedToList2 = true
		}
	}
	return addedToList2
}
