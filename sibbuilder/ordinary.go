package sibbuilder

import (
	"bytes"
	"hash/crc32"
	"maps"
	"slices"

	"github.com/nrcast/nrcast/rrc"
)

// ordinarySI is the layout on the air with its value tags, and the layouts that wait
// for a boundary of the modification period (TS 38.331 §5.2.2.2.2).
type ordinarySI struct {
	current  layout
	pending  []pendingLayout // earliest first
	lastTags map[int]int     // the latest value tag by SIB number, also of removed SIBs
	active   bool            // a layout has been put on the air
	// historyLost says that UEs may hold tags that lastTags does not have.
	historyLost bool
	// requestsEnd is when the last requested on-demand message goes off the air.
	requestsEnd rrc.Slot
}

// A pendingLayout is a layout and the slot from which it is on the air.
type pendingLayout struct {
	at rrc.Slot
	layout
}

// latest returns the layout that the cell has once all pending changes are through.
func (o *ordinarySI) latest(now rrc.Slot) pendingLayout {
	if len(o.pending) > 0 {
		return o.pending[len(o.pending)-1]
	}
	return pendingLayout{at: now, layout: o.current}
}

// update begins a SIB1 period, and reports whether SIB1 may have to change.
func (o *ordinarySI) update(now rrc.Slot) bool {
	if !o.active {
		o.activate(o.current)
	}
	if len(o.pending) > 0 && o.pending[0].at <= now {
		o.activate(o.pending[0].layout)
		o.pending = o.pending[1:]
		return true
	}
	// While a request runs, si-BroadcastStatus may change with any SIB1.
	return now <= o.requestsEnd
}

// activate puts a layout on the air, with a new value tag for each SIB that has changed.
func (o *ordinarySI) activate(next layout) {
	var onAir []siMessage
	if o.active {
		onAir = o.current.messages
	}

	for i := range next.messages {
		message := &next.messages[i]
		message.sent = false
		for j := range message.sibs {
			sib := &message.sibs[j]
			oldMessage, oldSIB := findSIB(onAir, sib.Type)
			if oldMessage != nil {
				message.requestedUntil = oldMessage.requestedUntil
			}
			if sib.content != nil {
				o.assignTag(sib, oldSIB)
			}
		}
	}
	o.current = next
	o.active = true
}

// assignTag sets a SIB's value tag. old is the SIB's entry on the air, or nil.
func (o *ordinarySI) assignTag(sib, old *sibEntry) {
	lastTag, taggedBefore := o.lastTags[int(sib.Type)]
	switch {
	case sib.fixedTag:
		// The host's choice stands.
	case old != nil && bytes.Equal(old.content, sib.content) && old.AreaScope == sib.AreaScope:
		sib.ValueTag = old.ValueTag
	case old != nil:
		sib.ValueTag = tagAfter(old.ValueTag.Value)
	case taggedBefore:
		// UEs may hold the SIB from before its removal, or from before a restart.
		sib.ValueTag = tagAfter(lastTag)
	default:
		sib.ValueTag = rrc.Some(o.firstTag(sib.content, sib.ValueTag.Value))
	}

	if o.lastTags == nil {
		o.lastTags = make(map[int]int)
	}
	o.lastTags[int(sib.Type)] = sib.ValueTag.Value
}

// firstTag returns the tag for a SIB that has had none. With the history lost, no tag is
// sure to be free, and none can be left out. Every earlier run has begun with the usual
// one, so a tag that follows from the content is less likely to name another version.
func (o *ordinarySI) firstTag(content []byte, usual int) int {
	if !o.historyLost {
		return usual
	}
	return int(crc32.ChecksumIEEE(content) % rrc.ValueTags)
}

// latestTags returns lastTags as it is once all pending changes are through.
func (o *ordinarySI) latestTags() map[int]int {
	ahead := *o
	ahead.lastTags = maps.Clone(o.lastTags)
	activateCopy := func(next layout) {
		next.messages = cloneMessages(next.messages)
		ahead.activate(next)
	}
	if !o.active {
		activateCopy(o.current)
	}
	for _, pending := range o.pending {
		activateCopy(pending.layout)
	}
	return ahead.lastTags
}

// tagAfter counts modulo 32. The mask also brings any number from a stored history into range.
func tagAfter(tag int) rrc.Optional[int] { return rrc.Some((tag + 1) & (rrc.ValueTags - 1)) }

// announcesChange reports whether a change takes effect at the end of this
// modification period, so that UEs have to be told.
func (o *ordinarySI) announcesChange(now, modificationPeriod rrc.Slot) bool {
	return len(o.pending) > 0 && now >= o.pending[0].at-modificationPeriod
}

// delivered reports whether no change is pending, and every message that is always
// broadcast has gone out.
func (o *ordinarySI) delivered() bool {
	unsent := func(message siMessage) bool { return message.encoded != nil && !message.onDemand && !message.sent }
	return len(o.pending) == 0 && !slices.ContainsFunc(o.current.messages, unsent)
}
