package fakedu

import (
	"slices"

	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A cell is a Cell at work. Its times are in frames since the DU was made.
type cell struct {
	Cell
	kind Kind
	// idleSIB1 is its SIB1 while it has no warning.
	idleSIB1 []byte

	// active is set by the CU, and failed and refusing by the test.
	active, failed, refusing bool

	// warnings are in the order of their turns in the windows.
	warnings    []*warning
	pagingUntil rrc.Frames
}

// A warning is a request that a cell holds.
type warning struct {
	sib rrc.SIBType
	key rrc.Optional[cbs.Key]
	// messages has an SI message for each segment, and next is the one to send.
	messages [][]byte
	next     int

	period rrc.Frames
	// due is when the next broadcast begins, if there is one.
	due       rrc.Frames
	remaining int
	endless   bool
	begun     uint16

	// A broadcast is on the air before until, and then for as long as it owes segments.
	until rrc.Frames
	owed  int
}

func (w *warning) hasBroadcastsLeft() bool { return w.endless || w.remaining > 0 }

func (w *warning) isOnAir(now rrc.Frames) bool { return now < w.until || w.owed > 0 }

func (c *cell) isOnAir() bool { return c.active && !c.failed }

func (c *cell) forgetWarnings() {
	c.warnings = nil
	c.pagingUntil = 0
}

// runFrame returns what the cell sends in a frame.
func (c *cell) runFrame(now rrc.Frames) []plugin.Transmission {
	if !c.isOnAir() {
		return nil
	}
	for _, w := range c.warnings {
		if w.hasBroadcastsLeft() && now >= w.due {
			c.beginBroadcast(now, w)
		}
	}
	if c.kind == OCUDU2610 {
		c.linger(now)
	}
	hasEnded := func(w *warning) bool { return !w.hasBroadcastsLeft() && !w.isOnAir(now) }
	c.warnings = slices.DeleteFunc(c.warnings, hasEnded)

	var sent []plugin.Transmission
	send := func(slot rrc.Slot, channel rrc.Channel, payload []byte) {
		slot += Spacing.SlotsIn(now)
		sent = append(sent, plugin.Transmission{Cell: c.CGI, Slot: slot, Channel: channel, Payload: payload})
	}
	if now%rrc.SIB1Period == 0 {
		send(0, rrc.ChannelSIB1, c.sib1(now))
	}
	if now < c.pagingUntil {
		send(0, rrc.ChannelShortMessage, []byte{byte(rrc.ETWSAndCMASIndication)})
	}
	if message := c.fillWindow(now); message != nil {
		send(1, rrc.ChannelSI, message)
	}
	return sent
}

// linger keeps every warning that is on the air there until the last is over.
func (c *cell) linger(now rrc.Frames) {
	var last rrc.Frames
	for _, w := range c.warnings {
		last = max(last, w.until)
	}
	for _, w := range c.warnings {
		if w.isOnAir(now) {
			w.until = last
		}
	}
}

// listed returns the SIBs that SIB1 lists, in the order of their windows.
func (c *cell) listed(now rrc.Frames) []rrc.SIBType {
	if c.kind != OCUDU2610 {
		return c.SIBs
	}
	return slices.DeleteFunc(slices.Clone(c.SIBs), func(sib rrc.SIBType) bool { return c.nextIn(sib, now) < 0 })
}

func (c *cell) sib1(now rrc.Frames) []byte {
	if c.kind != OCUDU2610 || len(c.warnings) == 0 {
		return c.idleSIB1
	}
	sib1, _ := c.sib1Listing(c.listed(now)) // newCell has seen that it can list them all
	return sib1
}

// nextIn returns the index of the warning whose turn it is in a SIB, or -1.
func (c *cell) nextIn(sib rrc.SIBType, now rrc.Frames) int {
	return slices.IndexFunc(c.warnings, func(w *warning) bool { return w.sib == sib && w.isOnAir(now) })
}

func (c *cell) beginBroadcast(now rrc.Frames, w *warning) {
	w.remaining--
	w.begun++
	w.due = now + w.period
	c.pagingUntil = now + c.PagingCycle

	if c.kind != Standard {
		w.until = c.pagingUntil + rrc.Frames(len(w.messages))*c.Periodicity
		return
	}
	// The last phone to be paged has to read SIB1 and act on it, and then needs every segment.
	w.until = c.pagingUntil + 2*rrc.SIB1Period
	w.owed = len(w.messages)
}

// fillWindow returns the SI message of the window that starts in this frame (TS 38.331
// §5.2.2.3.2), or nil if none starts or it stays empty.
func (c *cell) fillWindow(now rrc.Frames) []byte {
	position := now % c.Periodicity
	index := int(position / windowFrames)
	listed := c.listed(now)
	if position%windowFrames != 0 || index >= len(listed) {
		return nil
	}
	turn := c.nextIn(listed[index], now)
	if turn < 0 || !c.fits(c.warnings[turn].messages) {
		return nil
	}

	w := c.warnings[turn]
	c.warnings = append(slices.Delete(c.warnings, turn, turn+1), w)
	if now >= w.until {
		w.owed--
	}
	message := w.messages[w.next]
	w.next = (w.next + 1) % len(w.messages)
	return message
}

func (c *cell) fits(messages [][]byte) bool {
	return !slices.ContainsFunc(messages, func(message []byte) bool { return len(message) > c.MaxSIOctets })
}
