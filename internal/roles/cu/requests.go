package cu

import (
	"fmt"
	"time"

	"github.com/nrcast/nrcast/adapters/f1ap"
	"github.com/nrcast/nrcast/internal/roles/cu/schedule"
	"github.com/nrcast/nrcast/internal/text/plural"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// This file sends the schedule's requests as F1AP, and brings their answers back. The caller holds the lock.

func (l *link) sendRequest(request *schedule.Request) {
	id := l.transactions.pick()
	message := messageOf(request, id)
	if err := l.send(message); err != nil {
		request.Failed(l.cu.now(), err)
		return
	}
	l.transactions.add(id, transaction{procedure: message.Header().Procedure, ours: request})
	l.cu.requestCount.WithLabelValues(f1ap.Name(message)).Inc()
}

func messageOf(request *schedule.Request, id f1ap.TransactionID) f1ap.Message {
	var key rrc.Optional[cbs.Key]
	if request.Key != (cbs.Key{}) {
		key = rrc.Some(request.Key)
	}
	if request.Kind != schedule.WriteReplace {
		all := request.Kind == schedule.CancelAll
		return &f1ap.PWSCancelRequest{Transaction: id, Cells: request.Cells, All: all, Key: key}
	}
	return &f1ap.WriteReplaceWarningRequest{
		Transaction:   id,
		SIBType:       request.SIB,
		Segments:      request.Segments,
		Key:           key,
		PeriodSeconds: int(request.Period / time.Second),
		Broadcasts:    uint16(request.Broadcasts),
		Cells:         request.Cells,
	}
}

// takeAnswer gives the schedule a PDU of the DU that answers one of our own requests. Any other PDU is returned
// for the real CU, with the transaction id that the CU had given it.
func (l *link) takeAnswer(pdu []byte) (forCU []byte, isOurs bool) {
	header, err := f1ap.ParseHeader(pdu)
	if err == nil && header.Is(new(f1ap.ErrorIndication)) {
		return pdu, l.takeErrorIndication(pdu)
	}
	id, hasID := f1ap.TransactionOf(pdu)
	if !hasID || header.Type == f1ap.Initiating {
		return pdu, false
	}
	answered := l.transactions.take(header.Procedure, id)
	switch {
	case answered == nil:
		return pdu, false
	case answered.ours == nil:
		return renumbered(pdu, answered.cuID), false
	}

	response, err := f1ap.Parse(pdu)
	if err != nil {
		answered.ours.Failed(l.cu.now(), err)
		return nil, true
	}
	answered.ours.Answered(l.cu.now(), cellsOf(response))
	if started, isStart := response.(*f1ap.WriteReplaceWarningResponse); isStart {
		l.reportUnreached(answered.ours.Key, started.DedicatedSI)
	}
	return nil, true
}

// reportUnreached logs and counts the UEs that, by the DU's answer, need the warning in an RRC message of their
// own (TS 38.473 §8.5.1.2). Only the real CU could send one, and it does not know of the warning.
func (l *link) reportUnreached(key cbs.Key, ues []f1ap.UEInCell) {
	const maxNamed = 10
	byCell := make(map[rrc.CellIdentity][]uint32)
	for _, ue := range ues {
		byCell[ue.CGI.Cell] = append(byCell[ue.CGI.Cell], ue.UE)
	}
	for cell, ids := range byCell {
		l.cu.unreachedCount.WithLabelValues(cell.String()).Add(float64(len(ids)))
		l.cu.CellLog(cell).WithField("gNB-CU-UE-F1AP-IDs", ids[:min(len(ids), maxNamed)]).Warnf(
			"%s does not reach %s, as the DU says that they cannot receive broadcasts", key, plural.Of(len(ids), "UE"))
	}
}

// takeErrorIndication reports whether an Error Indication is about one of our own requests, and if so fails that.
// The request is found by the indication's diagnostics, or without those by its transaction id.
func (l *link) takeErrorIndication(pdu []byte) bool {
	message, _ := f1ap.Parse(pdu) // one that cannot be read is about nothing that we know
	indication, ok := message.(*f1ap.ErrorIndication)
	if !ok || indication.Connection != (f1ap.Connection{}) {
		return false
	}
	var diagnostics f1ap.Diagnostics
	if indication.Diagnostics != nil {
		diagnostics = *indication.Diagnostics
	}
	if l.isAboutTimeControl(diagnostics) {
		return true
	}
	id := indication.Transaction
	if diagnostics.Transaction.Present {
		id = diagnostics.Transaction.Value
	}

	open := l.transactions.open[id]
	if open == nil || open.ours == nil {
		return false
	}
	if diagnostics.Procedure.Present && diagnostics.Procedure.Value != open.procedure {
		return false
	}
	l.transactions.take(open.procedure, id)
	open.ours.Failed(l.cu.now(), fmt.Errorf("an Error Indication (%s)", indication.Cause))
	return true
}

func cellsOf(response f1ap.Message) []pws.CellReport {
	var cells []pws.CellReport
	switch m := response.(type) {
	case *f1ap.WriteReplaceWarningResponse:
		for _, cgi := range m.Completed {
			cells = append(cells, pws.CellReport{CGI: cgi})
		}
	case *f1ap.PWSCancelResponse:
		for _, cell := range m.Cancelled {
			cells = append(cells, pws.CellReport{CGI: cell.CGI, Broadcasts: int(cell.Broadcasts)})
		}
	}
	return cells
}
