package sibbuilder

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/nrcast/nrcast/rrc"
)

// ErrSchedule reports system information that cannot be put on the air.
var ErrSchedule = errors.New("the schedule cannot work")

// Config describes one cell. Every field but the optional ones must be set;
// package plugin has the defaults.
type Config struct {
	// Cell is what the cell's SIB1 says, or would say. See [Config.WithSIB1].
	Cell              rrc.CGI
	TAC               rrc.TAC
	Band              int
	SubcarrierSpacing rrc.SubcarrierSpacing
	BCCH              rrc.BCCHConfig
	PCCH              rrc.PCCHConfig
	WindowLength      rrc.Slot

	Profile         rrc.Profile
	PWSValidityTime rrc.ValidityTime
	// MaxSIOctets limits an SI message.
	MaxSIOctets int
	// WarningPeriodicity is that of SIB6, SIB7 and SIB8. Zero picks the shortest
	// at which their windows fit.
	WarningPeriodicity rrc.Frames

	// AreaID, RequestConfig and RequestConfigSUL are optional, and go in SIB1
	// under their conditions.
	AreaID                          rrc.Optional[uint32]
	RequestConfig, RequestConfigSUL *rrc.SIRequestConfig
	// History is optional. Without it the cell is new, and all tags are free.
	History *TagHistory

	template *rrc.SIB1Template
	host     rrc.SIB1
}

// WithSIB1 returns the configuration of a cell that keeps a SIB1 of its own, a
// whole BCCH-DL-SCH message. What that says wins, and c supplies the rest.
func (c Config) WithSIB1(message []byte) (_ Config, err error) {
	if c.template, c.host, err = rrc.NewSIB1Template(message); err != nil {
		return Config{}, err
	}
	c.Cell.Cell = c.host.CellIdentity
	c.Cell.PLMN = rrc.PLMN{MCC: cmp.Or(c.host.PLMN.MCC, c.Cell.PLMN.MCC), MNC: c.host.PLMN.MNC}
	c.TAC = cmp.Or(c.host.TAC, rrc.Some(c.TAC)).Value
	if cell := c.host.ServingCell; cell != nil {
		c.SubcarrierSpacing, c.BCCH, c.PCCH = cell.SubcarrierSpacing, cell.BCCH, cell.PCCH
	}
	if scheduling := c.host.Scheduling; scheduling != nil {
		c.WindowLength = scheduling.WindowLength
		c.AreaID = cmp.Or(scheduling.AreaID, c.AreaID)
		c.RequestConfig = cmp.Or(scheduling.RequestConfig, c.RequestConfig)
		c.RequestConfigSUL = cmp.Or(scheduling.RequestConfigSUL, c.RequestConfigSUL)
		if !scheduling.HasRoomForValidityTime() {
			c.PWSValidityTime = 0
		}
	}
	return c, nil
}

// completeNR checks the configuration, gives it a SIB1 if the host has none, and
// returns the cell's first plan.
func (c *Config) completeNR() (plan, error) {
	own := rrc.SIB1{
		PLMN: c.Cell.PLMN, TAC: rrc.Some(c.TAC), CellIdentity: c.Cell.Cell,
		ServingCell: &rrc.ServingCellConfig{Band: c.Band, SubcarrierSpacing: c.SubcarrierSpacing, BCCH: c.BCCH, PCCH: c.PCCH},
	}
	message, err := own.Append(nil) // checks every range, also beside a host's SIB1
	switch {
	case err != nil:
		return plan{}, err
	case c.SubcarrierSpacing == 0:
		return plan{}, fmt.Errorf("%w: the subcarrier spacing is unknown", ErrSchedule)
	case c.MaxSIOctets < 1 || c.MaxSIOctets > rrc.MaxSIBits/8:
		return plan{}, fmt.Errorf("%w: an SI message has 8 to %d bits, not %d", rrc.ErrRange, rrc.MaxSIBits, 8*c.MaxSIOctets)
	case c.RequestConfigSUL != nil && !c.hasSUL():
		return plan{}, fmt.Errorf("%w: si-RequestConfigSUL needs a SIB1 with a supplementary uplink", ErrSchedule)
	case c.template == nil:
		if *c, err = c.WithSIB1(message); err != nil {
			return plan{}, err
		}
	}
	messages, err := hostMessages(c.host)
	if err != nil {
		return plan{}, err
	}
	return c.newPlan(messages)
}

// hasSUL trusts a host's SIB1 that comes with si-RequestConfigSUL.
func (c *Config) hasSUL() bool {
	return c.host.ServingCell != nil && c.host.ServingCell.SupplementaryUplink ||
		c.host.Scheduling != nil && c.host.Scheduling.RequestConfigSUL != nil
}

func (c *Config) slots(frames rrc.Frames) rrc.Slot { return c.SubcarrierSpacing.SlotsIn(frames) }

func (c *Config) nominalModificationPeriod() rrc.Frames {
	return rrc.Frames(c.BCCH.ModificationPeriodCoeff) * c.PCCH.DefaultPagingCycle
}

// modificationPeriod is the distance between the frames with SFN mod m = 0. As
// the SFN wraps, that is 1024 frames for every longer m.
func (c *Config) modificationPeriod() rrc.Slot {
	return c.slots(min(c.nominalModificationPeriod(), rrc.SFNCycle))
}

// Advice lists what is allowed but unwise.
func (c Config) Advice() (advice []string) {
	const advised = 40960 * time.Millisecond
	if period := c.nominalModificationPeriod().Duration(); c.Profile == rrc.Draft && !c.isLTE() && period < advised {
		advice = append(advice, fmt.Sprintf("the modification period is %v, and the draft advises at least %v", period, advised))
	}
	if c.host.PositioningMessages > 0 {
		advice = append(advice, "the windows of posSchedulingInfoList follow schedulingInfoList, so they move while a warning is on the air")
	}
	return advice
}
