package ue

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/rrc"
)

// SIB19 is stored like any ordinary SIB, and every UE wants it, as a satellite cell is of no
// use without (TS 38.331 §5.2.2.5). Its ephemeris changes under the same value tag, so it
// also has a time at which it runs out.

// SIB19 returns what a satellite cell says of itself, while that is valid.
func (u *UE) SIB19() (rrc.SIB19, bool) {
	encoded, valid := u.SIB(rrc.TypeSIB19)
	if !valid {
		return rrc.SIB19{}, false
	}
	sib19, err := rrc.ParseSIB19(encoded)
	return sib19, err == nil
}

func (c *servingCell) schedulesSIB19() bool {
	message, _ := c.messages.Find(rrc.TypeSIB19)
	return message != nil
}

// timeSIB19 works out when a SIB19 that has just been received runs out: its validity
// counts from its epoch (TS 38.331 §5.2.2.4.21).
func (u *UE) timeSIB19(encoded []byte) error {
	sib19, err := rrc.ParseSIB19(encoded)
	if err != nil {
		return err
	}
	end := u.clock + rrc.DefaultValidity
	if config := sib19.Config; config != nil && config.SyncValidity > 0 {
		end = u.epochOf(config) + time.Duration(config.SyncValidity)*time.Second
	}
	u.sibs.sib19Ends = u.scs.Slots(end)
	return nil
}

// epochOf returns the epoch, which is the end of the SI window unless SIB19 gives one.
func (u *UE) epochOf(config *rrc.NTNConfig) time.Duration {
	if u.untimed {
		return u.clock
	}
	if config.Epoch.Present {
		return config.Epoch.Value.Next(u.clock)
	}
	message, _ := u.cell.messages.Find(rrc.TypeSIB19)
	start, _ := message.WindowAround(u.slot, u.scs)
	return u.scs.Duration(start + message.WindowLength)
}

// expireSIB19 has the UE read SIB19 again once it has run out, whatever its value tag.
func (u *UE) expireSIB19() {
	if u.slot < u.sibs.sib19Ends {
		return
	}
	u.sibs.dropSIB19()
	if u.cell.schedulesSIB19() && !u.sibs.isMissing(rrc.TypeSIB19) {
		u.sibs.missing = append(u.sibs.missing, rrc.TypeSIB19)
	}
}

func (s *sibStore) dropSIB19() {
	s.sib19Ends = never
	s.stored = slices.DeleteFunc(s.stored, func(stored storedSIB) bool { return stored.sib == rrc.TypeSIB19 })
}

// leaveSatellite drops the cell's SIB19. Of a beam that passes, it drops the value tags of the
// warnings too: the UE meets a new one every few minutes, and seldom the same again.
func (u *UE) leaveSatellite() {
	sib19, _ := u.SIB19()
	if sib19.MovingReferenceLocation != nil || sib19.ServiceEnd.Present {
		u.tags = slices.DeleteFunc(u.tags, func(stored storedTag) bool { return stored.cell == u.cell.cgi })
	}
	u.sibs.dropSIB19()
}
