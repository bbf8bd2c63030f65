package ue

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/rrc"
)

// maxStoredSIBs bounds the versions kept for other cells and areas.
const maxStoredSIBs = 64

// A sibStore has the UE's ordinary system information (TS 38.331 §5.2.2.2.1).
type sibStore struct {
	stored  []storedSIB
	missing []rrc.SIBType
	// checkAt is when SIB1 has to be read for new value tags.
	checkAt     rrc.Slot
	requestedAt time.Duration
}

// A sibScope is where a version of a SIB applies: in one area, or in one cell.
type sibScope struct {
	sib    rrc.SIBType
	plmn   rrc.PLMN
	areaID rrc.Optional[uint32]
	cell   rrc.CellIdentity
}

type storedSIB struct {
	sibScope
	tag       rrc.Optional[int]
	content   []byte
	confirmed time.Duration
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

func (u *UE) validSIB(t rrc.SIBType) *storedSIB {
	if u.cell == nil {
		return nil
	}
	message, info := u.cell.find(t)
	for i, stored := range u.sibs.stored {
		if message != nil && stored.sibScope == u.cell.scopeOf(info) && stored.tag == info.ValueTag {
			return &u.sibs.stored[i]
		}
	}
	return nil
}

// planSIBs decides from a fresh SIB1 which ordinary SIBs to read.
func (u *UE) planSIBs() {
	if u.slot >= u.sibs.checkAt {
		u.sibs.checkAt = never
	}
	mayRequest := len(u.sibs.missing) == 0 || u.clock-u.sibs.requestedAt >= 2*rrc.SIB1Period.Duration()
	u.sibs.missing = nil
	for _, t := range u.config.SIBs {
		message, _ := u.cell.find(t)
		if stored := u.validSIB(t); stored != nil {
			stored.confirmed = u.clock
		} else if message != nil && !t.IsWarning() {
			u.sibs.missing = append(u.sibs.missing, t)
			if message.notBroadcasting && mayRequest {
				u.sibs.requestedAt = u.clock
				u.emit(Event{Kind: SIBRequested, SIB: t, Preamble: u.cell.preambleFor(message)})
			}
		}
	}
}

// preambleFor follows the field description of si-RequestResources.
func (c *servingCell) preambleFor(wanted *siMessage) rrc.Optional[int] {
	if c.requestConfig == nil {
		return rrc.Optional[int]{}
	}
	resources := c.requestConfig.Resources
	for _, message := range c.messages {
		if message.position == wanted.position {
			break
		}
		if message.notBroadcasting && len(resources) > 1 {
			resources = resources[1:]
		}
	}
	return rrc.Some(resources[0].PreambleStartIndex)
}

func (u *UE) receiveSIB(sib *rrc.EncodedSIB) error {
	if !u.sibs.isMissing(sib.SIBType) || !u.cell.isCurrent(u.slot) {
		return nil
	}
	if err := u.checkMBSSIB(sib); err != nil {
		return err
	}
	_, info := u.cell.find(sib.SIBType)
	scope := u.cell.scopeOf(info)
	u.sibs.missing = slices.DeleteFunc(u.sibs.missing, func(t rrc.SIBType) bool { return t == sib.SIBType })
	others := slices.DeleteFunc(u.sibs.stored, func(s storedSIB) bool { return s.sibScope == scope })
	u.sibs.stored = keepLast(maxStoredSIBs, others, storedSIB{scope, info.ValueTag, sib.Bytes, u.clock})
	u.emit(Event{Kind: SIBAcquired, SIB: sib.SIBType, ValueTag: info.ValueTag})
	u.followMBSSIBs()
	return nil
}

func (u *UE) expireSIBs() {
	if len(u.sibs.stored) == 0 {
		return
	}
	kept := slices.DeleteFunc(u.sibs.stored, func(s storedSIB) bool { return u.clock-s.confirmed >= rrc.DefaultValidity })
	if len(kept) < len(u.sibs.stored) && u.cell != nil {
		u.sibs.checkAt = u.slot
	}
	u.sibs.stored = kept
}
