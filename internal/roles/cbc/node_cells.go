package cbc

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nrcast/nrcast/internal/roles/cbc/delivery"
	"github.com/nrcast/nrcast/rrc"
)

// cellsOf returns the cells that a node has named in its answers, and those that the
// configuration gives it. NG Setup names none.
func (c *CBC) cellsOf(node *delivery.Node) []rrc.CGI {
	cells := node.ReportedCells()
	isMapped := make(map[rrc.CGI]bool)
	for _, cell := range c.config.Network.MappedCells {
		isMapped[cell.CGI] = true
		if cell.CGI.PLMN == node.ID.PLMN && cell.CGI.RAT == node.ID.RAT() && cell.GNB == node.ID.ID {
			cells = append(cells, cell.CGI)
		}
	}
	for _, cell := range c.config.Network.Cells {
		if !isMapped[cell.CGI] && cell.CGI.PLMN == node.ID.PLMN && node.IsPrefixOf(cell.CGI) {
			cells = append(cells, cell.CGI)
		}
	}

	slices.SortFunc(cells, func(a, b rrc.CGI) int {
		return cmp.Or(cmp.Compare(a.Cell, b.Cell), cmp.Compare(a.PLMN.String(), b.PLMN.String()))
	})
	return slices.Compact(cells)
}

// describeCells returns a line for a terminal.
func (n Node) describeCells() string {
	names := make([]string, len(n.Cells))
	for i, cell := range n.Cells {
		names[i] = cell.Cell.String()
	}
	switch {
	case len(names) == 1:
		return "has cell " + names[0]
	case len(names) > 1:
		return "has cells " + strings.Join(names, ", ")
	case n.OCUDU:
		return "has no cell in cbc.cells"
	}
	return "has named no cell yet; a node does so when it answers an alert"
}
