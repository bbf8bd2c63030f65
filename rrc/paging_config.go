package rrc

import "github.com/nrcast/nrcast/internal/asn1/uper"

var (
	modificationCoeffs = []int{2, 4, 8, 16}
	pagingCycles       = []Frames{32, 64, 128, 256}
	pagingSpacings     = []Frames{1, 2, 4, 8, 16}
	occasionsPerFrame  = []int{4, 2, 1}
	occasionLimits     = []int{139, 279, 559, 1119, 2239, 4479, 8959, 17919}
)

// BCCHConfig sets the modification period (§6.3.2).
type BCCHConfig struct {
	// ModificationPeriodCoeff is the period in default paging cycles.
	ModificationPeriodCoeff int `json:"modificationPeriodCoeff"`
}

// PCCHConfig places the paging occasions (§6.3.2, TS 38.304 §7.1).
type PCCHConfig struct {
	// DefaultPagingCycle is T.
	DefaultPagingCycle Frames `json:"defaultPagingCycle"`
	// FrameSpacing is T/N, the distance between paging frames: 1 for oneT up
	// to 16 for oneSixteenthT.
	FrameSpacing Frames `json:"pagingFrameSpacing"`
	// FrameOffset is PF_offset, below FrameSpacing.
	FrameOffset Frames `json:"pagingFrameOffset"`
	// Ns is the number of paging occasions in a paging frame.
	Ns int `json:"ns"`
	// FirstOccasions is firstPDCCH-MonitoringOccasionOfPO, nil when absent.
	FirstOccasions []int `json:"firstPDCCH-MonitoringOccasionOfPO,omitzero"`
	// FirstOccasionLimit names that field's alternative by its upper bound.
	// See [OccasionLimit].
	FirstOccasionLimit int `json:"firstOccasionLimit,omitzero"`
}

// OccasionLimit returns the FirstOccasionLimit that a cell's numbers call for:
// the last of the symbols between two paging frames.
func OccasionLimit(scs SubcarrierSpacing, frameSpacing Frames) int {
	const symbolsPerSlot = 14
	return symbolsPerSlot*int(scs.SlotsIn(frameSpacing)) - 1
}

func (c *BCCHConfig) write(w *uper.Writer) {
	w.Flags(false) // extension
	uper.WriteEnum(w, "modificationPeriodCoeff", c.ModificationPeriodCoeff, modificationCoeffs)
}

func (c *BCCHConfig) read(r *uper.Reader) {
	extended := r.Flag()
	c.ModificationPeriodCoeff = uper.ReadEnum(r, modificationCoeffs)
	r.Additions(extended)
}

func (c *PCCHConfig) write(w *uper.Writer) {
	w.Flags(false, c.FirstOccasions != nil) // extension, presence
	uper.WriteEnum(w, "defaultPagingCycle", c.DefaultPagingCycle, pagingCycles)
	uper.WriteEnum(w, "the spacing of paging frames", c.FrameSpacing, pagingSpacings)
	w.Int("the paging frame offset", int(c.FrameOffset), 0, int(c.FrameSpacing)-1)
	uper.WriteEnum(w, "ns", c.Ns, occasionsPerFrame)
	if c.FirstOccasions != nil {
		const field = "firstPDCCH-MonitoringOccasionOfPO"
		uper.WriteEnum(w, "the limit of "+field, c.FirstOccasionLimit, occasionLimits)
		writeList(w, field, c.FirstOccasions, 4, func(occasion *int, w *uper.Writer) {
			w.Int(field, *occasion, 0, c.FirstOccasionLimit)
		})
	}
}

func (c *PCCHConfig) read(r *uper.Reader) {
	extended, hasFirstOccasions := r.Flag(), r.Flag()
	c.DefaultPagingCycle = uper.ReadEnum(r, pagingCycles)
	c.FrameSpacing = uper.ReadEnum(r, pagingSpacings)
	c.FrameOffset = Frames(r.Int(0, int(c.FrameSpacing)-1))
	c.Ns = uper.ReadEnum(r, occasionsPerFrame)
	if hasFirstOccasions {
		c.FirstOccasionLimit = uper.ReadEnum(r, occasionLimits)
		c.FirstOccasions = readList(r, 4, func(occasion *int, r *uper.Reader) {
			*occasion = r.Int(0, c.FirstOccasionLimit)
		})
	}
	r.Additions(extended)
}
