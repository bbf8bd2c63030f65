package cu

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/nrcast/nrcast/adapters/f1ap"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/rrc"
)

// This file is a minimal gNB-CU, for when there is no real one. It starts the DU's cells, and serves no UE.

// cellsTakenWait is the Time to Wait for a DU that is refused because another DU has all its cells.
const cellsTakenWait = 10 * time.Second

func (l *link) serveAlone(ctx context.Context) error {
	return readEach(ctx, l.toDU, "DU", func(m sctp.Message) error {
		l.cu.mu.Lock()
		defer l.cu.mu.Unlock()
		if isTimeReport(m.Data) {
			l.takeTimeReport(m.Data)
			return nil
		}
		if _, isOurs := l.takeAnswer(m.Data); isOurs {
			return nil
		}
		for _, answer := range l.answers(m.Data) {
			if answer == nil {
				continue
			}
			if err := l.send(answer); err != nil {
				return err
			}
			l.noteFromCU(answer)
		}
		return nil
	})
}

// answers acts on a PDU of the DU, and returns the messages to send back. Each may be nil.
func (l *link) answers(pdu []byte) []f1ap.Message {
	message, notify, err := f1ap.ParseWithDiagnostics(pdu)
	if fault, ok := errors.AsType[*f1ap.ProtocolError](err); ok {
		if errors.Is(err, f1ap.ErrUnsupportedProcedure) {
			l.log.WithError(err).Debug("without f1.cu, no phone can attach")
		} else {
			l.log.Warn(err)
		}
		return []f1ap.Message{fault.Reply()}
	}
	l.noteFromDU(message)

	var answer f1ap.Message
	switch m := message.(type) {
	case *f1ap.F1SetupRequest:
		return []f1ap.Message{l.answerSetup(m), l.notification(m, notify)}
	case *f1ap.DUConfigurationUpdate:
		answer = l.answerUpdate(m, notify)
	case *f1ap.F1RemovalRequest:
		answer = &f1ap.F1RemovalResponse{Transaction: m.Transaction, Diagnostics: notify}
	case *f1ap.Reset:
		answer = &f1ap.ResetAcknowledge{Transaction: m.Transaction, Connections: m.Connections, Diagnostics: notify}
	case *f1ap.ErrorIndication:
		l.log.Warnf("the DU has sent an Error Indication (%s)", m.Cause)
	default:
		answer = l.notification(message, notify)
	}
	return []f1ap.Message{answer}
}

// notification returns the Error Indication for the IEs marked notify in a message
// whose response cannot name them (§10.3.4.2), or nil.
func (l *link) notification(message f1ap.Message, notify *f1ap.Diagnostics) f1ap.Message {
	if notify == nil {
		return nil
	}
	header := message.Header()
	notify.Procedure = rrc.Some(header.Procedure)
	notify.Trigger = rrc.Some(header.Type)
	notify.Criticality = rrc.Some(header.Criticality)
	id := l.transactions.pick()
	return &f1ap.ErrorIndication{Transaction: id, Cause: f1ap.AbstractSyntaxErrorNotify, Diagnostics: notify}
}

func (l *link) answerSetup(request *f1ap.F1SetupRequest) f1ap.Message {
	free := l.freeCells(request.DU, request.Cells)
	if len(free) == 0 && len(request.Cells) > 0 {
		return &f1ap.F1SetupFailure{
			Transaction: request.Transaction, Cause: f1ap.CellNotAvailable, TimeToWait: cellsTakenWait,
		}
	}
	return &f1ap.F1SetupResponse{
		Transaction: request.Transaction, Name: l.cu.config.Node.Name, Activate: free, RRCVersion: request.RRCVersion,
	}
}

func (l *link) answerUpdate(update *f1ap.DUConfigurationUpdate, notify *f1ap.Diagnostics) f1ap.Message {
	if l.du == nil {
		return &f1ap.DUConfigurationUpdateFailure{Transaction: update.Transaction, Cause: f1ap.NotCompatibleWithState}
	}
	var renamed []f1ap.ServedCell
	for _, modified := range update.Modify {
		if modified.Old != modified.Cell.CGI {
			renamed = append(renamed, modified.Cell)
		}
	}

	answer := &f1ap.DUConfigurationUpdateAcknowledge{Transaction: update.Transaction, Diagnostics: notify}
	answer.Activate = l.freeCells(l.proposals.setup.DU, slices.Concat(update.Add, renamed))
	for _, cell := range renamed {
		if !slices.Contains(answer.Activate, cell.CGI) {
			answer.Deactivate = append(answer.Deactivate, cell.CGI)
		}
	}
	return answer
}

// freeCells returns those of a DU's cells that no other DU has. A DU with the same id does not count as another,
// as this one may have restarted.
func (l *link) freeCells(id f1ap.DUID, cells []f1ap.ServedCell) []rrc.CGI {
	var free []rrc.CGI
	for _, cell := range cells {
		owner := l.cu.links[l.cu.node.Owner(cell.CGI)]
		if owner != nil && owner != l && owner.proposals.setup.DU != id {
			l.log.Warnf("%s is not started, because %s has it", cell.CGI, owner.du.Name)
			continue
		}
		free = append(free, cell.CGI)
	}
	return free
}
