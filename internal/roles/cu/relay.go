package cu

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nrcast/nrcast/adapters/f1ap"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/roles/role"
)

// This file passes messages between a DU and the real CU, each on its own stream.

// dialTimeout is about how long a DU waits for the answer to its F1 Setup Request.
const dialTimeout = 3 * time.Second

// relay gives the DU an association of its own with the CU. When either ends, so does the other.
func (l *link) relay(ctx context.Context) error {
	dialCtx, cancel := context.WithTimeout(ctx, dialTimeout)
	defer cancel()
	toCU, err := l.cu.config.CU.Dial(dialCtx, l.log)
	if err != nil {
		return fmt.Errorf("the CU is out of reach: %w", err)
	}
	defer toCU.Close()

	ctx, end := context.WithCancelCause(ctx)
	var downlink sync.WaitGroup
	downlink.Go(func() {
		end(readEach(ctx, toCU, "CU", func(m sctp.Message) error { return l.relayFromCU(ctx, m) }))
	})
	end(readEach(ctx, l.toDU, "DU", func(m sctp.Message) error { return l.relayFromDU(ctx, toCU, m) }))
	downlink.Wait()
	return context.Cause(ctx)
}

// relayFromDU forwards a message, unless it answers one of our own requests.
func (l *link) relayFromDU(ctx context.Context, toCU *sctp.Conn, m sctp.Message) error {
	if isTimeReport(m.Data) {
		return l.relayTimeReport(ctx, toCU, m)
	}
	if !isObserved(m.Data) {
		return l.forward(ctx, toCU, m)
	}

	var isOurs bool
	l.locked(func() {
		m.Data, isOurs = l.takeAnswer(m.Data)
		if !isOurs {
			l.noteFromDU(l.parseRelayed(m.Data))
		}
	})
	if isOurs {
		return nil
	}
	return l.forward(ctx, toCU, m)
}

// relayTimeReport forwards a report if the CU has asked for it.
func (l *link) relayTimeReport(ctx context.Context, toCU *sctp.Conn, m sctp.Message) error {
	var reports [][]byte
	l.locked(func() { reports = l.takeTimeReport(m.Data) })
	for _, report := range reports {
		m.Data = report
		if err := l.forward(ctx, toCU, m); err != nil {
			return err
		}
	}
	return nil
}

// relayFromCU forwards a message. A request is noted first, as its answer may come at once. An
// answer is noted afterwards, so that the DU has started its cells before it gets their warnings.
func (l *link) relayFromCU(ctx context.Context, m sctp.Message) error {
	if !isObserved(m.Data) {
		return l.forward(ctx, l.toDU, m)
	}

	header, _ := f1ap.ParseHeader(m.Data) // isObserved has read it
	if header.Is(new(f1ap.WriteReplaceWarningRequest)) {
		l.log.Warn("the CU sends the DU a warning of its own, which may go out twice and displace ours; " +
			"add the CU's node to gateway.exclude")
	}
	message := l.parseRelayed(m.Data)
	if control, isTimeControl := message.(*f1ap.ReferenceTimeInformationReportingControl); isTimeControl {
		l.locked(func() { l.takeTimeControl(control) })
		return nil
	}
	if header.Type == f1ap.Initiating {
		l.locked(func() {
			l.noteFromCU(message)
			m.Data = l.transactions.admit(header, m.Data)
		})
		return l.forward(ctx, l.toDU, m)
	}
	if err := l.forward(ctx, l.toDU, m); err != nil {
		return err
	}
	l.locked(func() { l.noteFromCU(message) })
	return nil
}

func (l *link) locked(do func()) {
	l.cu.mu.Lock()
	defer l.cu.mu.Unlock()
	do()
}

// isObserved is true of the procedures about cells, warnings and time. The others, such as
// those of UEs, pass without being read or waiting for the lock.
func isObserved(pdu []byte) bool {
	header, err := f1ap.ParseHeader(pdu)
	if err != nil {
		return false
	}
	switch header.Procedure {
	case f1ap.ProcedureF1Setup, f1ap.ProcedureF1Removal, f1ap.ProcedureErrorIndication,
		f1ap.ProcedureDUConfigurationUpdate, f1ap.ProcedureCUConfigurationUpdate,
		f1ap.ProcedureWriteReplaceWarning, f1ap.ProcedurePWSCancel,
		f1ap.ProcedurePWSRestartIndication, f1ap.ProcedurePWSFailureIndication,
		f1ap.ProcedureReferenceTimeReportingControl:
		return true
	}
	return false
}

// parseRelayed returns nil for a PDU that we cannot read. Such a PDU is still relayed, as its receiver may
// understand it.
func (l *link) parseRelayed(pdu []byte) f1ap.Message {
	message, err := f1ap.Parse(pdu)
	if err != nil {
		l.log.WithError(err).Warn("a message is relayed unread, and what it says of cells is missed")
		return nil
	}
	return message
}

// forward passes a message on. One that is too large for the socket is dropped, as ending the association would
// cost every UE its service.
func (l *link) forward(ctx context.Context, to *sctp.Conn, m sctp.Message) error {
	m.Stream = role.OutgoingStream(m.Stream, to.Streams())
	err := to.Write(ctx, m)
	if errors.Is(err, sctp.ErrMessageSize) {
		l.log.WithError(err).Warn("a PDU is too large to be relayed")
		return nil
	}
	return err
}
