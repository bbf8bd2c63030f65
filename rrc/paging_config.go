package rrc

import "github.com/nrcast/nrcast/internal/asn1/uper"

// The values of the enumerations, and of the choices that work like one, in ASN.1 order.
var (
	modificationCoeffs = []int{2, 4, 8, 16}
	pagingCycles       = []Frames{32, 64, 128, 256}
	pagingSpacings     = []Frames{1, 2, 4, 8, 16}
	occasionsPerFrame  = []int{4, 2, 1}
	occasionLimits     = []int{139, 279, 559, 1119, 2239, 4479, 8959, 17919}
)

const (
	maxOccasionsPerFrame = 4
	firstOccasionsField  = "firstPDCCH-MonitoringOccasionOfPO"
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
	// FirstOccasionLimit is the highest value that FirstOccasions may have. The
	// field is a CHOICE of lists that differ only in this bound. See [OccasionLimit].
	FirstOccasionLimit int `json:"firstOccasionLimit,omitzero"`
}

// OccasionLimit returns the FirstOccasionLimit for a cell's subcarrier spacing and
// paging frame spacing. It is the number of the last symbol before the next paging frame.
func OccasionLimit(scs SubcarrierSpacing, frameSpacing Frames) int {
	const symbolsPerSlot = 14
	return symbolsPerSlot*int(scs.SlotsIn(frameSpacing)) - 1
}

func (c *BCCHConfig) write(w *uper.Writer) {
	w.Flags(false) // extension bit
	uper.WriteEnum(w, "modificationPeriodCoeff", c.ModificationPeriodCoeff, modificationCoeffs)
}

func (c *BCCHConfig) read(r *uper.Reader) {
	extended := r.Extended()
	c.ModificationPeriodCoeff = uper.ReadEnum(r, "modificationPeriodCoeff", modificationCoeffs)
	r.SkipAdditions(extended)
}

func (c *PCCHConfig) write(w *uper.Writer) {
	w.Flags(false) // extension bit
	w.Flags(c.FirstOccasions != nil)

	uper.WriteEnum(w, "defaultPagingCycle", c.DefaultPagingCycle, pagingCycles)
	// nAndPagingFrameOffset is a CHOICE of spacings, each holding an offset.
	uper.WriteEnum(w, "the spacing of paging frames", c.FrameSpacing, pagingSpacings)
	w.Int("the paging frame offset", int(c.FrameOffset), 0, int(c.FrameSpacing)-1)
	uper.WriteEnum(w, "ns", c.Ns, occasionsPerFrame)
	if c.FirstOccasions != nil {
		c.writeFirstOccasions(w)
	}
}

func (c *PCCHConfig) read(r *uper.Reader) {
	extended := r.Extended()
	hasFirstOccasions := r.Present(firstOccasionsField)

	c.DefaultPagingCycle = uper.ReadEnum(r, "defaultPagingCycle", pagingCycles)
	c.FrameSpacing = uper.ReadEnum(r, "nAndPagingFrameOffset", pagingSpacings)
	c.FrameOffset = Frames(r.Int("nAndPagingFrameOffset", 0, int(c.FrameSpacing)-1))
	c.Ns = uper.ReadEnum(r, "ns", occasionsPerFrame)
	if hasFirstOccasions {
		c.readFirstOccasions(r)
	}
	r.SkipAdditions(extended)
}

func (c *PCCHConfig) writeFirstOccasions(w *uper.Writer) {
	uper.WriteEnum(w, "the limit of "+firstOccasionsField, c.FirstOccasionLimit, occasionLimits)
	writeList(w, firstOccasionsField, c.FirstOccasions, maxOccasionsPerFrame, func(occasion *int, w *uper.Writer) {
		w.Int(firstOccasionsField, *occasion, 0, c.FirstOccasionLimit)
	})
}

func (c *PCCHConfig) readFirstOccasions(r *uper.Reader) {
	c.FirstOccasionLimit = uper.ReadEnum(r, firstOccasionsField, occasionLimits)
	c.FirstOccasions = readList(r, firstOccasionsField, maxOccasionsPerFrame, func(occasion *int, r *uper.Reader) {
		*occasion = r.Int(uper.Self, 0, c.FirstOccasionLimit)
	})
}
