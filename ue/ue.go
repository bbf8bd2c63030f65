// Package ue is a phone, as far as broadcasts go. It shares no logic with the
// sender and learns only from bytes, so it is a real check on a cell.
//
// Give it everything that its cell sends. Like a phone it sleeps through most:
// it listens on entering a cell and at its own paging occasion, and from there
// follows SIB1 to the SI windows. A UE has no clock of its own and is not safe
// for concurrent use.
package ue

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// A State is an RRC state, which decides where a UE looks for paging.
type State uint8

const (
	// Idle listens at its own paging occasion in every DRX cycle.
	Idle State = iota
	// Inactive does the same, with the RAN paging cycle if that is shorter.
	Inactive
	// Connected listens at any paging occasion.
	Connected
)

// Config describes a UE. The zero value is an idle phone with UE_ID 0 that
// takes all warnings and does not know where it is.
type Config struct {
	// ID is the 5G-S-TMSI. Its low 10 bits are the UE_ID that sets the paging occasion.
	ID uint64
	// Profile tells the draft's layouts from the published ones. A Standard UE
	// ignores value tags on warnings.
	Profile  rrc.Profile
	Position *geo.Point
	// PositionWait is how long a UE without a position holds back a warning that
	// names no time for that. It defaults to 30 s.
	PositionWait time.Duration

	NoETWS, NoCMAS bool
	// ShowTests shows ETWS tests, which ordinary phones drop.
	ShowTests bool
	// SIBs is the other system information to acquire and keep valid.
	SIBs []rrc.SIBType
	// Services is the MBS broadcast sessions to receive.
	Services []rrc.TMGI

	State State
	// DRXCycle and RANPagingCycle, if set, shorten the cell's paging cycle.
	DRXCycle, RANPagingCycle rrc.Frames
	// Assume stands in for a SIB1 without servingCellConfigCommon, as UERANSIM's.
	// It defaults to [DefaultTiming].
	Assume *rrc.ServingCellConfig
}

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
	clock time.Duration // the same in cells with different slot lengths

	inCoverage bool
	cell       *servingCell // nil until SIB1 is read
	camped     bool         // once the paging configuration is known too
	paged      classes      // what the next SIB1 is to be read for

	readings [3]reading
	partials []*partial
	tags     []heldTag
	screen   screen
	sibs     sibStore
	lte      lteETWS
	mbs      *mbs // nil unless it wants a session

	status Reason
	events []Event
}

const never rrc.Slot = math.MaxInt64

// New returns a UE that is not yet in a cell.
func New(config Config) *UE {
	config.PositionWait = cmp.Or(config.PositionWait, 30*time.Second)
	u := &UE{config: config, scs: 15, status: NoCell, sibs: sibStore{checkAt: never}}
	if config.Position != nil {
		u.position = new(*config.Position)
	}
	if len(config.Services) > 0 {
		u.mbs = &mbs{wanted: slices.Clone(config.Services)}
		u.config.SIBs = slices.Compact(slices.Sorted(slices.Values(slices.Concat(config.SIBs, []rrc.SIBType{rrc.TypeSIB20, rrc.TypeSIB27}))))
	}
	return u
}

// EnterCell makes the UE read the system information of the cell that it hears
// next: on power-up, reselection, return to coverage, handover and re-establishment.
func (u *UE) EnterCell(now rrc.Slot) {
	u.LeaveCoverage()
	u.slot, u.inCoverage, u.paged = now, true, classes{etws: true, cmas: true}
	u.lte.enterCell()
}

// LeaveCoverage makes the UE deaf until it enters a cell. The release of its
// bearers is among the events that it returns next.
func (u *UE) LeaveCoverage() {
	u.leaveMBS()
	u.inCoverage, u.cell, u.camped, u.paged, u.status = false, nil, false, classes{}, NoCell
	// Another cell may cut the same warning differently.
	u.readings, u.partials = [3]reading{}, nil
	u.sibs.missing, u.sibs.checkAt = nil, never
}

// SetState changes the RRC state.
func (u *UE) SetState(state State) { u.config.State = state }

// Move gives the UE its position, and returns what follows from that.
func (u *UE) Move(now rrc.Slot, position geo.Point) []Event {
	u.advance(now)
	u.position = &position
	u.positionFound()
	u.updateBearers()
	return u.flush()
}

// LosePosition makes the UE unsure where it is, until the next Move.
func (u *UE) LosePosition() {
	u.position = nil
	u.updateBearers()
}

