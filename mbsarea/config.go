package mbsarea

import (
	"cmp"
	"fmt"

	"github.com/nrcast/nrcast/rrc"
)

// Config is how a cell runs its MCCH. The zero value works.
type Config struct {
	// MCCH defaults to a window every 16 frames, and a modification period of
	// four of those.
	MCCH rrc.MCCHConfig
	// Neighbours is nil to say nothing of other cells, and empty to say that none
	// provides any of the sessions.
	Neighbours []rrc.NeighbourCell
	// CFR, an encoded CFR-ConfigMCCH-MTCH-r17, and MTCH are the host's, and are
	// passed through.
	CFR  []byte
	MTCH rrc.MTCHConfig
}

// CellConfig describes a cell to the session procedures.
type CellConfig struct {
	Config
	CGI               rrc.CGI
	TAC               rrc.TAC
	Profile           rrc.Profile
	SubcarrierSpacing rrc.SubcarrierSpacing
}

// complete fills in the defaults, and returns the cell's SIB20.
func (c *CellConfig) complete() ([]byte, error) {
	mcch := &c.MCCH
	mcch.RepetitionPeriod = cmp.Or(mcch.RepetitionPeriod, min(16, cmp.Or(mcch.ModificationPeriod, 16)))
	mcch.ModificationPeriod = cmp.Or(mcch.ModificationPeriod, 4*mcch.RepetitionPeriod)
	switch slots := c.SubcarrierSpacing.SlotsIn; {
	case mcch.ModificationPeriod < mcch.RepetitionPeriod:
		return nil, fmt.Errorf("%w: the MCCH's modification period of %d frames is shorter than its repetition period of %d",
			rrc.ErrRange, mcch.ModificationPeriod, mcch.RepetitionPeriod)
	case mcch.WindowStartSlot >= slots(1):
		return nil, fmt.Errorf("%w: the MCCH's window starts in slot %d, and a frame has %d", rrc.ErrRange, mcch.WindowStartSlot, slots(1))
	case mcch.WindowDuration > slots(mcch.RepetitionPeriod):
		return nil, fmt.Errorf("%w: the MCCH's window of %d slots is longer than its repetition period", rrc.ErrRange, mcch.WindowDuration)
	}
	if _, err := c.message(); err != nil {
		return nil, err
	}
	return (&rrc.SIB20{MCCH: c.MCCH, CFR: c.CFR}).Append(nil)
}

func (c *CellConfig) message(sessions ...rrc.MBSSessionInfo) ([]byte, error) {
	return (&rrc.MBSBroadcastConfiguration{Sessions: sessions, Neighbours: c.Neighbours, MTCHConfig: c.MTCH}).Append(nil, c.Profile)
}

// checkIndexes refuses an index past the end of one of the host's lists.
func (c *CellConfig) checkIndexes(indexes rrc.MTCHIndexes) error {
	drx, pdsch, windows := c.MTCH.Lengths()
	if c.MTCH.PDSCH == nil && c.CFR != nil {
		pdsch = 16 // the index is then into the CFR's own list
	}
	check := func(name string, index rrc.Optional[int], length int) error {
		if index.Present && index.Value >= length {
			return fmt.Errorf("%w: the session names %s configuration %d, and the cell has %d", rrc.ErrRange, name, index.Value, length)
		}
		return nil
	}
	return cmp.Or(check("DRX", indexes.DRX, drx), check("PDSCH", indexes.PDSCH, pdsch), check("SSB window", indexes.SSBWindow, windows))
}
