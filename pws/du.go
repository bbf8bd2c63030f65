package pws

import (
	"fmt"

	"github.com/nrcast/nrcast/rrc"
)

// A DU has the limits of the gNB-DU that broadcasts a cell's warnings. The zero value has none.
//
// Deprecated: Only nrcast's own gNB-CU needs it. For the SIBs that F1AP carries, use
// [Format.BareSIBs].
type DU struct {
	// MaxTextOctets limits all the segments of one text together, unless it is zero.
	MaxTextOctets int
	// NoETWSCoordinates is for a DU that decodes each SIB and encodes it anew with the
	// types of a release before 19, whose SIB6 and SIB7 have no coordinates.
	NoETWSCoordinates bool
	// NoSIB6, NoSIB7 and NoSIB8 say that the cell cannot broadcast that SIB.
	NoSIB6, NoSIB7, NoSIB8 bool
}

var errAreaInDU = fmt.Errorf("%w: the DU would mangle them, so the alert reaches the whole cell", ErrAreaLeftOut)

// prepare encodes a request as bare SIBs, and refuses what the DU cannot take.
func (du DU) prepare(format Format, request *WriteReplace) preparedWarning {
	leavesOutArea := du.NoETWSCoordinates && request.isETWS() && len(request.Coordinates) > 0
	if leavesOutArea {
		unfenced := *request
		unfenced.Coordinates = nil
		request = &unfenced
	}

	e := encoder{format: format, request: request, bare: true}
	prepared := e.prepare()
	for kind, p := range prepared {
		if p.refused() {
			continue
		}
		if err := du.check(p); err != nil {
			prepared[kind] = preparedNotification{sib: p.sib, reason: err}
		} else if leavesOutArea {
			prepared[kind].reason = errAreaInDU
		}
	}
	return prepared
}

// check returns why the DU cannot take a notification, or nil.
func (du DU) check(p preparedNotification) error {
	lacks := map[rrc.SIBType]bool{rrc.TypeSIB6: du.NoSIB6, rrc.TypeSIB7: du.NoSIB7, rrc.TypeSIB8: du.NoSIB8}
	if lacks[p.sib] {
		return ErrNotScheduled
	}

	octets := 0
	for _, segment := range p.messages {
		octets += len(segment)
	}
	if du.MaxTextOctets > 0 && octets > du.MaxTextOctets {
		return fmt.Errorf("%w: %d octets in all, and the DU takes %d", ErrTooLarge, octets, du.MaxTextOctets)
	}
	return nil
}
