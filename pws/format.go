package pws

import (
	"fmt"

	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// A Format describes the SI messages of a cell. The zero value is an NR cell in
// the extended profile, with SI messages of the full size.
//
// This package speaks of SIB6, SIB7 and SIB8 throughout. In an LTE cell they
// become SIB10, SIB11 and SIB12.
type Format struct {
	RAT     rrc.RAT
	Profile rrc.Profile
	// MaxOctets limits the whole BCCH-DL-SCH message. Zero is the most that the
	// RAT allows: 372 in NR and 277 in LTE.
	MaxOctets int
}

// resolve checks the format, and returns it with its default filled in.
func (f Format) resolve() (Format, error) {
	largest := rrc.MaxSIBits / 8
	if f.RAT == rrc.EUTRA {
		largest = lte.MaxSIBits / 8
	}

	switch {
	case f.RAT > rrc.EUTRA:
		return Format{}, fmt.Errorf("%w: RAT %d is neither NR nor E-UTRA", rrc.ErrRange, f.RAT)
	case f.Profile > rrc.Draft:
		return Format{}, fmt.Errorf("%w: %s is unknown", rrc.ErrRange, f.Profile)
	case f.MaxOctets < 0 || f.MaxOctets > largest:
		return Format{}, fmt.Errorf("%w: an %s SI message has 1 to %d octets (8 to %d bits), not %d octets",
			rrc.ErrRange, f.RAT, largest, 8*largest, f.MaxOctets)
	case f.MaxOctets == 0:
		f.MaxOctets = largest
	}
	return f, nil
}

// segmentSize returns the size of an SI message that holds one segment.
func (f Format) segmentSize(sib rrc.SIBType, first bool, content payload) int {
	if f.RAT == rrc.EUTRA {
		return lte.SegmentSize(lte.FromNR(sib), f.Profile, first, content.text, content.coordinates)
	}
	return rrc.SegmentSize(sib, f.Profile, first, content.text, content.coordinates)
}

// coordinatesFor returns the request's coordinates if sib can carry them. If it
// cannot, it returns nil and the reason.
func (f Format) coordinatesFor(sib rrc.SIBType, request *WriteReplace) (coordinates []byte, leftOut error) {
	switch {
	case len(request.Coordinates) == 0:
		return nil, nil
	case f.RAT == rrc.EUTRA && sib != rrc.TypeSIB8:
		return nil, errAreaInLTE
	case sib == rrc.TypeSIB6 && rrc.SIB6Size(len(request.Coordinates)) > f.MaxOctets:
		return nil, errAreaTooLarge // SIB6 has no segments to spread them over
	}
	return request.Coordinates, nil
}
