package ue

import (
	"bytes"
	"cmp"
	"errors"
	"time"

	"github.com/nrcast/nrcast/rrc"
)

// A servingCell is what the latest SIB1 says.
type servingCell struct {
	sib1   []byte
	readAt rrc.Slot

	cgi                rrc.CGI
	scs                rrc.SubcarrierSpacing
	paging             rrc.PCCHConfig
	modificationPeriod rrc.Frames
	sib1Period         rrc.Frames
	sib1Slot           rrc.Slot
	lteValueTag        int

	windowLength  rrc.Slot
	messages      []siMessage
	areaID        rrc.Optional[uint32]
	validity      time.Duration // of the tags on warnings
	requestConfig *rrc.SIRequestConfig
}

type siMessage struct {
	position        int
	periodicity     rrc.Frames
	notBroadcasting bool
	sibs            []rrc.SIBTypeInfo
}

func (u *UE) learnCell(channel rrc.Channel, payload []byte) (err error) {
	cell := u.cell
	switch {
	case cell != nil && bytes.Equal(cell.sib1, payload):
	case channel == rrc.ChannelLTESIB1:
		cell, err = parseLTECell(payload, u.cell)
	default:
		cell, err = parseCell(payload, u.config.Assume)
	}
	if err != nil {
		return err
	}
	if u.cell != nil && u.cell.cgi != cell.cgi {
		u.EnterCell(u.slot)
	}
	u.cell, cell.readAt = cell, u.slot
	return nil
}

// knowsPaging is false in an LTE cell until SIB2 is read.
func (c *servingCell) knowsPaging() bool { return c.paging.Ns != 0 }

// DefaultTiming is that of the default node.
func DefaultTiming() rrc.ServingCellConfig {
	return rrc.ServingCellConfig{
		SubcarrierSpacing: 15,
		BCCH:              rrc.BCCHConfig{ModificationPeriodCoeff: 2},
		PCCH:              rrc.PCCHConfig{DefaultPagingCycle: 128, FrameSpacing: 16, Ns: 1},
	}
}

func parseCell(payload []byte, assumed *rrc.ServingCellConfig) (*servingCell, error) {
	sib1, err := rrc.ParseSIB1(payload)
	if err != nil {
		return nil, err
	}
	timing := cmp.Or(sib1.ServingCell, assumed, new(DefaultTiming()))
	cell := &servingCell{
		sib1: bytes.Clone(payload), cgi: sib1.CGI(), scs: timing.SubcarrierSpacing, paging: timing.PCCH, sib1Period: rrc.SIB1Period,
		modificationPeriod: rrc.Frames(timing.BCCH.ModificationPeriodCoeff) * timing.PCCH.DefaultPagingCycle,
	}
	if min(int(cell.scs)/15, int(cell.modificationPeriod), int(cell.paging.FrameSpacing), cell.paging.Ns) <= 0 {
		return nil, errors.New("the subcarrier spacing or the paging configuration is unknown")
	}
	if sib1.Scheduling != nil {
		cell.learnScheduling(sib1.Scheduling, sib1.SchedulingV1700)
	}
	return cell, nil
}

func (c *servingCell) learnScheduling(first *rrc.SISchedulingInfo, second *rrc.SISchedulingInfoV1700) {
	c.windowLength, c.areaID, c.requestConfig = first.WindowLength, first.AreaID, first.RequestConfig
	c.validity = first.PWSValidityTime.Duration()
	for i, info := range first.Messages {
		c.messages = append(c.messages, siMessage{i + 1, info.Periodicity, info.NotBroadcasting, info.SIBs})
	}
	if second == nil {
		return
	}
	for _, info := range second.Messages {
		message := siMessage{position: info.WindowPosition, periodicity: info.Periodicity, notBroadcasting: info.NotBroadcasting}
		for _, sib := range info.SIBs {
			message.sibs = append(message.sibs, sib.SIBTypeInfo)
		}
		c.messages = append(c.messages, message)
	}
}

// find returns the message that carries t, and t's entry, or nil.
func (c *servingCell) find(t rrc.SIBType) (*siMessage, rrc.SIBTypeInfo) {
	for i := range c.messages {
		for _, sib := range c.messages[i].sibs {
			if sib.Type == t {
				return &c.messages[i], sib
			}
		}
	}
	return nil, rrc.SIBTypeInfo{}
}

// windowAround returns the start of m's window, if now is in one (TS 38.331 §5.2.2.3.2).
func (c *servingCell) windowAround(m *siMessage, now rrc.Slot) (start rrc.Slot, open bool) {
	perFrame := c.scs.SlotsIn(1)
	x := rrc.Slot(m.position-1) * c.windowLength
	if x/perFrame >= rrc.Slot(m.periodicity) {
		return 0, false
	}
	sfn, slot := c.scs.SFN(now)
	frames := (rrc.Slot(sfn) - x/perFrame + rrc.Slot(rrc.SFNCycle)) % rrc.Slot(m.periodicity)
	into := frames*perFrame + rrc.Slot(slot) - x%perFrame
	return now - into, into >= 0 && into < c.windowLength
}

func (c *servingCell) messageAt(now rrc.Slot) *siMessage {
	for i := range c.messages {
		if _, open := c.windowAround(&c.messages[i], now); open {
			return &c.messages[i]
		}
	}
	return nil
}

// isCurrent reports whether SIB1 was read in the period that now is in. If not,
// a value tag may have changed unseen.
func (c *servingCell) isCurrent(now rrc.Slot) bool {
	period := c.scs.SlotsIn(c.sib1Period)
	return (now-c.sib1Slot)/period == (c.readAt-c.sib1Slot)/period
}

// nextBoundary returns the next frame with SFN mod m = 0 (§5.2.2.2.2).
func (c *servingCell) nextBoundary(now rrc.Slot) rrc.Slot {
	period := c.scs.SlotsIn(min(c.modificationPeriod, rrc.SFNCycle))
	return (now/period + 1) * period
}
