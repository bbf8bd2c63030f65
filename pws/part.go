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
	return parts
}

// encodePrimary leaves out coordinates that do not fit, as SIB6 has no segments.
func (f Format) encodePrimary(request *WriteReplace) part {
	primary := part{sib: rrc.TypeSIB6}
	message, err := f.primaryMessage(request, request.Coordinates)
	if err != nil && len(request.Coordinates) > 0 {
		primary.reason = fmt.Errorf("%w: %w", ErrAreaLeftOut, err)
		message, err = f.primaryMessage(request, nil)
	}
	if err != nil {
		return part{sib: rrc.TypeSIB6, reason: err}
	}
	primary.messages = [][]byte{message}
	return primary
}

func (f Format) primaryMessage(request *WriteReplace, coordinates []byte) ([]byte, error) {
	sib := &rrc.SIB6{
		MessageIdentifier: uint16(request.ID),
		SerialNumber:      uint16(request.Serial),
		WarningType:       uint16(request.WarningType.Value),
	}
	if len(coordinates) > 0 {
		sib.Coordinates = coordinates
	}
	message, err := rrc.SystemInformation{SIBs: []rrc.SIB{sib}}.Append(nil, f.Profile)
	if len(message) > f.MaxOctets {
		return nil, fmt.Errorf("%w: %d octets, and the limit is %d", ErrTooLarge, len(message), f.MaxOctets)
	}
	return message, err
}
