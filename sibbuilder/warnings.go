package sibbuilder

import (
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// warningRotations sends the warnings of a pws.Cell in the windows of SIB6, SIB7
// and SIB8.
type warningRotations struct {
	cell      *pws.Cell
	rotations [warningSIBCount]rotation // by warningIndex
}

// attach prepares w where it lies. It must not be copied afterwards, as each
// rotation then points into itself.
func (w *warningRotations) attach(cell *pws.Cell) {
	w.cell = cell
	for i := range w.rotations {
		w.rotations[i].queue = w.rotations[i].queueStorage[:0]
	}
}

func (w *warningRotations) of(sib rrc.SIBType) *rotation { return &w.rotations[warningIndex(sib)] }

// update begins a SIB1 period, and reports for each SIB whether its set of warnings
// has changed. A broadcast that begins now has the given paging.
func (w *warningRotations) update(now rrc.Slot, paged paging) [warningSIBCount]bool {
	w.cell.Expire(now)

	var changed [warningSIBCount]bool
	for i, sib := range rrc.WarningSIBs() {
		dropped := w.rotations[i].dropNotDue(now)
		added := w.rotations[i].beginDue(now, paged, sib, w.cell)
		changed[i] = dropped || added
	}
	return changed
}

// indications returns the kinds of warning for which UEs are paged.
func (w *warningRotations) indications(now rrc.Slot) indications {
	var pending indications
	if w.of(rrc.TypeSIB6).isPaging(now) || w.of(rrc.TypeSIB7).isPaging(now) {
		pending |= etwsIndication
	}
	if w.of(rrc.TypeSIB8).isPaging(now) {
		pending |= cmasIndication
	}
	return pending
}

// take returns the SI message for a window of a warning SIB, or nil.
func (w *warningRotations) take(now rrc.Slot, sib rrc.SIBType) []byte {
	if sib != rrc.TypeSIB8 {
		w.cell.Expire(now) // only an ETWS primary notification expires
	}
	return w.of(sib).take(now, w.cell)
}
