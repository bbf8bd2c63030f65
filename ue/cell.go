package ue

import (
	"bytes"
	"cmp"
	"errors"
	"time"

	"github.com/nrcast/nrcast/internal/timetable"
	"github.com/nrcast/nrcast/rrc"
)

// A servingCell is the latest SIB1.
type servingCell struct {
	*cellInfo
	readAt rrc.Slot // when it was last read
}

// A cellInfo is what a SIB1 says. UEs share that of an NR cell through a [Decoder].
type cellInfo struct {
	sib1 []byte

	cgi                rrc.CGI
	scs                rrc.SubcarrierSpacing
	paging             rrc.PCCHConfig
	modificationPeriod rrc.Frames
	sib1Period         rrc.Frames // how often SIB1 may change
	sib1Slot           rrc.Slot   // where in that period it is first sent
	lteValueTag        int        // systemInfoValueTag, the one tag for all SI of an LTE cell
	searchSpaceMCCH    bool

	messages      timetable.Timetable
	areaID        rrc.Optional[uint32] // systemInformationAreaID
	pwsValidity   time.Duration        // how long the value tag of a warning SIB holds
	requestConfig *rrc.SIRequestConfig
}

// parseCell reads an NR SIB1. assumed, which may be nil, is for one that does not give its timing.
func parseCell(payload []byte, assumed *rrc.ServingCellConfig) (*cellInfo, error) {
	sib1, err := rrc.ParseSIB1(payload)
	if err != nil {
		return nil, err
	}

	timing := cmp.Or(sib1.ServingCell, assumed, new(DefaultTiming()))
	cell := &cellInfo{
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

	if scheduling := sib1.Scheduling; scheduling != nil { // without it, no SI window has a length
		cell.messages = timetable.OfNR(&sib1)
		cell.areaID = scheduling.AreaID
		cell.requestConfig = scheduling.RequestConfig
		cell.pwsValidity = scheduling.PWSValidityTime.Duration()
	}
	return cell, nil
}

func (c *cellInfo) hasUsableTiming() bool {
	return c.scs >= 15 && c.modificationPeriod > 0 && c.paging.FrameSpacing > 0 && c.paging.Ns > 0
}

// knowsPaging is false in an LTE cell until SIB2 is read.
func (c *servingCell) knowsPaging() bool { return c.paging.Ns != 0 }

// messageAt returns the SI message whose window now is in, or nil.
func (c *servingCell) messageAt(now rrc.Slot) *timetable.Message {
	for i := range c.messages {
		if _, open := c.messages[i].WindowAround(now, c.scs); open {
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
