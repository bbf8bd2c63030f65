package rrc

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/rrcfield"
	"github.com/nrcast/nrcast/internal/asn1/uper"
)

const (
	maxNTNNeighbours    = 4 // in each of the two lists
	maxRSRPRange        = 127
	maxSSBTimeOffset    = 159
	msg4RepetitionsBits = 4
)

// SIB19 has what a UE needs to use a satellite cell (§6.3.1), as of Release 18. Every
// field is optional. It travels as an [EncodedSIB].
//
// Values are in the steps that go on the air. Functions such as [NewPositionVelocity]
// make them from physical units.
type SIB19 struct {
	Config *NTNConfig `json:"ntn-Config,omitzero"`
	// ServiceEnd is when the cell stops serving the area that it covers.
	ServiceEnd Optional[ServiceTime] `json:"t-Service,omitzero"`
	// ReferenceLocation is that of a cell that is fixed to the earth. See [NewReferenceLocation].
	ReferenceLocation Octets                   `json:"referenceLocation,omitzero"`
	DistanceThresh    Optional[DistanceThresh] `json:"distanceThresh,omitzero"`
	// Neighbours and NeighboursExt have up to four cells each.
	Neighbours    []NTNNeighbour `json:"ntn-NeighCellConfigList,omitzero"`
	NeighboursExt []NTNNeighbour `json:"ntn-NeighCellConfigListExt,omitzero"`
	// MovingReferenceLocation is that of an earth-moving cell, at the epoch.
	MovingReferenceLocation Octets               `json:"movingReferenceLocation,omitzero"`
	CoverageEnhancement     *NTNCovEnh           `json:"ntn-CovEnh,omitzero"`
	SatelliteSwitch         *SatSwitchWithReSync `json:"satSwitchWithReSync,omitzero"`
}

// An NTNNeighbour is an NTN-NeighCellConfig-r17.
type NTNNeighbour struct {
	Config *NTNConfig `json:"ntn-Config,omitzero"`
	// CarrierFreq is an NR-ARFCN.
	CarrierFreq Optional[int] `json:"carrierFreq,omitzero"`
	PhysCellID  Optional[int] `json:"physCellId,omitzero"`
}

// NTNCovEnh lets a UE repeat its HARQ-ACK for Msg4.
type NTNCovEnh struct {
	// Repetitions is a BIT STRING of four bits, whose first is 0b1000.
	Repetitions   uint8         `json:"numberOfMsg4HARQ-ACK-Repetitions"`
	RSRPThreshold Optional[int] `json:"rsrp-ThresholdMsg4HARQ-ACK,omitzero"`
}

// SatSwitchWithReSync describes the satellite that takes the cell over.
type SatSwitchWithReSync struct {
	Config       NTNConfig             `json:"ntn-Config"`
	ServiceStart Optional[ServiceTime] `json:"t-ServiceStart,omitzero"`
	// SSBTimeOffset is in subframes.
	SSBTimeOffset Optional[int] `json:"ssb-TimeOffset,omitzero"`
}

// Type returns TypeSIB19.
func (*SIB19) Type() SIBType { return TypeSIB19 }

// Append appends the SIB's own encoding to dst.
func (s *SIB19) Append(dst []byte) ([]byte, error) {
	w := uper.NewWriter(dst)
	additions := s.additions(&w)
	w.Flags(
		additions != nil, // extension bit
		s.Config != nil,
		s.ServiceEnd.Present,
		s.ReferenceLocation != nil,
		s.DistanceThresh.Present,
		len(s.Neighbours) > 0,
		false, // lateNonCriticalExtension
	)

	if s.Config != nil {
		s.Config.write(&w)
	}
	writeServiceTime(&w, "t-Service", s.ServiceEnd)
	if s.ReferenceLocation != nil {
		w.Octets(s.ReferenceLocation)
	}
	if s.DistanceThresh.Present {
		distanceThreshScale.write(&w, int(s.DistanceThresh.Value))
	}
	if len(s.Neighbours) > 0 {
		writeList(&w, "ntn-NeighCellConfigList", s.Neighbours, maxNTNNeighbours, (*NTNNeighbour).write)
	}
	w.Additions(additions...)
	return w.Bytes()
}

// additions returns the two extension groups, or nil if both are absent.
func (s *SIB19) additions(w *uper.Writer) Extensions {
	var v1720, release18 []byte
	if len(s.NeighboursExt) > 0 {
		v1720 = w.Open(s.writeV1720)
	}
	if s.MovingReferenceLocation != nil || s.CoverageEnhancement != nil || s.SatelliteSwitch != nil {
		release18 = w.Open(s.writeRelease18)
	}
	if v1720 == nil && release18 == nil {
		return nil
	}
	return Extensions{v1720, release18}
}

func (s *SIB19) writeV1720(w *uper.Writer) {
	w.Flags(true) // the list is present
	writeList(w, "ntn-NeighCellConfigListExt", s.NeighboursExt, maxNTNNeighbours, (*NTNNeighbour).write)
}

func (s *SIB19) writeRelease18(w *uper.Writer) {
	w.Flags(s.MovingReferenceLocation != nil, s.CoverageEnhancement != nil, s.SatelliteSwitch != nil)
	if s.MovingReferenceLocation != nil {
		w.Octets(s.MovingReferenceLocation)
	}
	if s.CoverageEnhancement != nil {
		s.CoverageEnhancement.write(w)
	}
	if s.SatelliteSwitch != nil {
		s.SatelliteSwitch.write(w)
	}
}

