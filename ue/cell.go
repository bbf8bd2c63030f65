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
	readAt rrc.Slot // when SIB1 was last read

	cgi                rrc.CGI
	scs                rrc.SubcarrierSpacing
	paging             rrc.PCCHConfig
	modificationPeriod rrc.Frames
	sib1Period         rrc.Frames // how often SIB1 may change
	sib1Slot           rrc.Slot   // where in that period it is first sent
	lteValueTag        int        // systemInfoValueTag, the one tag for all SI of an LTE cell
	searchSpaceMCCH    bool

	windowLength  rrc.Slot
	messages      []siMessage
	areaID        rrc.Optional[uint32] // systemInformationAreaID
	pwsValidity   time.Duration        // how long the value tag of a warning SIB holds
	requestConfig *rrc.SIRequestConfig
}

// An siMessage is an entry of one of the scheduling lists in SIB1.
type siMessage struct {
	position        int // of its SI window, from 1
	periodicity     rrc.Frames
	notBroadcasting bool
	sibs            []rrc.SIBTypeInfo
}

// parseCell reads an NR SIB1. assumed, which may be nil, is for one that does not give its timing.
func parseCell(payload []byte, assumed *rrc.ServingCellConfig) (*servingCell, error) {
	sib1, err := rrc.ParseSIB1(payload)
	if err != nil {
		return nil, err
	}

	timing := cmp.Or(sib1.ServingCell, assumed, new(DefaultTiming()))
	cell := &servingCell{
		sib1:               bytes.Clone(payload),
		cgi:                sib1.CGI(),
		scs:                timing.SubcarrierSpacing,
		paging:             timing.PCCH,
		modificationPeriod: rrc.Frames(timing.BCCH.ModificationPeriodCoeff) * timing.PCCH.DefaultPagingCycle,
		sib1Period:         rrc.SIB1Period,
		searchSpaceMCCH:    sib1.ServingCell != nil && sib1.ServingCell.SearchSpaceMCCH,
	}
	if !cell.hasUsableTiming() {
		return nil, errors.New("the subcarrier spacing or the paging configuration is unknown")
	}

	if sib1.Scheduling != nil {
		cell.learnScheduling(sib1.Scheduling, sib1.SchedulingV1700)
	}
	return cell, nil
}

func (c *servingCell) hasUsableTiming() bool {
	return c.scs >= 15 && c.modificationPeriod > 0 && c.paging.FrameSpacing > 0 && c.paging.Ns > 0
}

func (c *servingCell) learnScheduling(scheduling *rrc.SISchedulingInfo, v1700 *rrc.SISchedulingInfoV1700) {
	c.windowLength = scheduling.WindowLength
	c.areaID = scheduling.AreaID
	c.requestConfig = scheduling.RequestConfig
	c.pwsValidity = scheduling.PWSValidityTime.Duration()

	for i, info := range scheduling.Messages {
		c.messages = append(c.messages, siMessage{
			position:        i + 1,
			periodicity:     info.Periodicity,
			notBroadcasting: info.NotBroadcasting,
			sibs:            info.SIBs,
		})
	}
	if v1700 == nil {
		return
	}

	for _, info := range v1700.Messages {
		message := siMessage{
			position:        info.WindowPosition,
			periodicity:     info.Periodicity,
			notBroadcasting: info.NotBroadcasting,
		}
		for _, sib := range info.SIBs {
			message.sibs = append(message.sibs, sib.SIBTypeInfo)
		}
		c.messages = append(c.messages, message)
	}
}

// knowsPaging is false in an LTE cell until SIB2 is read.
func (c *servingCell) knowsPaging() bool { return c.paging.Ns != 0 }

// find returns the SI message that carries t, and t's entry. The message is nil if t is not scheduled.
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

// windowAround returns the start of m's SI window, if now is in one. With x = (position − 1) × w and
// N slots in a frame, that is slot x mod N of each frame with SFN mod T = floor(x/N) (TS 38.331 §5.2.2.3.2).
func (c *servingCell) windowAround(m *siMessage, now rrc.Slot) (start rrc.Slot, open bool) {
	slotsInFrame := c.scs.SlotsIn(1)
	x := rrc.Slot(m.position-1) * c.windowLength
	startFrame := x / slotsInFrame
	startSlot := x % slotsInFrame
	periodicity := rrc.Slot(m.periodicity)
	if startFrame >= periodicity {
		return 0, false // no frame meets the condition
	}

	sfn, slot := c.scs.SFN(now)
	framesSince := modulo(rrc.Slot(sfn)-startFrame, periodicity)
	slotsSince := framesSince*slotsInFrame + rrc.Slot(slot) - startSlot
	return now - slotsSince, slotsSince >= 0 && slotsSince < c.windowLength
}

// messageAt returns the SI message whose window now is in, or nil.
func (c *servingCell) messageAt(now rrc.Slot) *siMessage {
	for i := range c.messages {
		if _, open := c.windowAround(&c.messages[i], now); open {
			return &c.messages[i]
		}
	}
	return nil
}

// sib1IsCurrent reports whether SIB1 was read in the SIB1 period that now is in.
// If not, a value tag may have changed unseen.
func (c *servingCell) sib1IsCurrent(now rrc.Slot) bool {
	period := c.scs.SlotsIn(c.sib1Period)
	return (now-c.sib1Slot)/period == (c.readAt-c.sib1Slot)/period
}

// nextBoundary returns the start of the next modification period, which is a frame
// with SFN mod m = 0 (TS 38.331 §5.2.2.2.2).
func (c *servingCell) nextBoundary(now rrc.Slot) rrc.Slot {
	period := c.scs.SlotsIn(c.betweenBoundaries())
	return (now/period + 1) * period
}

// betweenBoundaries is the modification period, which ends early if the SFN wraps.
func (c *servingCell) betweenBoundaries() rrc.Frames { return min(c.modificationPeriod, rrc.SFNCycle) }

// modulo is the mod of the specifications. Unlike %, it is never negative.
func modulo(a, b rrc.Slot) rrc.Slot {
	remainder := a % b
	if remainder < 0 {
		return remainder + b
	}
	return remainder
}
