package sibbuilder

import (
	"fmt"
	"reflect"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// complete checks the configuration, and returns the layout with which the cell starts.
func (c *Config) complete() (layout, error) {
	if c.Profile > rrc.Draft {
		return layout{}, fmt.Errorf("%w: unknown profile %d", rrc.ErrRange, c.Profile)
	}
	switch c.Cell.RAT {
	case rrc.NR:
		return c.completeNR()
	case rrc.EUTRA:
		return c.completeLTE()
	default:
		return layout{}, fmt.Errorf("%w: unknown radio access technology %d", rrc.ErrRange, c.Cell.RAT)
	}
}

// completeNR also gives the cell a minimal SIB1 if the host has brought none.
func (c *Config) completeNR() (layout, error) {
	// Encoding checks the range of every field, so it is done beside a host's SIB1 too.
	minimal, err := c.minimalSIB1().Append(nil)
	if err != nil {
		return layout{}, err
	}
	if err := c.checkNR(); err != nil {
		return layout{}, err
	}
	if c.template == nil {
		*c, err = c.WithSIB1(minimal)
		if err != nil {
			return layout{}, err
		}
		c.minimal = true
	}

	messages, err := hostMessages(c.host)
	if err != nil {
		return layout{}, err
	}
	return c.newLayout(messages)
}

func (c *Config) minimalSIB1() *rrc.SIB1 {
	return &rrc.SIB1{
		PLMN:         c.Cell.PLMN,
		TAC:          rrc.Some(c.TAC),
		CellIdentity: c.Cell.Cell,
		ServingCell: &rrc.ServingCellConfig{
			Band:              c.Band,
			SubcarrierSpacing: c.SubcarrierSpacing,
			BCCH:              c.BCCH,
			PCCH:              c.PCCH,
		},
	}
}

func (c *Config) checkNR() error {
	if c.SubcarrierSpacing == 0 {
		return fmt.Errorf("%w: the subcarrier spacing is unknown", ErrSchedule)
	}
	if !c.hasValidSILimit() {
		return fmt.Errorf("%w: an SI message has 8 to %d bits, not %d", rrc.ErrRange, rrc.MaxSIBits, 8*c.MaxSIOctets)
	}
	if c.RequestConfigSUL != nil && !c.hasSUL() {
		return fmt.Errorf("%w: si-RequestConfigSUL needs a SIB1 with a supplementary uplink", ErrSchedule)
	}
	if field := c.fieldAgainstHostSIB1(); field != "" {
		return fmt.Errorf("%w: %s was changed after WithSIB1, and differs from that SIB1", ErrOutOfOrder, field)
	}
	return nil
}

func (c *Config) hasValidSILimit() bool {
	return c.MaxSIOctets >= 1 && c.MaxSIOctets <= c.maxSIBits()/8
}

// hasSUL reports whether the host's SIB1 has a supplementary uplink. One that comes
// with si-RequestConfigSUL is taken to have it.
func (c *Config) hasSUL() bool {
	if c.host.ServingCell != nil && c.host.ServingCell.SupplementaryUplink {
		return true
	}
	return c.host.Scheduling != nil && c.host.Scheduling.RequestConfigSUL != nil
}

// fieldAgainstHostSIB1 names a field that contradicts the host's SIB1, or returns
// "". With such a field the cell would tell UEs one thing and do another.
func (c *Config) fieldAgainstHostSIB1() string {
	host := &c.host
	serving := host.ServingCell
	otherPLMN := c.Cell.PLMN.MNC != host.PLMN.MNC || (host.PLMN.MCC != "" && c.Cell.PLMN.MCC != host.PLMN.MCC)
	switch {
	case c.template == nil:
		return ""
	case otherPLMN || c.Cell.Cell != host.CellIdentity:
		return "Cell"
	case host.TAC.Present && c.TAC != host.TAC.Value:
		return "TAC"
	case serving == nil:
		return ""
	case serving.SubcarrierSpacing != 0 && c.SubcarrierSpacing != serving.SubcarrierSpacing:
		return "SubcarrierSpacing"
	case c.BCCH != serving.BCCH:
		return "BCCH"
	case !reflect.DeepEqual(c.PCCH, serving.PCCH):
		return "PCCH"
	default:
		return ""
	}
}

// checkWarningCell checks that a pws.Cell is configured as the same cell as c. It
// may make smaller segments than c allows, and may leave its identity zero.
func (c *Config) checkWarningCell(cell pws.CellConfig) error {
	format := cell.Format
	switch {
	case format.RAT != c.Cell.RAT:
		return disagreement("radio access technology", c.Cell.RAT, format.RAT)
	case format.Profile != c.Profile:
		return disagreement("profile", c.Profile, format.Profile)
	case format.MaxOctets > c.MaxSIOctets:
		return disagreement("most octets in an SI message", c.MaxSIOctets, format.MaxOctets)
	case cell.SubcarrierSpacing != c.SubcarrierSpacing:
		return disagreement("subcarrier spacing", c.SubcarrierSpacing, cell.SubcarrierSpacing)
	case cell.CGI.PLMN != (rrc.PLMN{}) && cell.CGI != c.Cell:
		return disagreement("cell", c.Cell, cell.CGI)
	case cell.CGI.Cell != 0 && cell.CGI.Cell != c.Cell.Cell:
		return disagreement("cell identity", c.Cell.Cell, cell.CGI.Cell)
	case cell.TAC != 0 && cell.TAC != c.TAC:
		return disagreement("tracking area code", c.TAC, cell.TAC)
	default:
		return nil
	}
}

func disagreement[T comparable](what string, inConfig, inCell T) error {
	return fmt.Errorf("%w: the %s is %v in the Config, and %v in the pws.Cell", ErrSchedule, what, inConfig, inCell)
}
