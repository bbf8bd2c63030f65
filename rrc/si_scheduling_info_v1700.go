package rrc

import (
	"slices"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// MaxWindowPosition is the largest si-WindowPosition.
const MaxWindowPosition = 256

// SISchedulingInfoV1700 schedules SIB15 and later (§6.3.2). Its windows have
// the length that [SISchedulingInfo] gives.
type SISchedulingInfoV1700 struct {
	Messages []SchedulingInfo2 `json:"schedulingInfoList2"`
	// Dummy is a field that 3GPP has withdrawn. It is kept so that a SIB1 that has
	// it is written back whole.
	Dummy *SIRequestConfig `json:"dummy,omitzero"`
}

// SchedulingInfo2 schedules one SI message at a window position of its choice.
type SchedulingInfo2 struct {
	NotBroadcasting bool               `json:"notBroadcasting,omitzero"`
	WindowPosition  int                `json:"si-WindowPosition"`
	Periodicity     Frames             `json:"si-Periodicity"`
	SIBs            []SIBTypeInfoV1700 `json:"sib-MappingInfo"`
}

// SIBTypeInfoV1700 announces one SIB, or one positioning SIB in place of Type.
type SIBTypeInfoV1700 struct {
	SIBTypeInfo
	Positioning *PosSIBType `json:"type2,omitzero"`
}

// PosSIBType names a positioning SIB. Enumerations are given by their index.
type PosSIBType struct {
	Type      int            `json:"posSibType"`
	Encrypted bool           `json:"encrypted,omitzero"`
	GNSS      *SatelliteKind `json:"gnss-id,omitzero"`
	SBAS      *SatelliteKind `json:"sbas-id,omitzero"`
}

// SatelliteKind is a GNSS-ID or an SBAS-ID.
type SatelliteKind struct {
	Index      int        `json:"index"`
	Extensions Extensions `json:"-"`
}

// The numbers of root values of posSibType-r17, gnss-id and sbas-id.
const (
	posSIBRootTypes = 16
	gnssRootKinds   = 6
	sbasRootKinds   = 4
)

// InList2 reports whether schedulingInfoList2 is where t is scheduled.
func (t SIBType) InList2() bool { return slices.Contains(list2Types, t) }

func (s *SISchedulingInfoV1700) write(w *uper.Writer) {
	w.Flags(s.Dummy != nil)
	writeList(w, "schedulingInfoList2", s.Messages, MaxSIMessages, (*SchedulingInfo2).write)
	s.Dummy.write(w)
}

func (s *SISchedulingInfoV1700) read(r *uper.Reader) {
	hasDummy := r.Present("dummy")
	s.Messages = readList(r, "schedulingInfoList2", MaxSIMessages, (*SchedulingInfo2).read)
	s.Dummy = readOptional(r, hasDummy, "dummy", (*SIRequestConfig).read)
}

func (s *SchedulingInfo2) write(w *uper.Writer) {
	w.Flags(s.NotBroadcasting)
	w.Int("si-WindowPosition", s.WindowPosition, 1, MaxWindowPosition)
	uper.WriteEnum(w, "si-Periodicity", s.Periodicity, periodicities)
	writeList(w, "sib-MappingInfo", s.SIBs, maxSIB, (*SIBTypeInfoV1700).write)
}

func (s *SchedulingInfo2) read(r *uper.Reader) {
	s.NotBroadcasting = r.Flag("si-BroadcastStatus")
	s.WindowPosition = r.Int("si-WindowPosition", 1, MaxWindowPosition)
	s.Periodicity = uper.ReadEnum(r, "si-Periodicity", periodicities)
	s.SIBs = readList(r, "sib-MappingInfo", maxSIB, (*SIBTypeInfoV1700).read)
}

func (s *SIBTypeInfoV1700) write(w *uper.Writer) {
	w.Flags(s.ValueTag.Present, s.AreaScope)

	w.Flags(s.Positioning != nil) // sibType: type1 or type2
	if s.Positioning != nil {
		s.Positioning.write(w)
	} else {
		w.Index("index of the SIB type in schedulingInfoList2", list2Types.Index(s.Type), listRootTypes)
	}
	writeOptionalInt(w, "valueTag", s.ValueTag, ValueTags-1)
}

func (s *SIBTypeInfoV1700) read(r *uper.Reader) {
	hasValueTag := r.Present("valueTag")
	s.AreaScope = r.Present("areaScope")

	if isPositioning := r.Flag("sibType"); isPositioning {
		s.Positioning = new(PosSIBType)
		r.Field("sibType.type2", s.Positioning.read)
	} else {
		s.Type = list2Types.At(r.Index("sibType.type1", listRootTypes))
	}
	s.ValueTag = readOptionalInt(r, hasValueTag, "valueTag", ValueTags-1)
}

func (p *PosSIBType) write(w *uper.Writer) {
	w.Flags(p.Encrypted, p.GNSS != nil, p.SBAS != nil)

	w.Index("posSibType", p.Type, posSIBRootTypes)
	p.GNSS.write(w, gnssRootKinds)
	p.SBAS.write(w, sbasRootKinds)
}

func (p *PosSIBType) read(r *uper.Reader) {
	p.Encrypted = r.Present("encrypted")
	hasGNSS := r.Present("gnss-id")
	hasSBAS := r.Present("sbas-id")

	p.Type = r.Index("posSibType", posSIBRootTypes)
	p.GNSS = readSatelliteKind(r, hasGNSS, "gnss-id", gnssRootKinds)
	p.SBAS = readSatelliteKind(r, hasSBAS, "sbas-id", sbasRootKinds)
}

// write writes nothing for nil.
func (s *SatelliteKind) write(w *uper.Writer, rootKinds int) {
	if s == nil {
		return
	}
	w.Flags(len(s.Extensions) > 0) // extension bit
	w.Index("satellite system", s.Index, rootKinds)
	w.Additions(s.Extensions...)
}

// readSatelliteKind reads an optional SEQUENCE whose only field has the same name as itself.
func readSatelliteKind(r *uper.Reader, present bool, name string, rootKinds int) *SatelliteKind {
	return readOptional(r, present, name, func(s *SatelliteKind, r *uper.Reader) {
		extended := r.Extended()
		s.Index = r.Index(name, rootKinds)
		s.Extensions = r.Additions(extended)
	})
}
