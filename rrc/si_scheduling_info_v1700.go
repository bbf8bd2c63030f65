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
	// Dummy is withdrawn, and only kept for a SIB1 that has it.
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
	hasDummy := r.Flag()
	s.Messages = readList(r, MaxSIMessages, (*SchedulingInfo2).read)
	s.Dummy = readSIRequestConfig(r, hasDummy)
}

func (s *SchedulingInfo2) write(w *uper.Writer) {
	w.Flags(s.NotBroadcasting)
	w.Int("si-WindowPosition", s.WindowPosition, 1, MaxWindowPosition)
	uper.WriteEnum(w, "si-Periodicity", s.Periodicity, periodicities)
	writeList(w, "sib-MappingInfo", s.SIBs, maxSIB, (*SIBTypeInfoV1700).write)
}

func (s *SchedulingInfo2) read(r *uper.Reader) {
	s.NotBroadcasting = r.Flag()
	s.WindowPosition = r.Int(1, MaxWindowPosition)
	s.Periodicity = uper.ReadEnum(r, periodicities)
	s.SIBs = readList(r, maxSIB, (*SIBTypeInfoV1700).read)
}

func (s *SIBTypeInfoV1700) write(w *uper.Writer) {
	w.Flags(s.ValueTag.Present, s.AreaScope)
	w.Flags(s.Positioning != nil)
	if p := s.Positioning; p != nil {
		w.Flags(p.Encrypted, p.GNSS != nil, p.SBAS != nil)
		w.Index("posSibType", p.Type, posSIBRootTypes)
		p.GNSS.write(w, gnssRootKinds)
		p.SBAS.write(w, sbasRootKinds)
	} else {
		w.Index("index of the SIB type in schedulingInfoList2", list2Types.index(s.Type), listRootTypes)
	}
	writeOptionalInt(w, "valueTag", s.ValueTag, ValueTags-1)
}

func (s *SIBTypeInfoV1700) read(r *uper.Reader) {
	hasTag := r.Flag()
	s.AreaScope = r.Flag()
	if r.Flag() {
		encrypted, hasGNSS, hasSBAS := r.Flag(), r.Flag(), r.Flag()
		s.Positioning = &PosSIBType{
			Encrypted: encrypted,
			Type:      r.Index(posSIBRootTypes),
			GNSS:      readSatelliteKind(r, hasGNSS, gnssRootKinds),
			SBAS:      readSatelliteKind(r, hasSBAS, sbasRootKinds),
		}
	} else {
		s.Type = list2Types.at(r.Index(listRootTypes))
	}
	s.ValueTag = readOptionalInt(r, hasTag, 0, ValueTags-1)
}

func (s *SatelliteKind) write(w *uper.Writer, root int) {
	if s != nil {
		w.Flags(len(s.Extensions) > 0)
		w.Index("satellite system", s.Index, root)
		w.Additions(s.Extensions...)
	}
}

func readSatelliteKind(r *uper.Reader, present bool, root int) *SatelliteKind {
	if !present {
		return nil
	}
	extended := r.Flag()
	return &SatelliteKind{Index: r.Index(root), Extensions: r.Additions(extended)}
}
