package pws

import (
	"errors"
	"fmt"

	"github.com/nrcast/nrcast/rrc"
)

// A warning has up to two halves, each in a SIB of its own.
const (
	primaryHalf = iota // SIB6
	textHalf           // SIB7 or SIB8
	halves
)

// A part is one half of a request, encoded for cells of one format.
type part struct {
	sib      rrc.SIBType // zero if the request has no such half
	messages [][]byte    // nil if the half is refused
	reason   error
}

// failed tells a half that cannot be sent from one that was not meant to be.
func (p part) failed() bool {
	return p.messages == nil && !errors.Is(p.reason, ErrNeverDue) && !errors.Is(p.reason, ErrNoContents)
}

func (f Format) encode(request *WriteReplace) (parts [halves]part) {
	if request.WarningType.Present {
		parts[primaryHalf] = f.encodePrimary(request)
	}
	if !request.WarningType.Present || request.CodingScheme.Present || len(request.Contents) > 0 {
		text := part{sib: request.textSIB(), reason: request.checkText()}
		if text.reason == nil {
			text.messages, text.reason = f.Segments(request)
		}
		parts[textHalf] = text
	}
	for i, p := range parts {
		if p.messages != nil && len(request.Coordinates) > 0 && !f.carriesCoordinates(p.sib) {
			parts[i].reason = fmt.Errorf("%w: ETWS in LTE has no place for them", ErrAreaLeftOut)
		}
	}
	return parts
}

// encodePrimary leaves out coordinates that do not fit, as SIB6 has no segments.
func (f Format) encodePrimary(request *WriteReplace) part {
	tooLarge := func(message []byte) error {
		return fmt.Errorf("%w: %d octets, and the limit is %d", ErrTooLarge, len(message), f.MaxOctets)
	}
	primary := part{sib: rrc.TypeSIB6}
	message, err := f.primaryMessage(request, f.coordinates(request, rrc.TypeSIB6))
	if len(message) > f.MaxOctets {
		primary.reason = fmt.Errorf("%w: %w", ErrAreaLeftOut, tooLarge(message))
		message, err = f.primaryMessage(request, nil)
	}
	switch {
	case err != nil:
		primary.reason = err
	case len(message) > f.MaxOctets:
		primary.reason = tooLarge(message)
	default:
		primary.messages = [][]byte{message}
	}
	return primary
}
