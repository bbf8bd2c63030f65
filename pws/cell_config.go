package pws

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// CellConfig describes a cell to the warning procedures.
type CellConfig struct {
	// CGI, TAC and EmergencyAreas are how a request's Area can name the cell.
	CGI            rrc.CGI
	TAC            rrc.TAC
	EmergencyAreas []EmergencyAreaID
	// Format has the same RAT as the CGI.
	Format Format
	// SubcarrierSpacing sets the length of a slot. Zero is 15 kHz.
	SubcarrierSpacing rrc.SubcarrierSpacing
	// PrimaryDuration is how long a primary notification stays on the air, which
	// no specification says. It always has one whole broadcast, so zero is just that.
	PrimaryDuration time.Duration
	// DU is present for a cell whose warnings are handed to a gNB-DU. The Messages
	// of its notifications are then bare SIBs, as [Format.BareSIBs] makes them.
	//
	// Deprecated: Only nrcast's own gNB-CU needs it. For the SIBs that F1AP carries, use
	// [Format.BareSIBs].
	DU rrc.Optional[DU]
}

const (
	tacBits             = 24
	emergencyAreaIDBits = 24

	defaultSubcarrierSpacing rrc.SubcarrierSpacing = 15
)

// subcarrierSpacings lists those of TS 38.211 §4.2, in kHz.
var subcarrierSpacings = []rrc.SubcarrierSpacing{15, 30, 60, 120, 240, 480, 960}

// resolve checks the configuration, and returns a copy with the defaults filled in.
func (c CellConfig) resolve() (CellConfig, error) {
	format, err := c.Format.resolve()
	if err != nil {
		return CellConfig{}, err
	}
	c.Format = format
	c.SubcarrierSpacing = cmp.Or(c.SubcarrierSpacing, defaultSubcarrierSpacing)
	c.EmergencyAreas = slices.Clone(c.EmergencyAreas)

	if c.DU.Present && c.Format.RAT != rrc.NR {
		return CellConfig{}, fmt.Errorf("%w: only an NR cell has a gNB-DU", rrc.ErrUnsupported)
	}
	if err := c.checkIdentity(); err != nil {
		return CellConfig{}, err
	}
	if err := c.checkTiming(); err != nil {
		return CellConfig{}, err
	}
	return c, nil
}

func (c CellConfig) checkIdentity() error {
	hasCGI := c.CGI != rrc.CGI{} // a lone cell that no request names can do without
	identityBits := c.CGI.RAT.CellIdentityBits()
	switch {
	case hasCGI && c.CGI.RAT != c.Format.RAT:
		return fmt.Errorf("%w: the CGI and the format differ in their RAT: %s has %s messages",
			rrc.ErrRange, c.CGI, c.Format.RAT)
	case c.CGI.Cell>>identityBits != 0:
		return fmt.Errorf("%w: cellIdentity %s has more than %d bits", rrc.ErrRange, c.CGI.Cell, identityBits)
	case c.TAC>>tacBits != 0:
		return fmt.Errorf("%w: trackingAreaCode %#x has more than %d bits", rrc.ErrRange, c.TAC, tacBits)
	}
	for _, id := range c.EmergencyAreas {
		if id>>emergencyAreaIDBits != 0 {
			return fmt.Errorf("%w: emergency area %s has more than %d bits", rrc.ErrRange, id, emergencyAreaIDBits)
		}
	}
	return nil
}

func (c CellConfig) checkTiming() error {
	switch {
	case c.Format.RAT == rrc.EUTRA && c.SubcarrierSpacing != lte.SubcarrierSpacing:
		return fmt.Errorf("%w: LTE has a subcarrier spacing of %d kHz, not %d",
			rrc.ErrRange, lte.SubcarrierSpacing, c.SubcarrierSpacing)
	case !slices.Contains(subcarrierSpacings, c.SubcarrierSpacing):
		return fmt.Errorf("%w: subcarrierSpacing is %d, not one of %v",
			rrc.ErrRange, c.SubcarrierSpacing, subcarrierSpacings)
	case c.PrimaryDuration < 0:
		return fmt.Errorf("%w: the duration of a primary notification is %v", rrc.ErrRange, c.PrimaryDuration)
	}
	return nil
}
