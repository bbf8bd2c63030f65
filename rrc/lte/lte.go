// Package lte holds the E-UTRA messages that carry a warning (TS 36.331), as
// plain structs, and turns them into bytes and back. A clause number on its own is
// one of TS 36.331, and an [rrc.Slot] is a subframe.
//
// To read what a cell sends, call [ParseSIB1], [ParseSystemInformation] or [ParsePaging].
// [BCCHChannel] tells the first two apart, and each result has an Append that writes it.
// The warnings are [SIB10], [SIB11] and [SIB12].
//
// Parsing errors give the field and the bit, as those of package rrc do.
package lte

import (
	"github.com/nrcast/nrcast/internal/asn1/uper"
	"github.com/nrcast/nrcast/rrc"
)

const (
	// MaxSIBits is the largest SI message, as DCI format 1A allows (§5.2.1.1).
	MaxSIBits = 2216
	// SubcarrierSpacing makes a slot one subframe.
	SubcarrierSpacing rrc.SubcarrierSpacing = 15
	// SIB1Period is how often the content of SIB1 may change (§5.2.1.2).
	SIB1Period rrc.Frames = 8
	// SIB1Subframe is where SIB1 is sent in its frames.
	SIB1Subframe rrc.Slot = 5
)

// The types that have a struct in this package.
const (
	TypeSIB2  rrc.SIBType = 2
	TypeSIB10 rrc.SIBType = 10 // ETWS primary notification
	TypeSIB11 rrc.SIBType = 11 // ETWS secondary notification
	TypeSIB12 rrc.SIBType = 12 // CMAS notification
)

// FromNR returns the type that does the job of SIB6, SIB7 or SIB8.
func FromNR(t rrc.SIBType) rrc.SIBType { return t + TypeSIB10 - rrc.TypeSIB6 }

// ToNR is the inverse of FromNR, and reports false for a type that has no warning.
func ToNR(t rrc.SIBType) (rrc.SIBType, bool) {
	isWarning := t >= TypeSIB10 && t <= TypeSIB12
	return t - TypeSIB10 + rrc.TypeSIB6, isWarning
}

// A BCCH-DL-SCH-Message starts with two bits: 0 for c1, then the choice within c1 (§6.2.1).
const (
	bcchSystemInformation = 0b00
	bcchSIB1              = 0b01
	bcchHeaderBits        = 2
)

// expectChoice reads the bits of a CHOICE, and fails unless they select the one
// alternative that the caller can read.
func expectChoice(r *uper.Reader, name string, bits int, want uint64, alternative string) {
	start := r.Pos()
	if r.Bits(name, bits) != want {
		r.Fail(rrc.ErrUnsupported, name, start, "is not "+alternative)
	}
}

// BCCHChannel tells whether a BCCH-DL-SCH message holds SIB1 or SystemInformation.
func BCCHChannel(message []byte) (rrc.Channel, error) {
	channel, err := rrc.BCCHChannel(message) // LTE and NR start the message with the same two bits
	if channel == rrc.ChannelSIB1 {
		return rrc.ChannelLTESIB1, nil
	}
	return rrc.ChannelLTESI, err
}
