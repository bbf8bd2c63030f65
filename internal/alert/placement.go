package alert

import (
	"fmt"
	"hash/fnv"
	"slices"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/rrc"
)

// This file finds the cells for an area of shapes alone.

// locate gives a warning the cells that touch its shapes, which may be none. If the
// positions do not tell, it is for all cells.
func (n *Network) locate(w *Warning, shapes []geo.Shape) {
	w.Cells = nil
	w.Placement = ""
	if n.hasCellPositions() && !n.unlistedMayTouch(shapes) {
		w.Cells = n.cellsTouching(shapes)
		w.Placement = n.placement()
	}
}

// Relocate gives a stored warning the cells that touch its shapes, if those have moved. It reports whether they have.
func (n *Network) Relocate(w *Warning, now time.Time) (bool, error) {
	if w.Placement == "" || w.Placement == n.placement() {
		return false, nil
	}
	fence, err := geo.ParseWarningArea(w.Coordinates)
	if err != nil {
		return false, err
	}

	before := w.Cells
	n.locate(w, fence.Shapes)
	hasLeft := func(cell rrc.CGI) bool { return w.Cells != nil && !slices.Contains(w.Cells, cell) }
	if slices.ContainsFunc(before, hasLeft) {
		w.Moved = now
	}
	return true, nil
}

// placement returns a hash of all that locate goes by.
func (n *Network) placement() string {
	hash := fnv.New64a()
	for _, cell := range n.Cells {
		fmt.Fprintln(hash, cell.CGI, cell.Coverage)
	}
	fmt.Fprintln(hash, n.Unlisted.Present, n.Unlisted.Value)
	return fmt.Sprintf("%016x", hash.Sum64())
}

// hasCellPositions reports whether the coverage of any cell is known.
func (n *Network) hasCellPositions() bool {
	return slices.ContainsFunc(n.Cells, func(cell Cell) bool { return cell.Coverage != nil })
}

// unlistedMayTouch reports whether a list of the known cells could leave out a cell in the shapes.
func (n *Network) unlistedMayTouch(shapes []geo.Shape) bool {
	coverage := n.Unlisted.Value
	return n.Unlisted.Present && (coverage == nil || geo.NewFootprint(shapes...).Touches(*coverage))
}

// cellsTouching returns the cells whose coverage touches any of the shapes. It includes
// those whose coverage is not known, as they cannot be ruled out.
func (n *Network) cellsTouching(shapes []geo.Shape) []rrc.CGI {
	footprint := geo.NewFootprint(shapes...)
	cells := []rrc.CGI{}
	for _, cell := range n.Cells {
		if cell.Coverage == nil || footprint.Touches(*cell.Coverage) {
			cells = append(cells, cell.CGI)
		}
	}
	return cells
}
