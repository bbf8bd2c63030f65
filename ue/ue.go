// Package ue is a phone, as far as broadcasts go. It shares no logic with the
// sender and learns only from bytes, so it is a real check on a cell.
//
// Most users need these names:
//
//   - [New] makes a [UE] from a [Config].
//   - [UE.Receive] takes a transmission, and returns an [Event] for each thing that the UE does.
//     One of the kind [Shown] has an [Alert].
//   - [UE.Move] gives it a position, and [UE.Why] says why it has not shown a warning.
//
// Give it everything that its cell sends. Like a phone it sleeps through most:
// it listens on entering a cell and at its own paging occasion, and from there
// follows SIB1 to the SI windows. A UE has no clock of its own and is not safe
// for concurrent use.
//
// Real phones differ, so a UE is of one of several kinds. See [Model].
package ue

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// Counters says how much a UE has had to be awake for.
type Counters struct {
	// SIB1s, SIWindows and MCCHs count the messages that it decoded.
	SIB1s, SIWindows, MCCHs int
}

// A UE receives one cell at a time.
type UE struct {
	config   Config
	position *geo.Point
	counters Counters

	slot  rrc.Slot
	scs   rrc.SubcarrierSpacing
	clock time.Duration // the time of slot, which holds across cells with different slot lengths
	// untimed is set while it hears a recording that has no SFN, so that slots only measure time.
	untimed bool

	inCoverage bool
	cell       *servingCell // nil until SIB1 is read
	camped     bool         // SIB1 is read and the paging configuration known
	pagedFor   warningKinds // the warnings to look for in the next SIB1

	pendingSIB1 pendingSIB1

	acquisitions [warningSIBs]acquisition
	partials     []*partialWarning
	tags         []storedTag
	screen       screen
	sibs         sibStore
	lte          lteETWS
	mbs          *mbs // nil unless it wants a session

	status Reason
	events []Event // not yet returned to the caller

	decoder *Decoder // that it is being given a transmission through, or nil
}

const never rrc.Slot = math.MaxInt64

// New returns a UE that is not yet in a cell.
func New(config Config) *UE {
	config.PositionWait = cmp.Or(config.PositionWait, defaultPositionWait)
	u := &UE{config: config, scs: 15, status: NoCell, sibs: sibStore{checkAt: never, sib19Ends: never}}
	if config.Position != nil {
		u.position = new(*config.Position)
	}
	if len(config.Services) > 0 {
		u.mbs = &mbs{wanted: slices.Clone(config.Services)}
		u.config.SIBs = withMBSSIBs(config.SIBs)
	}
	return u
}

// withMBSSIBs returns a sorted copy of the list that has SIB20 and SIB27, and no type twice.
func withMBSSIBs(sibs []rrc.SIBType) []rrc.SIBType {
	all := append(slices.Clone(sibs), rrc.TypeSIB20, rrc.TypeSIB27)
	slices.Sort(all)
	return slices.Compact(all)
}

// EnterCell makes the UE read the system information of the cell that it hears
// next: on power-up, reselection, return to coverage, handover and re-establishment.
func (u *UE) EnterCell(now rrc.Slot) {
	u.LeaveCoverage()
	u.slot = now
	u.inCoverage = true
	// It reads SIB1 as if it had been paged.
	u.pagedFor = warningKinds{etws: true, cmas: true}
	u.lte.enterCell()
}

// LeaveCoverage makes the UE deaf until it enters a cell. The release of its
// bearers is among the events that it returns next.
func (u *UE) LeaveCoverage() {
	u.leaveMBS()
	u.leaveSatellite()
	u.inCoverage = false
	u.cell = nil
	u.pendingSIB1 = pendingSIB1{}
	u.camped = false
	u.pagedFor = warningKinds{}
	u.status = NoCell

	// Another cell may cut the same warning into other segments.
	u.acquisitions = [warningSIBs]acquisition{}
	u.partials = nil

	u.sibs.missing = nil
	u.sibs.checkAt = never
}

// SetState changes the RRC state.
func (u *UE) SetState(state State) { u.config.State = state }

// Move gives the UE its position, and returns what follows from that.
func (u *UE) Move(now rrc.Slot, position geo.Point) []Event {
	u.advance(now)
	u.position = &position
	u.positionFound()
	u.updateBearers()
	return u.takeEvents()
}

// LosePosition makes the UE unsure where it is, until the next Move.
func (u *UE) LosePosition() {
	u.position = nil
	u.updateBearers()
}

// Advance lets time pass. A host needs it only where it has nothing to deliver.
func (u *UE) Advance(now rrc.Slot) []Event {
	u.advance(now)
	return u.takeEvents()
}

// Receive offers the UE a transmission of its cell, and returns what it made of it.
func (u *UE) Receive(now rrc.Slot, channel rrc.Channel, payload []byte) []Event {
	u.advance(now)
	if err := u.receive(channel, payload); err != nil {
		u.emit(Event{Kind: Malformed, Err: fmt.Errorf("%s: %w", channel, err)})
	}
	return u.takeEvents()
}

// receive decodes a transmission if the UE is awake for it.
func (u *UE) receive(channel rrc.Channel, payload []byte) error {
	isSIB1 := channel == rrc.ChannelSIB1 || channel == rrc.ChannelLTESIB1
	if isSIB1 && u.listensForSIB1() {
		return u.receiveSIB1(channel, payload, u.sib1Delay())
	}
	if u.cell == nil {
		return nil
	}

	isLTE := u.cell.cgi.RAT == rrc.EUTRA
	switch {
	case channel == rrc.ChannelMCCHNotice:
		return u.receiveMCCHNotice(payload)
	case channel == rrc.ChannelMCCH:
		return u.receiveMCCH(payload)
	case channel == rrc.ChannelShortMessage && !isLTE && u.listensForPaging():
		return u.receiveShortMessage(payload)
	case channel == rrc.ChannelLTEPaging && isLTE && u.listensForPaging():
		return u.receiveLTEPaging(payload)
	case channel == rrc.ChannelSI && !isLTE && u.listensForSI():
		u.counters.SIWindows++
		return u.receiveSI(payload)
	case channel == rrc.ChannelLTESI && isLTE && u.listensForSI():
		u.counters.SIWindows++
		return u.receiveLTESI(payload)
	}
	return nil
}

// Cell returns the serving cell, once its SIB1 is read.
func (u *UE) Cell() (rrc.CGI, bool) {
	if u.cell == nil {
		return rrc.CGI{}, false
	}
	return u.cell.cgi, true
}

// Counters returns the counts since New.
func (u *UE) Counters() Counters { return u.counters }

// advance sets the time, and acts on every timer that has run out by then.
func (u *UE) advance(now rrc.Slot) {
	u.usePendingSIB1(now)
	u.slot = now
	if u.inCoverage && u.cell == nil {
		return // the length of a slot is not yet known
	}
	u.clock = u.scs.Duration(now)
	u.expirePartials()
	u.expireHeld()
	u.expireSIB19()
	u.expireSIBs()
}

// emit gives an event the current slot and cell, and keeps it for the caller.
func (u *UE) emit(event Event) {
	event.Slot = u.slot
	event.Cell, _ = u.Cell()
	if event.Cell.RAT == rrc.EUTRA && event.SIB.IsWarning() {
		event.SIB = lte.FromNR(event.SIB)
	}
	if event.Kind == Shown || event.Kind == Silent {
		u.status = event.Reason
	}
	u.events = append(u.events, event)
}

func (u *UE) takeEvents() []Event {
	events := u.events
	u.events = nil
	return events
}
