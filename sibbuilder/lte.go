package sibbuilder

import (
	"errors"
	"fmt"

	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// An LTE cell has the same windows and rotations as an NR cell. It differs in its
// messages, has no value tags on warnings, and has SIB2 as its only other SI.

var errLTE = errors.New("an LTE cell has 15 kHz, no paging offset or first occasions, and no SIB1 or other SI of the host's")

func (c *Config) isLTE() bool { return c.Cell.RAT == rrc.EUTRA }

func (c *Config) lteSIB2() *lte.SIB2 {
	return &lte.SIB2{
		ModificationPeriodCoeff: c.BCCH.ModificationPeriodCoeff,
		DefaultPagingCycle:      c.PCCH.DefaultPagingCycle,
		NB:                      lte.NB{FrameSpacing: c.PCCH.FrameSpacing, Ns: c.PCCH.Ns},
	}
}

// completeLTE checks the configuration, and returns the cell's plan.
func (c *Config) completeLTE() (plan, error) {
	if c.SubcarrierSpacing != lte.SubcarrierSpacing || c.PCCH.FrameOffset != 0 || c.PCCH.FirstOccasions != nil ||
		c.template != nil || c.AreaID.Present || c.RequestConfig != nil || c.RequestConfigSUL != nil {
		return plan{}, errLTE
	}
	if c.MaxSIOctets < 1 || c.MaxSIOctets > lte.MaxSIBits/8 {
		return plan{}, fmt.Errorf("%w: an LTE SI message has 8 to %d bits, not %d", rrc.ErrRange, lte.MaxSIBits, 8*c.MaxSIOctets)
	}
	encoded, err := lte.SystemInformation{SIBs: []lte.SIB{c.lteSIB2()}}.Append(nil, c.Profile)
	if err != nil {
		return plan{}, err
	}
	c.PCCH = c.lteSIB2().PCCH()

	sib2 := message{sibs: make([]listedSIB, 1), periodicity: 16, position: 1, encoded: encoded}
	sib2.sibs[0].Type = lte.TypeSIB2
	p := plan{messages: []message{sib2}, listLength: 1}
	if err := c.placeWarnings(&p, []window{sib2.window()}); err != nil {
		return plan{}, err
	}
	_, err = c.encodeLTESIB1(p, []rrc.SIBTypeInfo{{Type: rrc.TypeSIB6}})
	return p, err
}

func (c *Config) encodeLTESIB1(p plan, warnings []rrc.SIBTypeInfo) ([]byte, error) {
	sib1 := lte.SIB1{
		PLMN: c.Cell.PLMN, TAC: c.TAC, CellIdentity: c.Cell.Cell, Band: c.Band, WindowLength: c.WindowLength,
		Messages: []lte.SchedulingInfo{{Periodicity: p.messages[0].periodicity}},
	}
	for _, sib := range warnings {
		sib1.Messages = append(sib1.Messages, lte.SchedulingInfo{Periodicity: p.warningPeriodicity, SIBs: []rrc.SIBType{lte.FromNR(sib.Type)}})
	}
	return sib1.Append(nil)
}

// clearOfLTESIB1 moves a transmission off the subframe that SIB1 and its repeats
// have in even frames (TS 36.331 §5.2.3).
func clearOfLTESIB1(starts cycle) cycle {
	if starts.offset%20 == lte.SIB1Subframe {
		starts.offset++
	}
	return starts
}
