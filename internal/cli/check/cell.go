package check

import (
	"bytes"
	"cmp"
	"slices"
	"time"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/rrc"
)

// A cell is what the capture has shown of one cell so far.
type cell struct {
	clock
	report *report
	parsed siCache

	cgi              rrc.Optional[rrc.CGI]
	rat              rrc.RAT
	format           pcap.Format
	shows            pcap.Shows
	standsForSeveral bool // it gets the messages of cells that cannot be told apart
	profile          rrc.Profile
	profileIsGiven   bool

	// sib1 is nil until one has been read, and after one that is ill-formed.
	sib1      *schedule
	sib1Bytes []byte
	sib1Frame int
	sib1At    time.Duration
	// sib1IsOutdated says that the cell has sent a SIB which it may have listed in a SIB1 that the capture lacks.
	sib1IsOutdated bool
	// firstSI is the frame of the first SI message, or 0.
	firstSI int

	paging   paging
	carriers [3]carrier // of SIB6, SIB7 and SIB8
	promises [2]promise // of ETWS and of CMAS
	warnings map[warningID]*warning
	entry    cellEntry
}

func newCell(first *pcap.Record, profile rrc.Optional[rrc.Profile], report *report, parsed siCache) *cell {
	c := &cell{
		clock:          newClock(first),
		report:         report,
		parsed:         parsed,
		cgi:            first.Cell,
		profile:        profile.Value,
		profileIsGiven: profile.Present,
		warnings:       make(map[warningID]*warning),
	}
	for i := range c.carriers {
		c.carriers[i] = newCarrier()
	}
	return c
}

func (c *cell) name() string {
	if !c.cgi.Present {
		return "unknown cell"
	}
	return c.cgi.Value.String()
}

func (c *cell) carrierOf(role rrc.SIBType) *carrier { return &c.carriers[role-rrc.TypeSIB6] }

func (c *cell) hear(record *pcap.Record) {
	c.format = record.Format
	c.shows = record.Format.Shows()
	if c.shows.PhoneLog {
		c.report.leaveUnjudged(phoneLog, 0)
	}
	if !c.advance(record) {
		c.interrupt()
	}
	c.rat = ratOf(record.Channel)

	switch record.Channel {
	case rrc.ChannelSIB1, rrc.ChannelLTESIB1:
		c.hearSIB1(record)
	case rrc.ChannelSI, rrc.ChannelLTESI:
		c.hearSI(record)
	case rrc.ChannelShortMessage, rrc.ChannelLTEPaging:
		c.hearPaging(record)
	case rrc.ChannelMCCH, rrc.ChannelMCCHNotice:
		c.report.leaveUnjudged(mbs, record.Frame)
	}
}

func ratOf(channel rrc.Channel) rrc.RAT {
	if channel == rrc.ChannelLTESIB1 || channel == rrc.ChannelLTESI || channel == rrc.ChannelLTEPaging {
		return rrc.EUTRA
	}
	return rrc.NR
}

// interrupt has the rules assume nothing about what the cell sent until now.
func (c *cell) interrupt() {
	c.heardSince = c.now
	if c.shows.EverySIB1 {
		c.sib1 = nil // the next is not far
	}
	for i := range c.carriers {
		c.carriers[i].interrupt()
	}
	for i := range c.promises {
		c.promises[i].lapse()
	}
}

func (c *cell) hearSIB1(record *pcap.Record) {
	c.entry.SIB1s++
	previous := c.sib1Frame
	c.sib1Frame = record.Frame
	c.sib1At = c.now
	c.sib1IsOutdated = false
	if c.sib1 == nil || !bytes.Equal(record.Payload, c.sib1Bytes) {
		c.readSIB1(record)
	}
	if c.sib1 == nil {
		return
	}

	c.judgeSize(record)
	c.judgeWindowLength(record)
	for _, role := range rrc.WarningSIBs() {
		k := c.carrierOf(role)
		entry := c.sib1.find(typeIn(c.rat, role))
		k.followSIB1(entry, c.now)
		if entry == nil && k.lastFrame > previous {
			c.noteWithdrawal(role, previous)
		}
	}
	c.followPromise(etws)
	c.followPromise(cmas)
}

func (c *cell) readSIB1(record *pcap.Record) {
	var err error
	c.sib1, err = parseSchedule(record.Channel, record.Payload)
	if err != nil {
		c.judgeForm(record, err)
		return
	}
	c.sib1Bytes = append(c.sib1Bytes[:0], record.Payload...)
	if c.rat == rrc.NR {
		c.paging.config = c.sib1.paging
	}
	c.entry.addScheduling(c.sib1, record.Frame)
}

func (c *cell) hearSI(record *pcap.Record) {
	c.firstSI = cmp.Or(c.firstSI, record.Frame)
	message, err := c.readSI(record)
	if err != nil {
		c.judgeForm(record, err)
	} else {
		c.judgeSize(record)
	}

	if message.paging != nil {
		c.paging.config = message.paging
	}
	for i := range message.warningSIBs {
		c.hearWarningSIB(record, &message.warningSIBs[i])
	}
}

func (c *cell) hearWarningSIB(record *pcap.Record, sib *warningSIB) {
	entry := c.judgeSIB1(record, sib)
	w := c.warningOf(record, sib)
	sending := c.noteSending(record.Frame, w, sib, entry)
	c.followPaging(w, sending)
	c.keepPromise(sib.role)
	c.assemble(record, w, sib, sending)
	if entry != nil {
		c.judgeWindow(record, sib, entry)
		c.judgeValueTag(record, sib, entry, sending)
	}
	if w.frames == 0 {
		c.judgeOrder(record, w, sending)
	}
	w.count(record, c.now)
}

// showsWholeBroadcasts reports whether what the capture lacks of a warning was not sent by this cell.
func (c *cell) showsWholeBroadcasts() bool { return !c.standsForSeveral && !c.shows.PhoneLog }

// isOnlyLeftovers is true of what a phone has heard before any SIB1, if none of that is about a warning.
func (c *cell) isOnlyLeftovers() bool {
	return c.shows.PhoneLog && !c.cgi.Present && len(c.warnings) == 0 && c.entry.WarningPagings.Value == 0
}

// finish lists the cell, and gives the verdicts on the warnings that it still has.
func (c *cell) finish() {
	c.entry.Cell = c.name()
	c.entry.Format = c.format.String()
	c.entry.DraftLayouts = c.profile == rrc.Draft
	c.entry.Paging = c.paging.config
	c.entry.WarningPagings.Present = c.showsPaging()
	c.report.out.print(&c.entry)
	switch {
	case c.shows.PhoneLog:
	case c.entry.SIB1s == 0 && c.firstSI != 0:
		c.report.leaveUnjudged(noSIB1(c.format), c.firstSI)
	case c.entry.SIB1s == 1 && len(c.warnings) > 0:
		c.report.leaveUnjudged(oneSIB1, c.sib1Frame)
	}
	c.judgePromises()

	warnings := make([]*warning, 0, len(c.warnings))
	for _, w := range c.warnings {
		warnings = append(warnings, w)
	}
	slices.SortFunc(warnings, func(a, b *warning) int {
		return cmp.Or(a.first.Frame-b.first.Frame, int(a.role-b.role), int(a.key.ID-b.key.ID))
	})
	for _, w := range warnings {
		c.retire(w)
	}
}
