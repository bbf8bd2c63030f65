package mbs

import (
	"fmt"
	"strings"

	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/rrc"
)

// A CellError is a cell that is not written as a session needs it.
type CellError struct{ Text string }

func (e CellError) Error() string {
	return fmt.Sprintf("cell %.60q: a session needs an NR cell with its tracking area, as in 0x10@1", e.Text)
}

// readCell reads an NR cell with its tracking area, by which the AMF finds the gNB. That
// may be left out where the configuration gives it.
func (n *Network) readCell(text string) (rrc.CGI, rrc.TAI, error) {
	cellText, taiText, hasTAI := strings.Cut(text, "@")
	cell, err := notation.Cell(cellText, n.PLMN)
	if err != nil || cell.RAT != rrc.NR {
		return rrc.CGI{}, rrc.TAI{}, CellError{Text: text}
	}

	tai, isKnown := n.taiOf(cell)
	if hasTAI {
		tai, err = notation.TAI(taiText, n.PLMN)
		isKnown = err == nil
	}
	if !isKnown {
		return rrc.CGI{}, rrc.TAI{}, CellError{Text: text}
	}
	return cell, tai, nil
}

// FormatTAI writes a tracking area as [Network.NewRequest] reads it.
func (n *Network) FormatTAI(tai rrc.TAI) string {
	return fmt.Sprintf("%s%06x", n.prefixOf(tai.PLMN), uint32(tai.TAC))
}

// FormatCell writes a cell as [Network.NewRequest] reads it. tai is zero if it is not known.
func (n *Network) FormatCell(cell rrc.CGI, tai rrc.TAI) string {
	text := n.prefixOf(cell.PLMN) + cell.Cell.String()
	if tai == (rrc.TAI{}) {
		return text
	}
	return text + "@" + n.FormatTAI(tai)
}

// prefixOf is empty for the network's own PLMN.
func (n *Network) prefixOf(plmn rrc.PLMN) string {
	if plmn == n.PLMN {
		return ""
	}
	return plmn.MCC + "-" + plmn.MNC + "-"
}
