package rrc

import "github.com/nrcast/nrcast/internal/asn1/uper"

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

// RACHOccasionsSI is a RACH-ConfigGeneric set aside for SI requests.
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

func readSIRequestConfig(r *uper.Reader, present bool) *SIRequestConfig {
	if !present {
		return nil
	}
	c := new(SIRequestConfig)
	hasOccasions, hasPeriod := r.Flag(), r.Flag()
	if hasOccasions {
		c.Occasions = readRACHOccasionsSI(r)
	}
	if hasPeriod {
		c.Period = uper.ReadEnum(r, requestPeriods)
	}
	c.Resources = readList(r, MaxSIMessages, (*SIRequestResources).read)
	return c
}

func (o *RACHOccasionsSI) write(w *uper.Writer) {
	w.Flags(len(o.Extensions) > 0)
	w.Int("prach-ConfigurationIndex", o.PRACHConfigurationIndex, 0, 255)
	uper.WriteEnum(w, "msg1-FDM", o.Msg1FDM, msg1FDMs)
	w.Int("msg1-FrequencyStart", o.Msg1FrequencyStart, 0, 274)
	w.Int("zeroCorrelationZoneConfig", o.ZeroCorrelationZoneConfig, 0, 15)
	w.Int("preambleReceivedTargetPower", o.PreambleReceivedTargetPower, -202, -60)
	uper.WriteEnum(w, "preambleTransMax", o.PreambleTransMax, preambleTransMaxs)
	uper.WriteEnum(w, "powerRampingStep", o.PowerRampingStep, powerRampingSteps)
	uper.WriteEnum(w, "ra-ResponseWindow", o.ResponseWindow, responseWindows)
	w.Additions(o.Extensions...)
	uper.WriteEnum(w, "ssb-perRACH-Occasion", o.SSBPerOccasion, ssbPerOccasion)
}

func readRACHOccasionsSI(r *uper.Reader) *RACHOccasionsSI {
	extended := r.Flag()
	return &RACHOccasionsSI{
		PRACHConfigurationIndex:     r.Int(0, 255),
		Msg1FDM:                     uper.ReadEnum(r, msg1FDMs),
		Msg1FrequencyStart:          r.Int(0, 274),
		ZeroCorrelationZoneConfig:   r.Int(0, 15),
		PreambleReceivedTargetPower: r.Int(-202, -60),
		PreambleTransMax:            uper.ReadEnum(r, preambleTransMaxs),
		PowerRampingStep:            uper.ReadEnum(r, powerRampingSteps),
		ResponseWindow:              uper.ReadEnum(r, responseWindows),
		Extensions:                  r.Additions(extended),
		SSBPerOccasion:              uper.ReadEnum(r, ssbPerOccasion),
	}
}

func (s *SIRequestResources) write(w *uper.Writer) {
	w.Flags(s.AssociationPeriodIndex.Present, s.SSBOccasionMaskIndex.Present)
	w.Int("ra-PreambleStartIndex", s.PreambleStartIndex, 0, 63)
	writeOptionalInt(w, "ra-AssociationPeriodIndex", s.AssociationPeriodIndex, 15)
	writeOptionalInt(w, "ra-ssb-OccasionMaskIndex", s.SSBOccasionMaskIndex, 15)
}

func (s *SIRequestResources) read(r *uper.Reader) {
	hasPeriod, hasMask := r.Flag(), r.Flag()
	s.PreambleStartIndex = r.Int(0, 63)
	s.AssociationPeriodIndex = readOptionalInt(r, hasPeriod, 0, 15)
	s.SSBOccasionMaskIndex = readOptionalInt(r, hasMask, 0, 15)
}
