package sibbuilder

import (
	"errors"
	"fmt"

	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// An LTE cell has the same windows and rotations as an NR cell. It differs in its
// messages, has no value tags on warnings, and has SIB2 as its only ordinary SIB.

var errLTE = errors.New("an LTE cell has 15 kHz, no paging offset or first occasions, " +
	"and no SIB1 or other SI of the host's")

const lteSIB2Periodicity rrc.Frames = 16

// completeLTE checks the configuration of an LTE cell, and returns its one layout.
func (c *Config) completeLTE() (layout, error) {
	if err := c.checkLTE(); err != nil {
		return layout{}, err
	}

	sib2 := &lte.SIB2{
		ModificationPeriodCoeff: c.BCCH.ModificationPeriodCoeff,
		DefaultPagingCycle:      c.PCCH.DefaultPagingCycle,
		NB:                      lte.NB{FrameSpacing: c.PCCH.FrameSpacing, Ns: c.PCCH.Ns},
	}
	encoded, err := lte.SystemInformation{SIBs: []lte.SIB{sib2}}.Append(nil, c.Profile)
	if err != nil {
		return layout{}, err
	}
	// LTE has its paging occasions in fixed subframes, which this fills in.
	c.PCCH = sib2.PCCH()

	message := siMessage{sibs: make([]sibEntry, 1), periodicity: lteSIB2Periodicity, position: 1, encoded: encoded}
	message.sibs[0].Type = lte.TypeSIB2
	l := layout{messages: []siMessage{message}, firstListLength: 1}
	if err := c.chooseWarningPeriodicity(&l); err != nil {
		return layout{}, err
	}

	// Encoding a SIB1 with a warning checks the range of every field.
	if _, err := c.encodeLTESIB1(l, []rrc.SIBTypeInfo{{Type: rrc.TypeSIB6}}); err != nil {
		return layout{}, err
	}
	return l, nil
}

func (c *Config) checkLTE() error {
	hasNRPaging := c.PCCH.FrameOffset != 0 || c.PCCH.FirstOccasions != nil
	hasHostSI := c.template != nil || c.AreaID.Present || c.RequestConfig != nil || c.RequestConfigSUL != nil
	if c.SubcarrierSpacing != lte.SubcarrierSpacing || hasNRPaging || hasHostSI {
		return errLTE
	}
	if !c.hasValidSILimit() {
		const format = "%w: an LTE SI message has 8 to %d bits, not %d"
		return fmt.Errorf(format, rrc.ErrRange, lte.MaxSIBits, 8*c.MaxSIOctets)
	}
	return nil
}

func (c *Config) encodeLTESIB1(l layout, warnings []rrc.SIBTypeInfo) ([]byte, error) {
	sib1 := lte.SIB1{
		PLMN:         c.Cell.PLMN,
		TAC:          c.TAC,
		CellIdentity: c.Cell.Cell,
		Band:         c.Band,
		WindowLength: c.WindowLength,
		Messages:     []lte.SchedulingInfo{{Periodicity: lteSIB2Periodicity}},
	}
	for _, sib := range warnings {
		sib1.Messages = append(sib1.Messages, lte.SchedulingInfo{
			Periodicity: l.warningPeriodicity,
			SIBs:        []rrc.SIBType{lte.FromNR(sib.Type)},
		})
	}
	return sib1.Append(nil)
}

// avoidLTESIB1 moves an SI message off the subframe that SIB1 and its repeats have
// in even frames (TS 36.331 §5.2.3).
func avoidLTESIB1(starts recurrence) recurrence {
	const subframesInTwoFrames = 20
	if starts.offset%subframesInTwoFrames == lte.SIB1Subframe {
		starts.offset++
	}
	return starts
}
