package alert

import (
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/rrc"
)

// CellAdvice returns a note for each of the written cells that is read as decimal, and
// would be one of the network's in hexadecimal.
func (n *Network) CellAdvice(texts []string) []string {
	known := make([]rrc.CGI, len(n.Cells))
	for i, cell := range n.Cells {
		known[i] = cell.CGI
	}

	var notes []string
	for _, text := range texts {
		if advice := notation.CellAdvice(text, n.PLMN, known); advice != "" {
			notes = append(notes, advice)
		}
	}
	return notes
}
