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

var (
	periodicities = []Frames{8, 16, 32, 64, 128, 256, 512}
	windowLengths = []Slot{5, 10, 20, 40, 80, 160, 320, 640, 1280, 2560, 5120}
	validityTimes = []ValidityTime{1, 5, 10, 15, 30, 60}
)

// A ValidityTime is a pwsValidityTime in minutes: 1, 5, 10, 15, 30 or 60.
// Zero is absent.
type ValidityTime int

// Duration returns how long a UE may rely on the value tag of a warning SIB.
func (v ValidityTime) Duration() time.Duration {
	if v == 0 {
		return DefaultValidity
	}
	return time.Duration(v) * time.Minute
}

func (v ValidityTime) String() string { return fmt.Sprintf("min%d", int(v)) }

// MarshalText returns the ASN.1 name of the value.
func (v ValidityTime) MarshalText() ([]byte, error) { return []byte(v.String()), nil }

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
	// Extensions has nil in place of a PWSValidityTime.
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
	extensions := s.Extensions
	if s.PWSValidityTime != 0 {
		if !s.HasRoomForValidityTime() {
			w.Fail(fmt.Errorf("%w: an unknown extension has the place of pwsValidityTime", ErrUnsupported))
		}
		extensions = make(Extensions, max(1, len(s.Extensions)))
		copy(extensions, s.Extensions)
		extensions[0] = w.Open(s.PWSValidityTime.write)
	}
	w.Flags(len(extensions) > 0, s.RequestConfig != nil, s.RequestConfigSUL != nil, s.AreaID.Present)
	writeList(w, "schedulingInfoList", s.Messages, MaxSIMessages, (*SchedulingInfo).write)
	uper.WriteEnum(w, "si-WindowLength", s.WindowLength, windowLengths)
	s.RequestConfig.write(w)
	s.RequestConfigSUL.write(w)
	if s.AreaID.Present {
		rrcfield.WriteBitString(w, "systemInformationAreaID", uint64(s.AreaID.Value), 24)
	}
	w.Additions(extensions...)
}

func (s *SISchedulingInfo) read(r *uper.Reader) {
	extended, hasRequest, hasRequestSUL, hasAreaID := r.Flag(), r.Flag(), r.Flag(), r.Flag()
	s.Messages = readList(r, MaxSIMessages, (*SchedulingInfo).read)
	s.WindowLength = uper.ReadEnum(r, windowLengths)
	s.RequestConfig = readSIRequestConfig(r, hasRequest)
	s.RequestConfigSUL = readSIRequestConfig(r, hasRequestSUL)
	if hasAreaID {
		s.AreaID = Some(uint32(r.Bits(24)))
	}
	if s.Extensions = r.Additions(extended); !extended {
		return
	}
	if s.PWSValidityTime = parseValidityTime(s.Extensions[0]); s.PWSValidityTime != 0 {
		s.Extensions[0] = nil
		if len(s.Extensions) == 1 {
			s.Extensions = nil
		}
	}
}

func (v ValidityTime) write(w *uper.Writer) {
	w.Flags(true, false) // present, and a root value
	uper.WriteEnum(w, "pwsValidityTime", v, validityTimes)
}

// parseValidityTime returns zero for any group but a known pwsValidityTime.
func parseValidityTime(group []byte) ValidityTime {
	r := uper.NewReader(group)
	present, later := r.Flag(), r.Flag()
	v := uper.ReadEnum(r, validityTimes)
	if padding := r.Bits(3); !present || later || padding != 0 || len(group) != 1 || r.Err() != nil {
		return 0
	}
	return v
}

func (s *SchedulingInfo) write(w *uper.Writer) {
	w.Flags(s.NotBroadcasting)
	uper.WriteEnum(w, "si-Periodicity", s.Periodicity, periodicities)
	writeList(w, "sib-MappingInfo", s.SIBs, maxSIB, (*SIBTypeInfo).write)
}

func (s *SchedulingInfo) read(r *uper.Reader) {
	s.NotBroadcasting = r.Flag()
	s.Periodicity = uper.ReadEnum(r, periodicities)
	s.SIBs = readList(r, maxSIB, (*SIBTypeInfo).read)
}

func (s *SIBTypeInfo) write(w *uper.Writer) {
	w.Flags(s.ValueTag.Present, s.AreaScope)
	w.Index("index of the SIB type in schedulingInfoList", listTypes.index(s.Type), listRootTypes)
	writeOptionalInt(w, "valueTag", s.ValueTag, ValueTags-1)
}

func (s *SIBTypeInfo) read(r *uper.Reader) {
	hasTag := r.Flag()
	s.AreaScope = r.Flag()
	s.Type = listTypes.at(r.Index(listRootTypes))
	s.ValueTag = readOptionalInt(r, hasTag, 0, ValueTags-1)
}

// Periodicities lists the values of si-Periodicity, shortest first.
func Periodicities() []Frames { return slices.Clone(periodicities) }
