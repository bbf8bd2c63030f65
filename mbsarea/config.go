package mbsarea

import (
	"cmp"
	"fmt"
	"slices"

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

// CellConfig describes an NR cell to [Build] and [NewCell]. The zero value works.
type CellConfig struct {
	Config
	// CGI and TAC are what the Locations of a session are matched against. A TMGI
	// without a PLMN is of the CGI's network.
	CGI     rrc.CGI
	TAC     rrc.TAC
	Profile rrc.Profile
	// SubcarrierSpacing defaults to 15 kHz.
	SubcarrierSpacing rrc.SubcarrierSpacing
	// MaxSIOctets limits the SI messages of SIB20 and SIB27, which have no segments.
	// It defaults to the full 372 octets, which hold 32 circles or three polygons of 15 corners.
	MaxSIOctets int
}

const (
	defaultRepetitionPeriod rrc.Frames = 16
	// defaultRepetitions is how often the MCCH is sent in a modification period.
	defaultRepetitions = 4
	// fullSIOctets is the largest SI message (TS 38.331 §5.2.1).
	fullSIOctets = rrc.MaxSIBits / 8
)

// complete fills in the defaults, and says what is wrong with the result.
func (c *CellConfig) complete() error {
	c.setDefaults()
	if err := c.checkCell(); err != nil {
		return err
	}
	if err := c.checkMCCHTiming(); err != nil {
		return err
	}

	// The encoders check the range of every other field.
	withoutSessions := c.mcchWith()
	if _, err := withoutSessions.Append(nil, c.Profile); err != nil {
		return err
	}
	_, _, err := c.encodeSIB20()
	return err
}

func (c *CellConfig) setDefaults() {
	c.SubcarrierSpacing = cmp.Or(c.SubcarrierSpacing, 15)
	c.MaxSIOctets = cmp.Or(c.MaxSIOctets, fullSIOctets)

	mcch := &c.MCCH
	if mcch.RepetitionPeriod == 0 {
		longest := cmp.Or(mcch.ModificationPeriod, defaultRepetitionPeriod)
		mcch.RepetitionPeriod = min(defaultRepetitionPeriod, longest)
	}
	mcch.ModificationPeriod = cmp.Or(mcch.ModificationPeriod, defaultRepetitions*mcch.RepetitionPeriod)
}

func (c *CellConfig) checkCell() error {
	spacings := []rrc.SubcarrierSpacing{15, 30, 60, 120, 240, 480, 960} // TS 38.211 §4.2
	switch {
	case c.CGI.RAT != rrc.NR:
		return fmt.Errorf("%w: MBS broadcast needs an NR cell, not %s", rrc.ErrRange, c.CGI.RAT)
	case c.Profile > rrc.Draft:
		return fmt.Errorf("%w: unknown profile %d", rrc.ErrRange, c.Profile)
	case !slices.Contains(spacings, c.SubcarrierSpacing):
		return fmt.Errorf("%w: NR has no subcarrier spacing of %d kHz", rrc.ErrRange, c.SubcarrierSpacing)
	case c.MaxSIOctets < 0 || c.MaxSIOctets > fullSIOctets:
		return fmt.Errorf("%w: an SI message has 1 to %d octets, not %d", rrc.ErrRange, fullSIOctets, c.MaxSIOctets)
	}
	return nil
}

func (c *CellConfig) checkMCCHTiming() error {
	mcch := c.MCCH
	slotsInFrame := c.SubcarrierSpacing.SlotsIn(1)
	switch {
	case mcch.ModificationPeriod < mcch.RepetitionPeriod:
		const format = "%w: the MCCH's modification period of %d frames is shorter than its repetition period of %d"
		return fmt.Errorf(format, rrc.ErrRange, mcch.ModificationPeriod, mcch.RepetitionPeriod)
	case mcch.WindowStartSlot >= slotsInFrame:
		const format = "%w: the MCCH's window starts in slot %d, and a frame has %d"
		return fmt.Errorf(format, rrc.ErrRange, mcch.WindowStartSlot, slotsInFrame)
	case mcch.WindowDuration > c.SubcarrierSpacing.SlotsIn(mcch.RepetitionPeriod):
		const format = "%w: the MCCH's window of %d slots is longer than its repetition period"
		return fmt.Errorf(format, rrc.ErrRange, mcch.WindowDuration)
	}
	return nil
}
