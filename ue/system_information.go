package ue

import (
	"bytes"
	"time"

	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// listensForSIB1 is true when the UE has been told to read SIB1, and for as long as it
// waits for an SI message: only the latest SIB1 has that message's window and value tag.
func (u *UE) listensForSIB1() bool {
	return u.pagedFor.either() || u.slot >= u.sibs.checkAt || u.acquiringWarnings() || len(u.sibs.missing) > 0
}

// receiveSIB1 takes a SIB1, which the UE can use once the delay is over.
func (u *UE) receiveSIB1(channel rrc.Channel, payload []byte, delay time.Duration) error {
	u.counters.SIB1s++
	cell, err := u.cellOf(channel, payload)
	if err != nil {
		return err
	}
	if u.cell != nil && u.cell.cgi != cell.cgi {
		u.EnterCell(u.slot)
	}
	cell.readAt = u.slot

	if delay > 0 {
		u.postponeSIB1(cell, delay)
	} else {
		u.useSIB1(cell)
	}
	return nil
}

func (u *UE) useSIB1(cell *servingCell) {
	u.cell = cell

	// The clock stands still in a new cell until SIB1 gives the length of a slot.
	u.scs = cell.scs
	u.advance(u.slot)

	if cell.knowsPaging() {
		u.followSIB1()
	}
}

// sib1IsCurrent reports whether the UE can be sure of the value tags that it has read.
func (u *UE) sib1IsCurrent() bool { return u.untimed || u.cell.sib1IsCurrent(u.slot) }

// cellOf returns what a SIB1 says. It does not parse one that is the same as the last.
func (u *UE) cellOf(channel rrc.Channel, payload []byte) (*servingCell, error) {
	if u.cell != nil && bytes.Equal(u.cell.sib1, payload) {
		return u.cell, nil
	}
	info, err := u.decodeSIB1(channel, payload)
	if err != nil {
		return nil, err
	}
	if channel == rrc.ChannelLTESIB1 {
		info = u.withLTEPaging(*info)
	}
	return &servingCell{cellInfo: info}, nil
}

// followSIB1 decides from a fresh SIB1 what else to read.
func (u *UE) followSIB1() {
	entering := !u.camped
	if entering {
		u.camped = true
		u.status = NotPaged
		u.emit(Event{Kind: Camped})
		u.coverMissedChangeNotification()
		u.leaveWarningsUntilPaged()
	}
	u.planWarnings(entering)
	u.planSIBs()
	u.followMBSSIBs()
}

// leaveWarningsUntilPaged has a UE that waits for a Short Message pass over the warnings
// of a cell that it enters. LTE does not allow that (TS 36.331 §5.2.2.4).
func (u *UE) leaveWarningsUntilPaged() {
	if !u.traits().waitsForShortMessage || u.cell.cgi.RAT == rrc.EUTRA {
		return
	}
	u.pagedFor = warningKinds{}
	for _, t := range rrc.WarningSIBs() {
		if message, _ := u.cell.messages.Find(t); message != nil && u.supports(t) {
			u.emit(Event{Kind: Silent, Reason: NotPaged, SIB: t})
		}
	}
}

// listensForSI reports whether the current slot is in the SI window of a SIB that the UE waits for.
func (u *UE) listensForSI() bool {
	if u.untimed {
		return u.acquiringWarnings() || len(u.sibs.missing) > 0
	}
	message := u.cell.messageAt(u.slot)
	if message == nil {
		return false
	}
	if !u.cell.knowsPaging() {
		return message.Position == 1 // in LTE, the first SI message has SIB2
	}
	for _, sib := range message.SIBs {
		acquiring := sib.Type.IsWarning() && u.acquisition(sib.Type).active
		if acquiring || u.sibs.isMissing(sib.Type) {
			return true
		}
	}
	return false
}

// receiveSI acts on every SIB that can be read, and returns the first error.
func (u *UE) receiveSI(payload []byte) error {
	message, firstErr := u.decodeSI(payload)
	for _, sib := range message.SIBs {
		switch sib := sib.(type) {
		case *rrc.SIB6:
			u.receivePrimary(primaryOf(sib))
		case *rrc.SIB7:
			u.receiveSegment(rrc.TypeSIB7, &sib.Segment)
		case *rrc.SIB8:
			u.receiveSegment(rrc.TypeSIB8, &sib.Segment)
		case *rrc.EncodedSIB:
			err := u.receiveSIB(sib)
			if firstErr == nil {
				firstErr = err
			}
		}
	}
	return firstErr
}

func primaryOf(sib *rrc.SIB6) *Alert {
	return &Alert{
		Key:         keyOf(sib.MessageIdentifier, sib.SerialNumber),
		Primary:     true,
		WarningType: cbs.WarningType(sib.WarningType),
		Coordinates: sib.Coordinates,
		sib:         rrc.TypeSIB6,
	}
}

func keyOf(id, serial uint16) cbs.Key {
	return cbs.Key{ID: cbs.MessageIdentifier(id), Serial: cbs.SerialNumber(serial)}
}
