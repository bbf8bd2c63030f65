package rrc

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/rrcfield"
	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// ParseBareSIB reads a bare SIB6, SIB7 or SIB8: the SIB's own encoding, padded to
// whole octets, without an SI message around it. That is how F1AP carries a warning.
// A bare SIB does not tell its type, so the caller has to.
func ParseBareSIB(encoded []byte, t SIBType, profile Profile) (SIB, error) {
	r := uper.NewReader(encoded)
	var sib SIB
	switch t {
	case TypeSIB6:
		sib = readSIB6(r)
	case TypeSIB7:
		sib = &SIB7{Segment: readExtendedSegment(r)}
	case TypeSIB8:
		sib = readSIB8(r, profile)
	default:
		return nil, fmt.Errorf("%w: %s is not a warning SIB", ErrUnsupported, t)
	}
	if err := r.Err(); err != nil {
		return nil, fmt.Errorf("%s: %w", t, err)
	}
	return sib, nil
}

// AppendBare appends s as a bare SIB7 or SIB8, which [ParseBareSIB] reads. It
// allocates nothing if dst has room.
func (s *Segment) AppendBare(dst []byte, t SIBType, profile Profile) ([]byte, error) {
	if err := checkSegmented(t); err != nil {
		return nil, err
	}
	w := uper.NewWriter(dst)
	s.writeAs(&w, t, profile)
	return w.Bytes()
}

// AppendBare appends s as a bare SIB, which [ParseBareSIB] reads. It allocates
// nothing if dst has room.
func (s *SIB6) AppendBare(dst []byte) ([]byte, error) {
	w := uper.NewWriter(dst)
	s.write(&w, Standard)
	return w.Bytes()
}

// AppendSI appends a BCCH-DL-SCH message that holds only s. It allocates nothing
// if dst has room.
func (s *SIB6) AppendSI(dst []byte) ([]byte, error) {
	w := uper.NewWriter(dst)
	writeLoneSIBHeader(&w, TypeSIB6)
	s.write(&w, Standard)
	return w.Bytes()
}

// SIB6Size returns the octets that [SIB6.AppendSI] writes for a SIB6 with the given
// octets of coordinates.
//
// Deprecated: Only package pws needs it, to see whether the coordinates fit.
func SIB6Size(coordinates int) int {
	const fixedBits = loneSIBHeaderBits + 2 + 3*16 // two bits of preamble, and three fields
	return fixedBits/8 + rrcfield.CoordinatesSize(coordinates)
}
