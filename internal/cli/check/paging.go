package check

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/timetable"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

const (
	// longestCycle is the longest defaultPagingCycle. Every other divides it.
	longestCycle rrc.Frames = 256
	// widestSpacing is the most from one paging frame to the next. Only LTE reaches it.
	widestSpacing rrc.Frames = 32
)

// paging is when a cell has told its phones of a warning.
type paging struct {
	// config is nil while it is unknown.
	config *rrc.PCCHConfig
	// inCapture says that the capture has had paging of any kind from the cell.
	inCapture bool
	// lacksSlots says that some of it could not be placed in the paging cycle.
	lacksSlots bool
	// firstFrame is that of the first paging for a warning, or 0.
	firstFrame int
	etws, cmas indications
}

// indications has the latest indication in each slot of the longest paging cycle.
type indications map[rrc.Slot]time.Duration

// reach is how far the paging for one warning has got.
type reach struct {
	paged bool
	// pagedJustAfter says that the next paging frame after one of its transmissions had an indication.
	pagedJustAfter bool
	// withdrawn says that the next SIB1 after one of its transmissions lacked its SIB.
	withdrawn bool
	// occasions has the slots of the paging occasions that were used, until all have been.
	occasions map[rrc.Slot]bool
	everyone  bool

	// The present broadcast began at began, and is served by the paging since pagedFrom.
	began, pagedFrom time.Duration
	longestBroadcast time.Duration
	cutByStart       bool
}

func (p *paging) cycle() time.Duration {
	if p.config == nil {
		return longestCycle.Duration()
	}
	return p.config.DefaultPagingCycle.Duration()
}

// occasionIn reports whether a slot is a paging occasion, and returns its place in the paging cycle.
func (p *paging) occasionIn(slot rrc.Slot, spacing rrc.SubcarrierSpacing) (rrc.Slot, bool) {
	inPagingFrame := slot % spacing.SlotsIn(p.config.FrameSpacing)
	isOccasion := slices.Contains(timetable.PagingOccasions(p.config, spacing), inPagingFrame)
	return slot % spacing.SlotsIn(p.config.DefaultPagingCycle), isOccasion
}

func (c *cell) hearPaging(record *pcap.Record) {
	c.paging.inCapture = true
	indicated, err := parsePaging(record)
	if err != nil {
		c.judgeForm(record, err)
		return
	}
	if !indicated.ETWS && !indicated.CMAS {
		return
	}
	c.entry.WarningPagings.Value++
	c.paging.firstFrame = cmp.Or(c.paging.firstFrame, record.Frame)
	for _, w := range c.warnings {
		if c.now-w.lastSent <= widestSpacing.Duration() {
			w.reach.pagedJustAfter = true
		}
	}

	const unknownSlot = -1
	slot := rrc.Slot(unknownSlot)
	switch {
	case !record.Slot.Present:
		c.paging.lacksSlots = true
	case c.sib1 != nil && c.sib1.spacing != 0:
		slot = timetable.Modulo(record.Slot.Value, c.sib1.spacing.SlotsIn(longestCycle))
	}
	if indicated.ETWS {
		c.paging.etws.note(slot, c.now)
		c.makePromise(etws, record.Frame)
	}
	if indicated.CMAS {
		c.paging.cmas.note(slot, c.now)
		c.makePromise(cmas, record.Frame)
	}
}

func (i *indications) note(slot rrc.Slot, now time.Duration) {
	if *i == nil {
		*i = make(indications)
	}
	(*i)[slot] = now
}

// parsePaging reads LTE's Paging, or a Short Message, whose one bit is for both kinds of warning (§6.5).
func parsePaging(record *pcap.Record) (lte.Paging, error) {
	if record.Channel == rrc.ChannelLTEPaging {
		return lte.ParsePaging(record.Payload)
	}
	if len(record.Payload) != 1 {
		return lte.Paging{}, fmt.Errorf("it has %d octets instead of one", len(record.Payload))
	}
	indicated := rrc.ShortMessage(record.Payload[0])&rrc.ETWSAndCMASIndication != 0
	return lte.Paging{ETWS: indicated, CMAS: indicated}, nil
}

// noteWithdrawal takes a SIB1 that lacks a warning SIB. previous is the frame of the SIB1 before it.
func (c *cell) noteWithdrawal(role rrc.SIBType, previous int) {
	for _, w := range c.warnings {
		if w.role == role && w.last.Frame > previous {
			w.reach.withdrawn = true
		}
	}
}

// showsPaging reports whether the capture would have the cell's paging.
func (c *cell) showsPaging() bool { return c.shows.Paging || c.paging.inCapture }

// knowsOccasions reports whether paging can be placed in the paging cycle.
func (c *cell) knowsOccasions() bool {
	return c.paging.config != nil && c.entry.Spacing != 0 && !c.paging.lacksSlots
}

// followPaging credits a warning that is sent now with the paging that has led up to it.
func (c *cell) followPaging(w *warning, t sending) {
	r := &w.reach
	if !t.continues {
		w.broadcasts++
		r.began = c.now
		r.pagedFrom = t.pagedFrom
		if c.mayBeCutByStart(t) && r.longestBroadcast < c.paging.cycle() {
			r.cutByStart = true
		}
	}
	r.longestBroadcast = max(r.longestBroadcast, c.now-r.began)
	if r.everyone {
		return
	}

	indicated := c.paging.etws
	if w.role == rrc.TypeSIB8 {
		indicated = c.paging.cmas
	}
	for slot, at := range indicated {
		if at >= r.pagedFrom {
			c.credit(r, slot)
		}
	}
	if c.knowsOccasions() && len(r.occasions) >= timetable.OccasionsInCycle(c.paging.config) {
		r.everyone = true
		r.occasions = nil
	}
}

func (c *cell) credit(r *reach, slot rrc.Slot) {
	r.paged = true
	if slot < 0 || !c.knowsOccasions() {
		return
	}
	occasion, isOccasion := c.paging.occasionIn(slot, c.entry.Spacing)
	if !isOccasion {
		return
	}
	if r.occasions == nil {
		r.occasions = make(map[rrc.Slot]bool)
	}
	r.occasions[occasion] = true
}
