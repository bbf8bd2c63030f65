package delivery

import (
	"cmp"
	"maps"
	"slices"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// MaxParts is the most NGAP requests that one start takes: one for cells, and one for tracking areas.
const MaxParts = 2

// An Area is where a node is asked to broadcast. The zero value is all of its cells.
type Area struct {
	TAIs  []rrc.TAI
	Cells []rrc.CGI
}

func (w *Warning) area() Area { return Area{TAIs: w.TAIs, Cells: w.Cells} }

func (a Area) isEverywhere() bool { return a.TAIs == nil && a.Cells == nil }

func (a Area) equal(b Area) bool {
	return slices.Equal(a.TAIs, b.TAIs) && slices.Equal(a.Cells, b.Cells)
}

// scopes returns the keys of Node.cellsOf that the area covers in full.
func (a Area) scopes() []rrc.TAI {
	if a.isEverywhere() {
		return []rrc.TAI{wholeNode}
	}
	return a.TAIs
}

// parts returns how many NGAP requests a node of that RAT is sent for the area.
func (a Area) parts(rat rrc.RAT) int {
	hasCells := slices.ContainsFunc(a.Cells, func(cell rrc.CGI) bool { return cell.RAT == rat })
	if hasCells && a.TAIs != nil {
		return MaxParts
	}
	return 1
}

func compareCells(a, b rrc.CGI) int {
	if a.Cell != b.Cell || a.PLMN == b.PLMN {
		return cmp.Compare(a.Cell, b.Cell)
	}
	return cmp.Compare(a.PLMN.String(), b.PLMN.String())
}

func (s cellSet) sorted() []rrc.CGI { return slices.SortedFunc(maps.Keys(s), compareCells) }

// merged returns the cells of both lists in order, each once.
func merged(a, b []pws.CellReport) []pws.CellReport {
	cells := slices.Concat(a, b)
	slices.SortFunc(cells, func(a, b pws.CellReport) int { return compareCells(a.CGI, b.CGI) })
	return slices.Compact(cells)
}

// without returns a new list of the cells that are not in the set.
func without(cells []pws.CellReport, set cellSet) []pws.CellReport {
	return slices.DeleteFunc(slices.Clone(cells), func(cell pws.CellReport) bool { return set[cell.CGI] })
}

func setOf(cells []pws.CellReport) cellSet {
	set := make(cellSet, len(cells))
	for _, cell := range cells {
		set[cell.CGI] = true
	}
	return set
}

func setOfCGIs(cells []rrc.CGI) cellSet {
	set := make(cellSet, len(cells))
	for _, cell := range cells {
		set[cell] = true
	}
	return set
}
