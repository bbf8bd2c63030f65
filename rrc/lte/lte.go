// Package lte holds the E-UTRA messages that carry a warning (TS 36.331), as
// plain structs, and turns them into bytes and back. A slot is a subframe.
package lte

import (
	"fmt"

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

// The types that this package can read.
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
	return t - TypeSIB10 + rrc.TypeSIB6, t >= TypeSIB10 && t <= TypeSIB12
}

// The first two bits of a BCCH-DL-SCH-Message.
const (
	bcchSystemInformation = 0b00
	bcchSIB1              = 0b01
)

func expect(r *uper.Reader, bits int, want uint64) {
	if r.Bits(bits) != want {
		r.Fail(fmt.Errorf("%w: it is another kind of message", rrc.ErrUnsupported))
	}
}

// BCCHChannel tells whether a BCCH-DL-SCH message holds SIB1 or SystemInformation.
func BCCHChannel(message []byte) (rrc.Channel, error) {
	channel, err := rrc.BCCHChannel(message) // the choice is the same
	if channel == rrc.ChannelSIB1 {
		return rrc.ChannelLTESIB1, nil
	}
	return rrc.ChannelLTESI, err
}
