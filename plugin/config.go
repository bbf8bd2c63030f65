package plugin

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
	"github.com/nrcast/nrcast/sibbuilder"
)

// Config describes a node. Start from [DefaultConfig].
type Config struct {
	PLMN rrc.PLMN
	// RAT makes the node a gNB or, with LTE cells, an ng-eNB.
	RAT rrc.RAT
	// ID is IDBits long: 22 to 32, or for an ng-eNB 18, 20 or 21. It, Name and Slices are for NG Setup.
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

	// History is what [Node.History] returned before a restart. HistoryLost
	// says that there was a node before this one, and its history is gone.
	History     History
	HistoryLost bool

	// OnEvent is told what happens to warnings. It runs inside the node's
	// methods and must not call them.
	OnEvent func(pws.Event)

	// SessionAreas gives MBS sessions that come without intended areas their own.
	SessionAreas map[rrc.TMGI][]geo.Shape
	// OnSession is OnEvent for MBS sessions.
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
	// Band is for the SIB1 that the node makes otherwise. The default is n1 at
	// 15 kHz, n78 at 30 and 60 kHz, and n257 above.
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

	MBS mbsarea.Config
}

// DefaultConfig returns the node that the stock free5gc and UERANSIM files expect.
func DefaultConfig() Config {
	return Config{
		PLMN:            rrc.PLMN{MCC: "208", MNC: "93"},
		ID:              1,
		IDBits:          32,
		Name:            "nrcast",
		Slices:          []Slice{{SST: 1, SD: rrc.Some[uint32](0x010203)}},
		PWSValidityTime: 10,
		PrimaryDuration: time.Minute,
		Cells:           []CellConfig{{ID: 0x10, TAC: 1, EmergencyAreas: []pws.EmergencyAreaID{1}}},
	}
}

// The most cells that NGAP lets a gNB and an ng-eNB have.
const (
	MaxCells    = 16384
	MaxLTECells = 256
)

func (c *Config) validate() error {
	maxCells, validIDBits := MaxCells, c.IDBits >= 22 && c.IDBits <= 32
	if c.RAT == rrc.EUTRA {
		maxCells, validIDBits = MaxLTECells, c.IDBits == 18 || c.IDBits == 20 || c.IDBits == 21
	}
	switch {
	case len(c.Cells) == 0 || len(c.Cells) > maxCells:
		return fmt.Errorf("a node has 1 to %d cells, not %d", maxCells, len(c.Cells))
	case !validIDBits:
		return fmt.Errorf("the id of a gNB has 22 to 32 bits and that of an ng-eNB 18, 20 or 21, not %d", c.IDBits)
	case uint64(c.ID)>>c.IDBits != 0:
		return fmt.Errorf("node id %#x does not fit %d bits", c.ID, c.IDBits)
	case c.Profile > rrc.Draft || c.RAT > rrc.EUTRA:
		return fmt.Errorf("unknown profile %d or radio %d", c.Profile, c.RAT)
	case c.PrimaryDuration <= 0:
		return errors.New("the duration of a primary notification must be more than zero")
	}
	for _, slice := range c.Slices {
		if slice.SD.Value>>24 != 0 {
			return fmt.Errorf("slice differentiator %#x has more than 24 bits", slice.SD.Value)
		}
	}
	return c.PLMN.Validate()
}

// schedule fills in the defaults for a cell.
func (c *Config) schedule(cell *CellConfig) (sibbuilder.Config, error) {
	for _, id := range cell.EmergencyAreas {
		if id>>24 != 0 {
			return sibbuilder.Config{}, fmt.Errorf("emergency area %s has more than 24 bits", id)
		}
	}
	scs, maxSIBits := cmp.Or(c.SubcarrierSpacing, 15), rrc.MaxSIBits
	if c.RAT == rrc.EUTRA {
		maxSIBits = lte.MaxSIBits
	}
	paging := cell.Paging
	paging.DefaultPagingCycle = cmp.Or(paging.DefaultPagingCycle, 128)
	if paging.Ns = cmp.Or(paging.Ns, 1); paging.Ns > 1 && c.RAT == rrc.EUTRA {
		paging.FrameSpacing = cmp.Or(paging.FrameSpacing, 1) // nB allows no other
	}
	paging.FrameSpacing = cmp.Or(paging.FrameSpacing, 16)
	if paging.FirstOccasions != nil {
		paging.FirstOccasionLimit = cmp.Or(paging.FirstOccasionLimit, rrc.OccasionLimit(scs, paging.FrameSpacing))
	}
	schedule := sibbuilder.Config{
		Cell:               rrc.CGI{RAT: c.RAT, PLMN: c.PLMN, Cell: cell.ID},
		TAC:                cell.TAC,
		Band:               cmp.Or(cell.Band, defaultBand(scs)),
		SubcarrierSpacing:  scs,
		BCCH:               rrc.BCCHConfig{ModificationPeriodCoeff: cmp.Or(cell.ModificationPeriodCoeff, 2)},
		PCCH:               paging,
		WindowLength:       cmp.Or(cell.WindowLength, 10),
		Profile:            c.Profile,
		PWSValidityTime:    c.PWSValidityTime,
		MaxSIOctets:        cmp.Or(cell.MaxSIBits, maxSIBits) / 8,
		WarningPeriodicity: cell.WarningPeriodicity,
		AreaID:             cell.SIAreaID,
		RequestConfig:      cell.RequestConfig,
		RequestConfigSUL:   cell.RequestConfigSUL,
	}
	if cell.SIB1 == nil {
		return schedule, nil
	}
	return schedule.WithSIB1(cell.SIB1)
}

func defaultBand(scs rrc.SubcarrierSpacing) int {
	switch {
	case scs <= 15:
		return 1
	case scs <= 60:
		return 78
	}
	return 257
}
