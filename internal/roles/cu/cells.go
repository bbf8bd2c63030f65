package cu

import (
	"slices"

	"github.com/nrcast/nrcast/adapters/f1ap"
	"github.com/nrcast/nrcast/internal/roles/cu/schedule"
	"github.com/nrcast/nrcast/rrc"
)

// This file keeps the cells of one DU. The caller holds the lock.

// A duCell is a cell that a DU has described.
type duCell struct {
	schedule.ServedCell
	active       bool // the CU has activated it
	outOfService bool // the DU has reported it out of service
	// published is true while the schedule has the cell as it is described here.
	published bool
}

func (l *link) cell(cgi rrc.CGI) *duCell {
	if i := slices.IndexFunc(l.cells, func(cell *duCell) bool { return cell.CGI == cgi }); i >= 0 {
		return l.cells[i]
	}
	return nil
}

// describe adds or updates a cell from the DU's description of it.
func (l *link) describe(served f1ap.ServedCell) {
	if !served.TAC.Present {
		l.log.Warnf("%s has no 5GS tracking area, and so gets no warnings", served.CGI)
		l.deleteCell(served.CGI)
		return
	}
	if own := l.cu.config.Node.PLMN; served.CGI.PLMN != own {
		l.log.Warnf("%s is not in %s, so alerts by tracking area may miss it; set gnb.mcc and mnc", served.CGI, own)
	}
	cell := l.cell(served.CGI)
	if cell == nil {
		cell = new(duCell)
		cell.Timing = schedule.TimingOf(nil, l.cu.config.SIPeriod)
		l.cells = append(l.cells, cell)
	}

	settings := l.cu.config.cell(served.CGI.Cell)
	cell.CGI = served.CGI
	cell.TAC = served.TAC.Value
	cell.EmergencyAreas = settings.EmergencyAreas
	cell.MaxOctets = settings.MaxSIBits / 8
	cell.published = false
	if l.du.OCUDU && served.SIB1 != nil {
		cell.Timing = l.timingOf(served)
	}
}

// timingOf reads a cell's SIB1, and warns of what will keep warnings from phones.
func (l *link) timingOf(served f1ap.ServedCell) schedule.Timing {
	log := l.cu.CellLog(served.CGI.Cell)
	sib1, err := rrc.ParseSIB1(inBCCHMessage(served.SIB1))
	if err != nil {
		log.WithError(err).Warn("the cell's timing is unknown, so each broadcast is given the longest that it can take")
		return schedule.TimingOf(nil, l.cu.config.SIPeriod)
	}

	timing := schedule.TimingOf(&sib1, l.cu.config.SIPeriod)
	for i, sib := range rrc.WarningSIBs() {
		if timing.Lacks[i] {
			log.Warnf("the cell cannot broadcast %s: add that to the DU's si_sched_info", sib)
		}
	}
	const unlisted = "the cell's SIB1 lists no warning SIB, as is usual from OCUDU 26.10 on"
	switch periodicity := timing.Periodicities[0]; {
	case !timing.Lingers:
	case periodicity.IsKnown():
		log.Infof("%s; their si_period is taken to be %d, as gnb.f1.siPeriod says", unlisted, periodicity.Most)
	default:
		log.Warnf("%s; set gnb.f1.siPeriod to their si_period, or broadcasts and cancels take as long as with %d",
			unlisted, periodicity.Most)
	}
	return timing
}

// inBCCHMessage puts the two bits before a bare SIB1 that make it a BCCH-DL-SCH message (TS 38.331 §6.2.1).
func inBCCHMessage(sib1 []byte) []byte {
	const (
		headerBits = 2
		header     = 0b01 // c1, systemInformationBlockType1
	)
	message := make([]byte, len(sib1)+1)
	message[0] = header << (8 - headerBits)
	for i, octet := range sib1 {
		message[i] |= octet >> headerBits
		message[i+1] = octet << (8 - headerBits)
	}
	return message
}

// modify changes a cell. One that gets a new identity stays as active as it was.
func (l *link) modify(modified f1ap.ModifiedCell) {
	old := l.cell(modified.Old)
	l.describe(modified.Cell)
	if old == nil || modified.Old == modified.Cell.CGI {
		return
	}
	l.deleteCell(modified.Old)
	l.setActive([]rrc.CGI{modified.Cell.CGI}, old.active)
}

func (l *link) deleteCell(cgi rrc.CGI) {
	l.cells = slices.DeleteFunc(l.cells, func(cell *duCell) bool { return cell.CGI == cgi })
	l.cu.node.Delete(l.cu.now(), l.du, cgi)
}

func (l *link) setActive(cells []rrc.CGI, active bool) {
	for _, cgi := range cells {
		if cell := l.cell(cgi); cell != nil {
			cell.active = active
			cell.outOfService = false
		}
	}
}

// publishCells tells the schedule which cells have come on the air, changed or left it.
func (l *link) publishCells() {
	for _, cell := range l.cells {
		switch {
		case !cell.active || cell.outOfService:
			l.cu.node.Stop(l.cu.now(), l.du, cell.CGI)
			cell.published = false
		case !cell.published:
			l.cu.node.Serve(l.cu.now(), l.du, cell.ServedCell)
			cell.published = true
			l.cu.noteCell()
		}
	}
}
