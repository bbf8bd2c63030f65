package sibbuilder

import (
	"cmp"

	"github.com/nrcast/nrcast/rrc"
)

// Config describes one cell. The zero value works, and [DefaultConfig] adds an
// identity and a pwsValidityTime to it.
type Config struct {
	// Cell and the fields down to WindowLength are what the cell's SIB1 says.
	// [Config.WithSIB1] reads them from one. The PLMN defaults to 208/93.
	Cell rrc.CGI
	TAC  rrc.TAC
	// Band defaults to n1 at 15 kHz, n78 at 30 and 60 kHz, and n257 above.
	Band int
	// SubcarrierSpacing sets the length of a slot, and defaults to 15 kHz.
	SubcarrierSpacing rrc.SubcarrierSpacing
	// BCCH defaults to a modification period of two paging cycles.
	BCCH rrc.BCCHConfig
	// PCCH defaults to a paging cycle of 128 frames, with one occasion every 16.
	PCCH rrc.PCCHConfig
	// WindowLength is si-WindowLength, and defaults to 10 slots.
	WindowLength rrc.Slot

	Profile rrc.Profile
	// PWSValidityTime is how long a UE may rely on the value tag of a warning SIB.
	// Zero leaves the field out of SIB1, which means 3 hours.
	PWSValidityTime rrc.ValidityTime
	// MaxSIOctets limits an SI message, and defaults to the full 372, or 277 in LTE.
	MaxSIOctets int
	// WarningPeriodicity is the si-Periodicity of SIB6, SIB7 and SIB8. It defaults to
	// the shortest at which their windows fit.
	WarningPeriodicity rrc.Frames

	// AreaID is the systemInformationAreaID, which SIBs with area scope need.
	AreaID rrc.Optional[uint32]
	// RequestConfig and RequestConfigSUL give the preambles with which UEs ask for
	// on-demand SIBs. They are in SIB1 only while such a SIB is off the air.
	RequestConfig, RequestConfigSUL *rrc.SIRequestConfig
	// History is the value tags that UEs may hold from before a restart. Without it
	// the cell is new, and all tags are free.
	History *TagHistory

	template  *rrc.SIB1Template // the SIB1 into which the schedule is put
	host      rrc.SIB1          // what that SIB1 says by itself
	minimal   bool              // the host has brought no SIB1, so that one is ours
	satellite bool              // SIB1 has cellBarredNTN, and may have a trackingAreaList
}

const (
	defaultSubcarrierSpacing       rrc.SubcarrierSpacing = 15
	defaultModificationPeriodCoeff int                   = 2
	defaultPagingCycle             rrc.Frames            = 128
	defaultPagingFrameSpacing      rrc.Frames            = 16
	defaultWindowLength            rrc.Slot              = 10
	defaultPeriodicity             rrc.Frames            = 32
)

// DefaultConfig returns the cell that the stock free5gc and UERANSIM files
// expect, with a pwsValidityTime of 10 minutes.
func DefaultConfig() Config {
	return Config{
		Cell:            rrc.CGI{PLMN: rrc.PLMN{MCC: "208", MNC: "93"}, Cell: 0x10},
		TAC:             1,
		PWSValidityTime: 10,
	}
}

// WithDefaults returns c with the defaults in its zero fields. [NewPlanner] and
// [New] fill them in by themselves; this is for a host that needs to know them.
func (c Config) WithDefaults() Config {
	c.Cell.PLMN = cmp.Or(c.Cell.PLMN, DefaultConfig().Cell.PLMN)
	if c.host.ServingCell == nil {
		c.SubcarrierSpacing = cmp.Or(c.SubcarrierSpacing, defaultSubcarrierSpacing)
	}
	c.Band = cmp.Or(c.Band, defaultBand(c.SubcarrierSpacing))
	c.BCCH.ModificationPeriodCoeff = cmp.Or(c.BCCH.ModificationPeriodCoeff, defaultModificationPeriodCoeff)
	c.PCCH = c.pagingWithDefaults()
	c.WindowLength = cmp.Or(c.WindowLength, defaultWindowLength)
	c.MaxSIOctets = cmp.Or(c.MaxSIOctets, c.maxSIBits()/8)
	return c
}

func defaultBand(scs rrc.SubcarrierSpacing) int {
	switch {
	case scs <= 15:
		return 1
	case scs <= 60:
		return 78
	default:
		return 257
	}
}

func (c *Config) pagingWithDefaults() rrc.PCCHConfig {
	paging := c.PCCH
	paging.DefaultPagingCycle = cmp.Or(paging.DefaultPagingCycle, defaultPagingCycle)
	paging.Ns = cmp.Or(paging.Ns, 1)

	if c.isLTE() && paging.Ns > 1 {
		// LTE's nB has several occasions in a frame only if every frame is a paging frame.
		paging.FrameSpacing = cmp.Or(paging.FrameSpacing, 1)
	}
	paging.FrameSpacing = cmp.Or(paging.FrameSpacing, defaultPagingFrameSpacing)

	if paging.FirstOccasions != nil && paging.FirstOccasionLimit == 0 {
		paging.FirstOccasionLimit = rrc.OccasionLimit(c.SubcarrierSpacing, paging.FrameSpacing)
	}
	return paging
}

// WithSIB1 returns the configuration of a cell that has a SIB1 of its own, given
// as a whole BCCH-DL-SCH message. The schedule is added to that SIB1, and every
// other bit of it stays. What the SIB1 says wins, and c supplies the rest.
func (c Config) WithSIB1(message []byte) (Config, error) {
	template, host, err := rrc.NewSIB1Template(message)
	if err != nil {
		return Config{}, err
	}
	c.template = template
	c.host = host

	c.Cell.Cell = host.CellIdentity
	c.Cell.PLMN.MCC = cmp.Or(host.PLMN.MCC, c.Cell.PLMN.MCC)
	c.Cell.PLMN.MNC = host.PLMN.MNC
	if host.TAC.Present {
		c.TAC = host.TAC.Value
	}
	if cell := host.ServingCell; cell != nil {
		c.SubcarrierSpacing = cell.SubcarrierSpacing
		c.BCCH = cell.BCCH
		c.PCCH = cell.PCCH
	}
	if scheduling := host.Scheduling; scheduling != nil {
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

// hasWarningTags reports whether SIB1 gives value tags to the warning SIBs.
func (c *Config) hasWarningTags() bool { return c.Profile.HasWarningTags() && !c.isLTE() }
