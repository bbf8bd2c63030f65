package delivery

import (
	"maps"
	"slices"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// A node with satellites keeps a warning for each of its mapped cells, and answers with those
// that a beam covers at that moment. NGAP has no message for a beam that comes or goes. So the
// request is repeated, which restarts nothing and is answered anew (TS 38.413 §8.9.1.2).
// The repeats end a period before the expiry, as a cell forgets a warning at its last broadcast.

func (wanted *Wanted) isMapped(cell rrc.CGI) bool {
	return slices.ContainsFunc(wanted.MappedCells, func(mapped alert.MappedCell) bool { return mapped.CGI == cell })
}

// mappedCellsIn returns the node's mapped cells in an area.
func (n *Node) mappedCellsIn(wanted *Wanted, area Area) []alert.MappedCell {
	if len(wanted.MappedCells) == 0 || n.ID.Kind != free5gc.GNB {
		return nil
	}
	listed := setOfCGIs(area.Cells)
	var cells []alert.MappedCell
	for _, cell := range wanted.MappedCells {
		isOwn := cell.GNB == n.ID.ID && cell.CGI.PLMN == n.ID.PLMN
		if isOwn && (area.isEverywhere() || listed[cell.CGI] || slices.Contains(area.TAIs, cell.TAI())) {
			cells = append(cells, cell)
		}
	}
	return cells
}

// addWaitingCells completes the answer to a start with the mapped cells that it lacks. The
// warning has its place in those as in any other, so an older ETWS warning is not asked for there.
func (n *Node) addWaitingCells(wanted *Wanted, w *Warning, a *attempt) {
	r := n.records[w.Key]
	mapped := n.mappedCellsIn(wanted, a.area)
	r.hasMappedCells = mapped != nil
	if !a.addsCells || r.waiting == nil {
		r.waiting = make(cellSet)
	}
	if mapped == nil {
		return
	}

	onAir := setOf(a.cells)
	var waiting []pws.CellReport
	for _, cell := range mapped {
		n.learn(wholeNode, cell.CGI)
		n.learn(cell.TAI(), cell.CGI)
		if !onAir[cell.CGI] {
			waiting = append(waiting, pws.CellReport{CGI: cell.CGI})
		}
	}
	maps.Copy(r.waiting, setOf(waiting))
	a.cells = merged(a.cells, waiting)
	if w.ID.IsETWS() {
		n.displaceOthers(wanted, w.Key, setOf(waiting))
	}
}

// setWaitingApart moves the cells that wait for a beam out of those that are on the air.
func (s *Status) setWaitingApart(waiting cellSet) {
	var onAir []pws.CellReport
	var uncovered []rrc.CGI
	for _, cell := range s.Cells {
		if waiting[cell.CGI] {
			uncovered = append(uncovered, cell.CGI)
		} else {
			onAir = append(onAir, cell)
		}
	}
	if uncovered != nil {
		s.State = WaitingForBeam
		s.Cells = onAir
		s.Waiting = uncovered
	}
}
