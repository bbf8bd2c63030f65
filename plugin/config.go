package plugin

import (
	"errors"
	"fmt"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
)

// Config describes a node. Start from [DefaultConfig].
type Config struct {
	PLMN rrc.PLMN
	// RAT makes the node a gNB or, with LTE cells, an ng-eNB.
	RAT rrc.RAT
	// ID, Name and Slices are what the node tells the AMF in NG Setup. ID is IDBits
	// long: 22 to 32 for a gNB, and 18, 20 or 21 for an ng-eNB.
	ID     uint32
	IDBits int
	Name   string
	Slices []Slice

	Profile rrc.Profile
	// SubcarrierSpacing sets the slot, the node's unit of time. Zero takes it
	// from the first cell's own SIB1, or else means 15 kHz.
	SubcarrierSpacing rrc.SubcarrierSpacing
	// PWSValidityTime is how long a UE may rely on the value tag of a warning
	// SIB. Zero leaves the field out, which means 3 hours.
	PWSValidityTime rrc.ValidityTime
	// PrimaryDuration is how long an ETWS primary notification stays on the air.
	PrimaryDuration time.Duration

	Cells []CellConfig
	// MappedCells is the ground that the cells of satellites serve.
	MappedCells []MappedCell

	// History is what [Node.History] returned before a restart. HistoryLost
	// says that there was a node before this one, and its history is gone or out of date.
	History     History
	HistoryLost bool

	// OnEvent is told what happens to warnings. It runs inside the node's
	// methods and must not call them.
	OnEvent func(pws.Event)

	// SessionAreas has the intended service areas for MBS sessions that are set
	// without any.
	SessionAreas map[rrc.TMGI][]geo.Shape
	// OnSession is told what happens to MBS sessions, under the same rule as OnEvent.
	OnSession func(mbsarea.Event)
}

// A Slice is an S-NSSAI.
type Slice struct {
	SST uint8                `json:"sst"`
	SD  rrc.Optional[uint32] `json:"sd,omitzero"`
}

// CellConfig describes a cell. Each zero field after TAC takes its default.
type CellConfig struct {
	ID             rrc.CellIdentity
	TAC            rrc.TAC
	EmergencyAreas []pws.EmergencyAreaID

	// SIB1 is the host's own, as a BCCH-DL-SCH message. The node adds its
	// entries to the scheduling lists and keeps every other bit. What it says
	// of identity, paging and windows wins over the fields here.
	SIB1 []byte
	// Band goes into the SIB1 that the node makes for a cell without one. The
	// default is n1 at 15 kHz, n78 at 30 and 60 kHz, and n257 above.
	Band int
	// Paging defaults to a cycle of 128 frames, with one occasion every 16.
	Paging rrc.PCCHConfig
	// ModificationPeriodCoeff defaults to 2.
	ModificationPeriodCoeff int
	// WindowLength defaults to 10 slots.
	WindowLength rrc.Slot
	// WarningPeriodicity defaults to the shortest at which the windows fit.
	WarningPeriodicity rrc.Frames
	// MaxSIBits limits an SI message, and defaults to the full 2976, or 2216 in LTE.
	MaxSIBits int

	// SIBs is the host's other system information.
	SIBs []sibbuilder.SIB
	// SIAreaID is the systemInformationAreaID, for SIBs with area scope.
	SIAreaID rrc.Optional[uint32]
	// RequestConfig and RequestConfigSUL give preambles for on-demand SIBs.
	// Without them UEs ask in Msg3.
	RequestConfig, RequestConfigSUL *rrc.SIRequestConfig

	// MBS is how the cell runs its MCCH.
	MBS mbsarea.Config

	// Satellite is nil for a cell on the ground. A satellite's cell has its TAC in SIB1
	// only while it covers no mapped cell, and only if a cell that NGAP names has it too.
	// Its Band defaults to n256 up to 60 kHz, and n512 above.
	Satellite *Satellite
}

// DefaultConfig returns the node that the stock free5gc and UERANSIM files expect.
func DefaultConfig() Config {
	cell := sibbuilder.DefaultConfig()
	return Config{
		PLMN:            cell.Cell.PLMN,
		ID:              1,
		IDBits:          32,
		Name:            "nrcast",
		Slices:          []Slice{{SST: 1, SD: rrc.Some[uint32](0x010203)}},
		PWSValidityTime: cell.PWSValidityTime,
		PrimaryDuration: time.Minute,
		Cells:           []CellConfig{{ID: cell.Cell.Cell, TAC: cell.TAC, EmergencyAreas: []pws.EmergencyAreaID{1}}},
	}
}

