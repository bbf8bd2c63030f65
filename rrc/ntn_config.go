package rrc

import "github.com/nrcast/nrcast/internal/asn1/uper"

// A Polarization is that of a service link. The zero value is an absent field.
type Polarization string

// The polarizations: right-hand circular, left-hand circular and linear.
const (
	PolarizationRHCP   Polarization = "rhcp"
	PolarizationLHCP   Polarization = "lhcp"
	PolarizationLinear Polarization = "linear"
)

// The values of the enumerations, in ASN.1 order.
var (
	polarizations     = []Polarization{PolarizationRHCP, PolarizationLHCP, PolarizationLinear}
	syncValidityTimes = []int{5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 120, 180, 240, 900}
)

const (
	maxKoffset = 1023
	maxKmac    = 512
)

// NTNConfig has what a UE needs to reach one satellite (§6.3.2). A field that is zero is absent.
type NTNConfig struct {
	// Epoch is when Ephemeris and TA hold. Without it, that is the end of the SI window.
	Epoch Optional[EpochTime] `json:"epochTime,omitzero"`
	// SyncValidity is for how many seconds after the epoch they may be used: 5 to 60
	// in steps of 5, 120, 180, 240 or 900. The serving cell has to give it.
	SyncValidity int `json:"ntn-UlSyncValidityDuration,omitzero"`
	// Koffset and Kmac are in slots of 15 kHz, which are milliseconds.
	Koffset        int          `json:"cellSpecificKoffset,omitzero"`
	Kmac           int          `json:"kmac,omitzero"`
	TA             *TAInfo      `json:"ta-Info,omitzero"`
	PolarizationDL Polarization `json:"ntn-PolarizationDL,omitzero"`
	// PolarizationUL is that of the downlink if it is absent.
	PolarizationUL Polarization   `json:"ntn-PolarizationUL,omitzero"`
	Ephemeris      *EphemerisInfo `json:"ephemerisInfo,omitzero"`
	TAReport       bool           `json:"ta-Report,omitzero"`
}

func (c *NTNConfig) write(w *uper.Writer) {
	w.Flags(
		false, // extension bit
		c.Epoch.Present,
		c.SyncValidity != 0,
		c.Koffset != 0,
		c.Kmac != 0,
		c.TA != nil,
		c.PolarizationDL != "",
		c.PolarizationUL != "",
		c.Ephemeris != nil,
		c.TAReport,
	)

	if c.Epoch.Present {
		c.Epoch.Value.write(w)
	}
	if c.SyncValidity != 0 {
		uper.WriteEnum(w, "ntn-UlSyncValidityDuration", c.SyncValidity, syncValidityTimes)
	}
	if c.Koffset != 0 {
		w.Int("cellSpecificKoffset", c.Koffset, 1, maxKoffset)
	}
	if c.Kmac != 0 {
		w.Int("kmac", c.Kmac, 1, maxKmac)
	}
	if c.TA != nil {
		c.TA.write(w)
	}
	if c.PolarizationDL != "" {
		uper.WriteEnum(w, "ntn-PolarizationDL", c.PolarizationDL, polarizations)
	}
	if c.PolarizationUL != "" {
		uper.WriteEnum(w, "ntn-PolarizationUL", c.PolarizationUL, polarizations)
	}
	if c.Ephemeris != nil {
		c.Ephemeris.write(w)
	}
}

func (c *NTNConfig) read(r *uper.Reader) {
	extended := r.Extended()
	c.Epoch.Present = r.Present("epochTime")
	hasValidity := r.Present("ntn-UlSyncValidityDuration")
	hasKoffset := r.Present("cellSpecificKoffset")
	hasKmac := r.Present("kmac")
	hasTA := r.Present("ta-Info")
	hasPolarizationDL := r.Present("ntn-PolarizationDL")
	hasPolarizationUL := r.Present("ntn-PolarizationUL")
	hasEphemeris := r.Present("ephemerisInfo")
	c.TAReport = r.Present("ta-Report")

	if c.Epoch.Present {
		r.Field("epochTime", c.Epoch.Value.read)
	}
	if hasValidity {
		c.SyncValidity = uper.ReadEnum(r, "ntn-UlSyncValidityDuration", syncValidityTimes)
	}
	if hasKoffset {
		c.Koffset = r.Int("cellSpecificKoffset", 1, maxKoffset)
	}
	if hasKmac {
		c.Kmac = r.Int("kmac", 1, maxKmac)
	}
	c.TA = readOptional(r, hasTA, "ta-Info", (*TAInfo).read)
	if hasPolarizationDL {
		c.PolarizationDL = uper.ReadEnum(r, "ntn-PolarizationDL", polarizations)
	}
	if hasPolarizationUL {
		c.PolarizationUL = uper.ReadEnum(r, "ntn-PolarizationUL", polarizations)
	}
	c.Ephemeris = readOptional(r, hasEphemeris, "ephemerisInfo", (*EphemerisInfo).read)
	r.SkipAdditions(extended)
}
