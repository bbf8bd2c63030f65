package rrc

import "github.com/nrcast/nrcast/internal/asn1/uper"

// The values of the enumerations, in ASN.1 order.
var (
	requestPeriods    = []int{1, 2, 4, 6, 8, 10, 12, 16}
	ssbPerOccasion    = []float64{1. / 8, 1. / 4, 1. / 2, 1, 2, 4, 8, 16}
	msg1FDMs          = []int{1, 2, 4, 8}
	preambleTransMaxs = []int{3, 4, 5, 6, 7, 8, 10, 20, 50, 100, 200}
	powerRampingSteps = []int{0, 2, 4, 6}
	responseWindows   = []Slot{1, 2, 4, 8, 10, 20, 40, 80}
)

// SIRequestConfig gives the preambles with which a UE asks for an SI message
// that is not being broadcast (§6.3.2).
type SIRequestConfig struct {
	Occasions *RACHOccasionsSI `json:"rach-OccasionsSI,omitzero"`
	// Period is in association periods. Zero is absent.
	Period int `json:"si-RequestPeriod,omitzero"`
	// Resources has one entry for all such messages, or one for each.
	Resources []SIRequestResources `json:"si-RequestResources"`
}

// RACHOccasionsSI gives the RACH occasions that are set aside for SI requests.
// All its fields but SSBPerOccasion are those of a RACH-ConfigGeneric.
type RACHOccasionsSI struct {
	PRACHConfigurationIndex     int        `json:"prach-ConfigurationIndex"`
	Msg1FDM                     int        `json:"msg1-FDM"`
	Msg1FrequencyStart          int        `json:"msg1-FrequencyStart"`
	ZeroCorrelationZoneConfig   int        `json:"zeroCorrelationZoneConfig"`
	PreambleReceivedTargetPower int        `json:"preambleReceivedTargetPower"`
	PreambleTransMax            int        `json:"preambleTransMax"`
	PowerRampingStep            int        `json:"powerRampingStep"`
	ResponseWindow              Slot       `json:"ra-ResponseWindow"`
	Extensions                  Extensions `json:"-"`
	SSBPerOccasion              float64    `json:"ssb-perRACH-Occasion"`
}

// SIRequestResources gives the preambles for one SI message.
type SIRequestResources struct {
	PreambleStartIndex     int           `json:"ra-PreambleStartIndex"`
	AssociationPeriodIndex Optional[int] `json:"ra-AssociationPeriodIndex,omitzero"`
	SSBOccasionMaskIndex   Optional[int] `json:"ra-ssb-OccasionMaskIndex,omitzero"`
}

// write writes nothing for nil.
func (c *SIRequestConfig) write(w *uper.Writer) {
	if c == nil {
		return
	}
	w.Flags(c.Occasions != nil, c.Period != 0)

	if c.Occasions != nil {
		c.Occasions.write(w)
	}
	if c.Period != 0 {
		uper.WriteEnum(w, "si-RequestPeriod", c.Period, requestPeriods)
	}
	writeList(w, "si-RequestResources", c.Resources, MaxSIMessages, (*SIRequestResources).write)
}

func (c *SIRequestConfig) read(r *uper.Reader) {
	hasOccasions := r.Present("rach-OccasionsSI")
	hasPeriod := r.Present("si-RequestPeriod")

	c.Occasions = readOptional(r, hasOccasions, "rach-OccasionsSI", (*RACHOccasionsSI).read)
	if hasPeriod {
		c.Period = uper.ReadEnum(r, "si-RequestPeriod", requestPeriods)
	}
	c.Resources = readList(r, "si-RequestResources", MaxSIMessages, (*SIRequestResources).read)
}

// skipSIRequestConfig steps over an optional SI-RequestConfig that SIB1 has no field for.
func skipSIRequestConfig(r *uper.Reader, present bool, name string) {
	readOptional(r, present, name, (*SIRequestConfig).read)
}

func (o *RACHOccasionsSI) write(w *uper.Writer) {
	o.writeRACHConfig(w)
	uper.WriteEnum(w, "ssb-perRACH-Occasion", o.SSBPerOccasion, ssbPerOccasion)
}

func (o *RACHOccasionsSI) read(r *uper.Reader) {
	r.Field("rach-ConfigSI", o.readRACHConfig)
	o.SSBPerOccasion = uper.ReadEnum(r, "ssb-perRACH-Occasion", ssbPerOccasion)
}

func (o *RACHOccasionsSI) writeRACHConfig(w *uper.Writer) {
	w.Flags(len(o.Extensions) > 0) // extension bit
	w.Int("prach-ConfigurationIndex", o.PRACHConfigurationIndex, 0, 255)
	uper.WriteEnum(w, "msg1-FDM", o.Msg1FDM, msg1FDMs)
	w.Int("msg1-FrequencyStart", o.Msg1FrequencyStart, 0, maxResourceBlocks-1)
	w.Int("zeroCorrelationZoneConfig", o.ZeroCorrelationZoneConfig, 0, 15)
	w.Int("preambleReceivedTargetPower", o.PreambleReceivedTargetPower, -202, -60)
	uper.WriteEnum(w, "preambleTransMax", o.PreambleTransMax, preambleTransMaxs)
	uper.WriteEnum(w, "powerRampingStep", o.PowerRampingStep, powerRampingSteps)
	uper.WriteEnum(w, "ra-ResponseWindow", o.ResponseWindow, responseWindows)
	w.Additions(o.Extensions...)
}

func (o *RACHOccasionsSI) readRACHConfig(r *uper.Reader) {
	extended := r.Extended()
	o.PRACHConfigurationIndex = r.Int("prach-ConfigurationIndex", 0, 255)
	o.Msg1FDM = uper.ReadEnum(r, "msg1-FDM", msg1FDMs)
	o.Msg1FrequencyStart = r.Int("msg1-FrequencyStart", 0, maxResourceBlocks-1)
	o.ZeroCorrelationZoneConfig = r.Int("zeroCorrelationZoneConfig", 0, 15)
	o.PreambleReceivedTargetPower = r.Int("preambleReceivedTargetPower", -202, -60)
	o.PreambleTransMax = uper.ReadEnum(r, "preambleTransMax", preambleTransMaxs)
	o.PowerRampingStep = uper.ReadEnum(r, "powerRampingStep", powerRampingSteps)
	o.ResponseWindow = uper.ReadEnum(r, "ra-ResponseWindow", responseWindows)
	o.Extensions = r.Additions(extended)
}

func (s *SIRequestResources) write(w *uper.Writer) {
	w.Flags(s.AssociationPeriodIndex.Present, s.SSBOccasionMaskIndex.Present)

	w.Int("ra-PreambleStartIndex", s.PreambleStartIndex, 0, 63)
	writeOptionalInt(w, "ra-AssociationPeriodIndex", s.AssociationPeriodIndex, 15)
	writeOptionalInt(w, "ra-ssb-OccasionMaskIndex", s.SSBOccasionMaskIndex, 15)
}

func (s *SIRequestResources) read(r *uper.Reader) {
	hasPeriod := r.Present("ra-AssociationPeriodIndex")
	hasMask := r.Present("ra-ssb-OccasionMaskIndex")

	s.PreambleStartIndex = r.Int("ra-PreambleStartIndex", 0, 63)
	s.AssociationPeriodIndex = readOptionalInt(r, hasPeriod, "ra-AssociationPeriodIndex", 15)
	s.SSBOccasionMaskIndex = readOptionalInt(r, hasMask, "ra-ssb-OccasionMaskIndex", 15)
}