// The most cells that NGAP lets a gNB and an ng-eNB have.
const (
	MaxCells    = 16384
	MaxLTECells = 256
)

// The widths of two identifiers in NGAP (TS 38.413 §9.3.1.24, §9.3.1.48).
const (
	sliceDifferentiatorBits = 24
	emergencyAreaIDBits     = 24
)

// validate checks all but the settings of each cell.
func (c *Config) validate() error {
	switch {
	case len(c.Cells) == 0 || len(c.Cells) > c.maxCells():
		return fmt.Errorf("a node has 1 to %d cells, not %d", c.maxCells(), len(c.Cells))
	case len(c.MappedCells) > MaxCells:
		return fmt.Errorf("a node has at most %d mapped cells, not %d", MaxCells, len(c.MappedCells))
	case !c.hasValidIDBits():
		return fmt.Errorf("the id of a gNB has 22 to 32 bits and that of an ng-eNB 18, 20 or 21, not %d", c.IDBits)
	case uint64(c.ID)>>c.IDBits != 0:
		return fmt.Errorf("node id %#x does not fit %d bits", c.ID, c.IDBits)
	case c.Profile > rrc.Draft || c.RAT > rrc.EUTRA:
		return fmt.Errorf("unknown profile %d or radio %d", c.Profile, c.RAT)
	case c.PrimaryDuration <= 0:
		return errors.New("the duration of a primary notification must be more than zero")
	}

	for _, slice := range c.Slices {
		if slice.SD.Value>>sliceDifferentiatorBits != 0 {
			return fmt.Errorf("slice differentiator %#x has more than %d bits", slice.SD.Value, sliceDifferentiatorBits)
		}
	}
	return c.PLMN.Validate()
}

func (c *Config) maxCells() int {
	if c.RAT == rrc.EUTRA {
		return MaxLTECells
	}
	return MaxCells
}

func (c *Config) hasValidIDBits() bool {
	if c.RAT == rrc.EUTRA {
		return c.IDBits == 18 || c.IDBits == 20 || c.IDBits == 21
	}
	return c.IDBits >= 22 && c.IDBits <= 32
}

// builderConfig returns the configuration of a cell's sibbuilder.Builder, with the
// defaults and what the host's SIB1 says filled in.
func (c *Config) builderConfig(cell *CellConfig) (sibbuilder.Config, error) {
	config := sibbuilder.Config{
		Cell:               rrc.CGI{RAT: c.RAT, PLMN: c.PLMN, Cell: cell.ID},
		TAC:                cell.TAC,
		Band:               cell.Band,
		SubcarrierSpacing:  c.SubcarrierSpacing,
		BCCH:               rrc.BCCHConfig{ModificationPeriodCoeff: cell.ModificationPeriodCoeff},
		PCCH:               cell.Paging,
		WindowLength:       cell.WindowLength,
		Profile:            c.Profile,
		PWSValidityTime:    c.PWSValidityTime,
		MaxSIOctets:        cell.MaxSIBits / 8,
		WarningPeriodicity: cell.WarningPeriodicity,
		AreaID:             cell.SIAreaID,
		RequestConfig:      cell.RequestConfig,
		RequestConfigSUL:   cell.RequestConfigSUL,
	}.WithDefaults()
	if cell.Satellite != nil && cell.Band == 0 {
		config.Band = satelliteBand(config.SubcarrierSpacing)
	}

	if cell.SIB1 == nil {
		return config, nil
	}
	return config.WithSIB1(cell.SIB1)
}

// validateCell checks those settings of a cell that package sibbuilder does not see
// as the host wrote them.
func (c *Config) validateCell(cell *CellConfig) error {
	for _, id := range cell.EmergencyAreas {
		if id>>emergencyAreaIDBits != 0 {
			return fmt.Errorf("emergency area %s has more than %d bits", id, emergencyAreaIDBits)
		}
	}

	// Less than an octet would round down to zero, and so pass for the default.
	limit := sibbuilder.Config{Cell: rrc.CGI{RAT: c.RAT}}.WithDefaults().MaxSIOctets
	if octets := cell.MaxSIBits / 8; cell.MaxSIBits != 0 && (octets < 1 || octets > limit) {
		message := "an SI message"
		if c.RAT == rrc.EUTRA {
			message = "an LTE SI message"
		}
		return fmt.Errorf("%w: %s has 8 to %d bits, not %d", rrc.ErrRange, message, 8*limit, cell.MaxSIBits)
	}
	return nil
}