// ParseSIB19 reads the SIB's own encoding.
func ParseSIB19(encoded []byte) (SIB19, error) {
	r := uper.NewReader(encoded)
	extended := r.Extended()
	hasConfig := r.Present("ntn-Config")
	hasServiceEnd := r.Present("t-Service")
	hasLocation := r.Present("referenceLocation")
	hasThreshold := r.Present("distanceThresh")
	hasNeighbours := r.Present("ntn-NeighCellConfigList")
	hasLateExtension := r.Present("lateNonCriticalExtension")

	var s SIB19
	s.Config = readOptional(r, hasConfig, "ntn-Config", (*NTNConfig).read)
	s.ServiceEnd = readServiceTime(r, hasServiceEnd, "t-Service")
	if hasLocation {
		s.ReferenceLocation = r.Octets("referenceLocation")
	}
	if hasThreshold {
		s.DistanceThresh = Some(DistanceThresh(distanceThreshScale.read(r)))
	}
	if hasNeighbours {
		s.Neighbours = readList(r, "ntn-NeighCellConfigList", maxNTNNeighbours, (*NTNNeighbour).read)
	}
	r.SkipIf(hasLateExtension, "lateNonCriticalExtension", uper.OctetString)
	r.KnownAdditions(extended, s.readV1720, s.readRelease18)

	if err := r.Err(); err != nil {
		return SIB19{}, fmt.Errorf("SIB19: %w", err)
	}
	return s, nil
}

func (s *SIB19) readV1720(r *uper.Reader) {
	const name = "ntn-NeighCellConfigListExt"
	if r.Present(name) {
		s.NeighboursExt = readList(r, name, maxNTNNeighbours, (*NTNNeighbour).read)
	}
}

func (s *SIB19) readRelease18(r *uper.Reader) {
	hasLocation := r.Present("movingReferenceLocation")
	hasEnhancement := r.Present("ntn-CovEnh")
	hasSwitch := r.Present("satSwitchWithReSync")

	if hasLocation {
		s.MovingReferenceLocation = r.Octets("movingReferenceLocation")
	}
	s.CoverageEnhancement = readOptional(r, hasEnhancement, "ntn-CovEnh", (*NTNCovEnh).read)
	s.SatelliteSwitch = readOptional(r, hasSwitch, "satSwitchWithReSync", (*SatSwitchWithReSync).read)
}

func (n *NTNNeighbour) write(w *uper.Writer) {
	w.Flags(n.Config != nil, n.CarrierFreq.Present, n.PhysCellID.Present)
	if n.Config != nil {
		n.Config.write(w)
	}
	writeOptionalInt(w, "carrierFreq", n.CarrierFreq, maxARFCN)
	writeOptionalInt(w, "physCellId", n.PhysCellID, maxPhysCellID)
}

func (n *NTNNeighbour) read(r *uper.Reader) {
	hasConfig := r.Present("ntn-Config")
	hasFrequency := r.Present("carrierFreq")
	hasCellID := r.Present("physCellId")

	n.Config = readOptional(r, hasConfig, "ntn-Config", (*NTNConfig).read)
	n.CarrierFreq = readOptionalInt(r, hasFrequency, "carrierFreq", maxARFCN)
	n.PhysCellID = readOptionalInt(r, hasCellID, "physCellId", maxPhysCellID)
}

func (e *NTNCovEnh) write(w *uper.Writer) {
	w.Flags(e.RSRPThreshold.Present)
	rrcfield.WriteBitString(w, "numberOfMsg4HARQ-ACK-Repetitions", uint64(e.Repetitions), msg4RepetitionsBits)
	writeOptionalInt(w, "rsrp-ThresholdMsg4HARQ-ACK", e.RSRPThreshold, maxRSRPRange)
}

func (e *NTNCovEnh) read(r *uper.Reader) {
	hasThreshold := r.Present("rsrp-ThresholdMsg4HARQ-ACK")

	e.Repetitions = uint8(r.Bits("numberOfMsg4HARQ-ACK-Repetitions", msg4RepetitionsBits))
	e.RSRPThreshold = readOptionalInt(r, hasThreshold, "rsrp-ThresholdMsg4HARQ-ACK", maxRSRPRange)
}

func (s *SatSwitchWithReSync) write(w *uper.Writer) {
	w.Flags(s.ServiceStart.Present, s.SSBTimeOffset.Present)
	s.Config.write(w)
	writeServiceTime(w, "t-ServiceStart", s.ServiceStart)
	writeOptionalInt(w, "ssb-TimeOffset", s.SSBTimeOffset, maxSSBTimeOffset)
}

func (s *SatSwitchWithReSync) read(r *uper.Reader) {
	hasStart := r.Present("t-ServiceStart")
	hasOffset := r.Present("ssb-TimeOffset")

	r.Field("ntn-Config", s.Config.read)
	s.ServiceStart = readServiceTime(r, hasStart, "t-ServiceStart")
	s.SSBTimeOffset = readOptionalInt(r, hasOffset, "ssb-TimeOffset", maxSSBTimeOffset)
}
