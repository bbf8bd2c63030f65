package rrc

import (
	"fmt"
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/asn1/rrcfield"
	"github.com/nrcast/nrcast/internal/asn1/uper"
)

const (
	// MaxSIMessages is the most entries of a scheduling list.
	MaxSIMessages = 32
	// ValueTags is the number of different value tags.
	ValueTags = 32
	// DefaultValidity is how long a stored SIB stays valid (§5.2.2.2.1), and
	// what an absent pwsValidityTime means.
	DefaultValidity = 3 * time.Hour
)

const siAreaIDBits = 24

// The values of the enumerations, in ASN.1 order.
var (
	periodicities = []Frames{8, 16, 32, 64, 128, 256, 512}
	windowLengths = []Slot{5, 10, 20, 40, 80, 160, 320, 640, 1280, 2560, 5120}
)

// Periodicities lists the values of si-Periodicity, shortest first.
func Periodicities() []Frames { return slices.Clone(periodicities) }

// SISchedulingInfo says which SI messages a cell has, and when (§6.3.2).
type SISchedulingInfo struct {
	Messages         []SchedulingInfo `json:"schedulingInfoList"`
	WindowLength     Slot             `json:"si-WindowLength"`
	RequestConfig    *SIRequestConfig `json:"si-RequestConfig,omitzero"`
	RequestConfigSUL *SIRequestConfig `json:"si-RequestConfigSUL,omitzero"`
	AreaID           Optional[uint32] `json:"systemInformationAreaID,omitzero"`
	// PWSValidityTime takes the first extension group, which the published
	// text leaves unused.
	PWSValidityTime ValidityTime `json:"pwsValidityTime,omitzero"`
	// Extensions has the other extension groups, and nil where PWSValidityTime goes.
	Extensions Extensions `json:"-"`
}

// SchedulingInfo schedules one SI message.
type SchedulingInfo struct {
	NotBroadcasting bool          `json:"notBroadcasting,omitzero"`
	Periodicity     Frames        `json:"si-Periodicity"`
	SIBs            []SIBTypeInfo `json:"sib-MappingInfo"`
}

// SIBTypeInfo announces one SIB.
type SIBTypeInfo struct {
	Type      SIBType       `json:"type"`
	ValueTag  Optional[int] `json:"valueTag,omitzero"`
	AreaScope bool          `json:"areaScope,omitzero"`
}

// HasRoomForValidityTime is false when an unknown extension sits where
// PWSValidityTime would go.
func (s *SISchedulingInfo) HasRoomForValidityTime() bool {
	return len(s.Extensions) == 0 || s.Extensions[0] == nil
}

func (s *SISchedulingInfo) write(w *uper.Writer) {
	additions := s.additions(w)
	w.Flags(len(additions) > 0) // extension bit
	w.Flags(s.RequestConfig != nil, s.RequestConfigSUL != nil, s.AreaID.Present)

	writeList(w, "schedulingInfoList", s.Messages, MaxSIMessages, (*SchedulingInfo).write)
	uper.WriteEnum(w, "si-WindowLength", s.WindowLength, windowLengths)
	s.RequestConfig.write(w)
	s.RequestConfigSUL.write(w)
	if s.AreaID.Present {
		rrcfield.WriteBitString(w, "systemInformationAreaID", uint64(s.AreaID.Value), siAreaIDBits)
	}
	w.Additions(additions...)
}

func (s *SISchedulingInfo) read(r *uper.Reader) {
	extended := r.Extended()
	hasRequestConfig := r.Present("si-RequestConfig")
	hasRequestConfigSUL := r.Present("si-RequestConfigSUL")
	hasAreaID := r.Present("systemInformationAreaID")

	s.Messages = readList(r, "schedulingInfoList", MaxSIMessages, (*SchedulingInfo).read)
	s.WindowLength = uper.ReadEnum(r, "si-WindowLength", windowLengths)
	s.RequestConfig = readOptional(r, hasRequestConfig, "si-RequestConfig", (*SIRequestConfig).read)
	s.RequestConfigSUL = readOptional(r, hasRequestConfigSUL, "si-RequestConfigSUL", (*SIRequestConfig).read)
	if hasAreaID {
		s.AreaID = Some(uint32(r.Bits("systemInformationAreaID", siAreaIDBits)))
	}
	s.setAdditions(r.Additions(extended))
}

// additions returns the extension groups to write: Extensions, with PWSValidityTime
// as the first if it is set. An error goes to w.
func (s *SISchedulingInfo) additions(w *uper.Writer) Extensions {
	if s.PWSValidityTime == 0 {
		return s.Extensions
	}
	if !s.HasRoomForValidityTime() {
		w.Fail(fmt.Errorf("%w: an unknown extension has the place of pwsValidityTime", ErrUnsupported))
	}
	additions := make(Extensions, max(1, len(s.Extensions)))
	copy(additions, s.Extensions)
	additions[0] = w.Open(s.PWSValidityTime.writeGroup)
	return additions
}

// setAdditions sorts the extension groups that were read into PWSValidityTime and Extensions.
func (s *SISchedulingInfo) setAdditions(additions Extensions) {
	s.Extensions = additions
	if len(additions) == 0 {
		return
	}
	s.PWSValidityTime = parseValidityTimeGroup(additions[0])
	if s.PWSValidityTime == 0 {
		return
	}

	s.Extensions[0] = nil
	if len(s.Extensions) == 1 {
		s.Extensions = nil
	}
}

func (s *SchedulingInfo) write(w *uper.Writer) {
	w.Flags(s.NotBroadcasting)
	uper.WriteEnum(w, "si-Periodicity", s.Periodicity, periodicities)
	writeList(w, "sib-MappingInfo", s.SIBs, maxSIB, (*SIBTypeInfo).write)
}

func (s *SchedulingInfo) read(r *uper.Reader) {
	s.NotBroadcasting = r.Flag("si-BroadcastStatus")
	s.Periodicity = uper.ReadEnum(r, "si-Periodicity", periodicities)
	s.SIBs = readList(r, "sib-MappingInfo", maxSIB, (*SIBTypeInfo).read)
}

func (s *SIBTypeInfo) write(w *uper.Writer) {
	w.Flags(s.ValueTag.Present, s.AreaScope)

	w.Index("index of the SIB type in schedulingInfoList", listTypes.Index(s.Type), listRootTypes)
	writeOptionalInt(w, "valueTag", s.ValueTag, ValueTags-1)
}

func (s *SIBTypeInfo) read(r *uper.Reader) {
	hasValueTag := r.Present("valueTag")
	s.AreaScope = r.Present("areaScope")

	s.Type = listTypes.At(r.Index("type", listRootTypes))
	s.ValueTag = readOptionalInt(r, hasValueTag, "valueTag", ValueTags-1)
}
