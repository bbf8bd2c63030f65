package ue

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/timetable"
	"github.com/nrcast/nrcast/rrc"
)

// requestRetry is how long a UE waits before it asks for an on-demand SIB again.
const requestRetry = 2 * rrc.SIB1Period

// A sibStore has the ordinary SIBs, which are all but SIB1 and the warnings (TS 38.331 §5.2.2.2.1).
type sibStore struct {
	stored  []storedSIB
	missing []rrc.SIBType // wanted and scheduled, and not stored in a valid version
	// checkAt is when SIB1 has to be read for new value tags.
	checkAt     rrc.Slot
	requestedAt time.Duration // when an on-demand SIB was last asked for
	sib19Ends   rrc.Slot      // when the stored SIB19 runs out, or never
}

// A sibScope is where a version of a SIB applies: in one area, or in one cell.
type sibScope struct {
	sib    rrc.SIBType
	plmn   rrc.PLMN
	areaID rrc.Optional[uint32]
	cell   rrc.CellIdentity
}

// A storedSIB is one version of a SIB.
type storedSIB struct {
	sibScope
	tag       rrc.Optional[int]
	content   []byte
	confirmed time.Duration // when a SIB1 last showed it to be valid
}

func (s *sibStore) isMissing(t rrc.SIBType) bool { return slices.Contains(s.missing, t) }

func (c *servingCell) scopeOf(info rrc.SIBTypeInfo) sibScope {
	if info.AreaScope && c.areaID.Present {
		return sibScope{sib: info.Type, plmn: c.cgi.PLMN, areaID: c.areaID}
	}
	return sibScope{sib: info.Type, plmn: c.cgi.PLMN, cell: c.cgi.Cell}
}

// SIB returns the encoding of an ordinary SIB, if the UE has a version that is
// valid in its cell.
func (u *UE) SIB(t rrc.SIBType) ([]byte, bool) {
	if stored := u.validSIB(t); stored != nil {
		return stored.content, true
	}
	return nil, false
}

// validSIB returns the stored version with the scope and the value tag that SIB1 gives, or nil.
func (u *UE) validSIB(t rrc.SIBType) *storedSIB {
	if u.cell == nil {
		return nil
	}
	message, info := u.cell.messages.Find(t)
	if message == nil {
		return nil
	}
	scope := u.cell.scopeOf(info)
	for i, stored := range u.sibs.stored {
		if stored.sibScope == scope && stored.tag == info.ValueTag {
			return &u.sibs.stored[i]
		}
	}
	return nil
}

// planSIBs decides from a fresh SIB1 which ordinary SIBs to read, and asks for those that are on demand.
func (u *UE) planSIBs() {
	if u.cell.readAt >= u.sibs.checkAt {
		u.sibs.checkAt = never
	}
	mayRequest := len(u.sibs.missing) == 0 || u.clock-u.sibs.requestedAt >= requestRetry.Duration()

	u.sibs.missing = nil
	for _, t := range u.config.SIBs {
		u.planSIB(t, mayRequest)
	}
	if !slices.Contains(u.config.SIBs, rrc.TypeSIB19) {
		u.planSIB(rrc.TypeSIB19, mayRequest)
	}
}

func (u *UE) planSIB(t rrc.SIBType, mayRequest bool) {
	if stored := u.validSIB(t); stored != nil {
		stored.confirmed = u.clock
		return
	}
	message, _ := u.cell.messages.Find(t)
	if message == nil || t.IsWarning() {
		return
	}
	u.sibs.missing = append(u.sibs.missing, t)
	if message.NotBroadcasting && mayRequest {
		u.sibs.requestedAt = u.clock
		u.emit(Event{Kind: SIBRequested, SIB: t, Preamble: u.cell.preambleFor(message)})
	}
}

// preambleFor returns the preamble that asks for an SI message. si-RequestResources has one entry
// for all messages, or one for each that is not broadcast, in their order (TS 38.331 §6.3.2).
func (c *servingCell) preambleFor(wanted *timetable.Message) rrc.Optional[int] {
	if c.requestConfig == nil {
		return rrc.Optional[int]{}
	}
	index := 0
	for _, message := range c.messages {
		if message.Position == wanted.Position {
			break
		}
		if message.NotBroadcasting {
			index++
		}
	}
	resources := c.requestConfig.Resources
	index = min(index, len(resources)-1)
	return rrc.Some(resources[index].PreambleStartIndex)
}

// receiveSIB stores a SIB that the UE waits for, provided that it can be sure of the value tag.
func (u *UE) receiveSIB(sib *rrc.EncodedSIB) error {
	if !u.sibs.isMissing(sib.SIBType) || !u.sib1IsCurrent() {
		return nil
	}
	if err := u.checkMBSSIB(sib); err != nil {
		return err
	}
	if sib.SIBType == rrc.TypeSIB19 {
		if err := u.timeSIB19(sib.Bytes); err != nil {
			return err
		}
	}

	_, info := u.cell.messages.Find(sib.SIBType)
	u.sibs.store(storedSIB{sibScope: u.cell.scopeOf(info), tag: info.ValueTag, content: sib.Bytes, confirmed: u.clock})
	u.emit(Event{Kind: SIBAcquired, SIB: sib.SIBType, ValueTag: info.ValueTag})
	u.followMBSSIBs()
	return nil
}

// store keeps a version in place of any other with the same scope.
func (s *sibStore) store(version storedSIB) {
	s.missing = slices.DeleteFunc(s.missing, func(t rrc.SIBType) bool { return t == version.sib })
	s.stored = slices.DeleteFunc(s.stored, func(old storedSIB) bool { return old.sibScope == version.sibScope })
	s.stored = appendBounded(s.stored, version, maxStoredSIBs)
}

// expireSIBs drops the versions that no SIB1 has confirmed for three hours, and has SIB1 read again.
func (u *UE) expireSIBs() {
	before := len(u.sibs.stored)
	if before == 0 {
		return
	}
	hasExpired := func(s storedSIB) bool { return u.clock-s.confirmed >= rrc.DefaultValidity }
	u.sibs.stored = slices.DeleteFunc(u.sibs.stored, hasExpired)
	if len(u.sibs.stored) < before && u.cell != nil {
		u.sibs.checkAt = u.slot
	}
}
