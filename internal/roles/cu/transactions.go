package cu

import (
	"github.com/nrcast/nrcast/adapters/f1ap"
	"github.com/nrcast/nrcast/internal/roles/cu/schedule"
)

const (
	transactionIDs = 256
	// cuMargin is how far our ids keep from the last that the real CU has used.
	cuMargin = 32
)

// A transaction is a Write-Replace Warning or PWS Cancel procedure that a DU has yet to answer.
type transaction struct {
	procedure int64
	number    uint64 // its place in the order of opening
	// ours is our request, or nil if the request is the real CU's. cuID is then the id that the CU gave it.
	ours *schedule.Request
	cuID f1ap.TransactionID
}

// transactions keeps our transaction ids apart from the real CU's. It records only warning procedures, as an id
// has to be unique only within its procedure (TS 38.473 §9.3.1.23).
type transactions struct {
	open     [transactionIDs]*transaction
	opened   uint64
	last     f1ap.TransactionID
	lastOfCU f1ap.TransactionID
}

// pick returns a free id that is not near the real CU's latest, as the CU may use those next. If all are in use,
// it returns the one that has been unanswered for longest.
func (t *transactions) pick() f1ap.TransactionID {
	oldest := t.lastOfCU + transactionIDs/2
	for range transactionIDs {
		t.last++
		distance := min(t.last-t.lastOfCU, t.lastOfCU-t.last) // ids wrap round
		switch {
		case distance <= cuMargin:
		case t.open[t.last] == nil:
			return t.last
		case t.open[oldest] != nil && t.open[t.last].number < t.open[oldest].number:
			oldest = t.last
		}
	}
	return oldest
}

func (t *transactions) add(id f1ap.TransactionID, opened transaction) {
	t.opened++
	opened.number = t.opened
	t.open[id] = &opened
}

// admit notes a request of the real CU, and returns the PDU to send to the DU. A warning request gets another id
// if its own is in use.
func (t *transactions) admit(header f1ap.Header, pdu []byte) []byte {
	cuID, hasID := f1ap.TransactionOf(pdu)
	if !hasID {
		return pdu
	}
	t.lastOfCU = cuID
	if header.Procedure != f1ap.ProcedureWriteReplaceWarning && header.Procedure != f1ap.ProcedurePWSCancel {
		return pdu
	}

	id := cuID
	if holder := t.open[id]; holder != nil && (holder.ours != nil || holder.cuID != cuID) {
		id = t.pick()
	}
	t.add(id, transaction{procedure: header.Procedure, cuID: cuID})
	return renumbered(pdu, id)
}

// take closes a transaction, and returns it. It returns nil if none of the procedure has the id.
func (t *transactions) take(procedure int64, id f1ap.TransactionID) *transaction {
	closed := t.open[id]
	if closed == nil || closed.procedure != procedure {
		return nil
	}
	t.open[id] = nil
	return closed
}

// renumbered returns a PDU with another transaction id. The PDU must have one.
func renumbered(pdu []byte, id f1ap.TransactionID) []byte {
	changed, err := f1ap.WithTransaction(pdu, id)
	if err != nil {
		return pdu
	}
	return changed
}