// Advance lets time pass. A host needs it only where it has nothing to deliver.
func (u *UE) Advance(now rrc.Slot) []Event {
	u.advance(now)
	return u.flush()
}

// Receive offers the UE a transmission of its cell, and returns what it made of it.
func (u *UE) Receive(now rrc.Slot, channel rrc.Channel, payload []byte) []Event {
	u.advance(now)
	if err := u.receive(channel, payload); err != nil {
		u.emit(Event{Kind: Malformed, Err: fmt.Errorf("%s: %w", channel, err)})
	}
	return u.flush()
}

func (u *UE) receive(channel rrc.Channel, payload []byte) error {
	isLTE := u.cell != nil && u.cell.cgi.RAT == rrc.EUTRA
	switch {
	case (channel == rrc.ChannelSIB1 || channel == rrc.ChannelLTESIB1) && u.wantsSIB1():
		u.counters.SIB1s++
		return u.receiveSIB1(channel, payload)
	case u.cell == nil:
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

func (u *UE) advance(now rrc.Slot) {
	if u.slot = now; u.inCoverage && u.cell == nil {
		return // the length of a slot is not yet known
	}
	u.clock = u.scs.Duration(now)
	u.expirePartials()
	u.expireHeld()
	u.expireSIBs()
}

// wantsSIB1 keeps up with SIB1 for as long as an SI message is being read,
// because only the latest says where its window is and what its tag is.
func (u *UE) wantsSIB1() bool {
	return u.paged != classes{} || u.slot >= u.sibs.checkAt || u.readingWarnings() || len(u.sibs.missing) > 0
}

func (u *UE) receiveSIB1(channel rrc.Channel, payload []byte) error {
	if err := u.learnCell(channel, payload); err != nil {
		return err
	}
	u.scs = u.cell.scs
	if u.advance(u.slot); u.cell.knowsPaging() {
		u.followSIB1()
	}
	return nil
}

// followSIB1 decides what else to read.
func (u *UE) followSIB1() {
	entering := !u.camped
	if entering {
		u.camped, u.status = true, NotPaged
		u.emit(Event{Kind: Camped})
		u.checkAtBoundaryIfNotPagedBefore()
	}
	u.planWarnings(entering)
	u.planSIBs()
	u.followMBSSIBs()
}

func (u *UE) listensForSI() bool {
	message := u.cell.messageAt(u.slot)
	if message == nil {
		return false
	}
	if !u.cell.knowsPaging() {
		return message.position == 1 // SIB2 of LTE
	}
	for _, sib := range message.sibs {
		if sib.Type.IsWarning() && u.reading(sib.Type).active || u.sibs.isMissing(sib.Type) {
			return true
		}
	}
	return false
}

func (u *UE) receiveSI(payload []byte) error {
	message, err := rrc.ParseSystemInformation(payload, u.config.Profile)
	for _, sib := range message.SIBs {
		switch sib := sib.(type) {
		case *rrc.SIB6:
			u.receivePrimary(&Alert{
				Key: keyOf(sib.MessageIdentifier, sib.SerialNumber), WarningType: cbs.WarningType(sib.WarningType), Coordinates: sib.Coordinates,
			})
		case *rrc.SIB7:
			u.receiveSegment(rrc.TypeSIB7, &sib.Segment)
		case *rrc.SIB8:
			u.receiveSegment(rrc.TypeSIB8, &sib.Segment)
		case *rrc.EncodedSIB:
			err = cmp.Or(err, u.receiveSIB(sib))
		}
	}
	return err
}

func (u *UE) emit(event Event) {
	event.Slot = u.slot
	if event.Cell, _ = u.Cell(); event.Cell.RAT == rrc.EUTRA && event.SIB.IsWarning() {
		event.SIB = lte.FromNR(event.SIB)
	}
	if event.Kind == Shown || event.Kind == Silent {
		u.status = event.Reason
	}
	u.events = append(u.events, event)
}

func (u *UE) flush() (events []Event) {
	events, u.events = u.events, nil
	return events
}

// keepWarning is keepLast with an event for the warning that has to go.
func keepWarning[T any](u *UE, most int, kind string, list []T, item T, key func(T) cbs.Key) []T {
	if len(list) >= most {
		u.emit(Event{Kind: Forgot, Err: fmt.Errorf("%s, as it keeps at most %d %s warnings", key(list[0]), most, kind)})
	}
	return keepLast(most, list, item)
}

// keepLast appends an item, and drops the oldest if there are then too many.
func keepLast[T any](most int, list []T, item T) []T {
	return append(list[max(0, len(list)+1-most):], item)
}
