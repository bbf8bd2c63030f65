package cu_test

import (
	"context"
	"reflect"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/nrcast/nrcast/adapters/f1ap"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/testkit/fakedu"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/rrc"
)

const realCUPort = 38473

// A realCU stands behind the relay. It starts the first cell of a DU, and keeps all else that it gets.
type realCU struct {
	*lab
	mu       sync.Mutex
	conn     *sctp.Conn
	received []sctp.Message
	isClosed bool
}

func (l *lab) startRealCU() *realCU {
	listener, err := endpoint.F1(l.endpoint(realCUPort)).Listen(l.t.Context(), nil)
	l.must(err)
	address := endpoint.F1(l.endpoint(realCUPort))
	l.config.CU = &address
	c := &realCU{lab: l}
	l.background(func(ctx context.Context) {
		defer listener.Close()
		for {
			conn, err := listener.Accept(ctx)
			if err != nil {
				return
			}
			c.serve(ctx, conn)
		}
	})
	return c
}

func (c *realCU) serve(ctx context.Context, conn *sctp.Conn) {
	defer conn.Close()
	for {
		m, err := conn.Read(ctx)
		message, _ := f1ap.Parse(m.Data)
		setup, isSetup := message.(*f1ap.F1SetupRequest)
		c.mu.Lock()
		c.conn = conn
		c.isClosed = err != nil
		if err == nil && !isSetup {
			c.received = append(c.received, m)
		}
		c.mu.Unlock()

		if err != nil {
			return
		}
		if isSetup {
			first := setup.Cells[0].CGI
			c.send(&f1ap.F1SetupResponse{Transaction: setup.Transaction, Name: "real", Activate: cells(first)})
		}
	}
}

func (c *realCU) write(m sctp.Message) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if err := c.conn.Write(context.Background(), m); err != nil {
		c.t.Error(err)
	}
}

func (c *realCU) send(m f1ap.Message) {
	pdu, err := f1ap.Marshal(m)
	if err != nil {
		c.t.Error(err)
	}
	c.write(sctp.Message{Protocol: sctp.F1APProtocol, Data: pdu})
}

// messages returns what has come after F1 Setup, and whether the association has ended.
func (c *realCU) messages() (received []sctp.Message, isClosed bool) {
	time.Sleep(time.Second)
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.Clone(c.received), c.isClosed
}

func TestTheRelayPassesAllButItsOwnAnswers(t *testing.T) {
	t.Parallel()
	withEachKind(t, func(l *lab, kind fakedu.Kind) {
		behind := l.startRealCU()
		core, du := l.start(fakedu.Config{Kind: kind})
		request := l.warning(1, 1)
		core.warn(request, home)

		want := []sctp.Message{
			{Stream: 3, Protocol: sctp.F1APProtocol, Data: fakedu.UplinkRRC(l.t, 1, []byte("attach"))},
			{Stream: 0, Protocol: sctp.F1APProtocol, Data: []byte{0xff, 0xff}},
		}
		for _, m := range want {
			du.SendPDU(m.Stream, m.Data)
		}
		downlink := sctp.Message{Stream: 2, Protocol: sctp.F1APProtocol, Data: fakedu.DownlinkRRC(l.t, 1, []byte{1})}
		behind.write(downlink)
		time.Sleep(time.Hour) // the transaction ids come round
		l.expectOnAir(du, home, request.Key)
		core.cancel(request.Key)

		if got, _ := behind.messages(); !reflect.DeepEqual(got, want) {
			l.t.Errorf("the CU gets %v, want %v", got, want)
		}
		if !slices.ContainsFunc(du.Received(), func(m sctp.Message) bool { return reflect.DeepEqual(m, downlink) }) {
			l.t.Error("the DU lacks the CU's message")
		}
		if got := fakedu.ReceivedOf[*f1ap.F1SetupResponse](du); len(got) != 1 || got[0].Name != "real" {
			l.t.Errorf("F1 Setup is answered with %v", got)
		}
	})
}

func TestTheRealCUSaysWhichCellsRun(t *testing.T) {
	inLab(t, func(l *lab) {
		behind := l.startRealCU()
		core, _ := l.start(fakedu.Config{Cells: []fakedu.Cell{{CGI: home}, {CGI: other}}})
		core.expectIndications(nil, cells(home))
		core.warn(l.warning(1, 1), home)

		behind.send(&f1ap.CUConfigurationUpdate{Transaction: 5, Activate: cells(other), Deactivate: cells(home)})
		time.Sleep(time.Second)
		core.expectIndications(cells(home), cells(other))
		core.warn(l.warning(1, 1), other)
	})
}

func TestAWarningOfTheRealCUNeverSharesAnOpenTransaction(t *testing.T) {
	inLab(t, func(l *lab) {
		behind := l.startRealCU()
		core, du := l.start(fakedu.Config{})
		du.Mute(true)
		core.warn(l.warning(1, 1))
		du.Mute(false)
		ours := fakedu.ReceivedOf[*f1ap.WriteReplaceWarningRequest](du)[0]

		behind.send(ours)
		received, _ := behind.messages()
		theirs := fakedu.ReceivedOf[*f1ap.WriteReplaceWarningRequest](du)[1]
		if theirs.Transaction == ours.Transaction {
			l.t.Error("the DU has two open requests with one id")
		}
		if len(received) != 1 {
			l.t.Fatalf("the CU gets %v", received)
		}
		answer, err := f1ap.Parse(received[0].Data)
		l.must(err)
		want := &f1ap.WriteReplaceWarningResponse{Transaction: ours.Transaction, Completed: cells(home)}
		if !reflect.DeepEqual(answer, want) {
			l.t.Errorf("the CU gets %+v, want %+v", answer, want)
		}
		l.expectLog("gateway.exclude")
		core.warn(l.warning(1, 1)) // the CU's answer does not confirm ours
	})
}

func TestAnErrorIndicationGoesToWhomItConcerns(t *testing.T) {
	inLab(t, func(l *lab) {
		behind := l.startRealCU()
		core, du := l.start(fakedu.Config{})
		du.Mute(true)
		core.warn(l.warning(1, 1))
		id := fakedu.ReceivedOf[*f1ap.WriteReplaceWarningRequest](du)[0].Transaction
		for _, procedure := range []int64{f1ap.ProcedureReset, f1ap.ProcedureWriteReplaceWarning} {
			about := &f1ap.Diagnostics{Procedure: rrc.Some(procedure), Transaction: rrc.Some(id)}
			du.Send(&f1ap.ErrorIndication{Cause: f1ap.SemanticError, Diagnostics: about})
		}
		if received, _ := behind.messages(); len(received) != 1 {
			l.t.Errorf("the CU gets %v", received)
		}
		l.expectLog("has failed: an Error Indication")
	})
}

func TestEachEndOfTheRelayLearnsThatTheOtherHasGone(t *testing.T) {
	inLab(t, func(l *lab) {
		behind := l.startRealCU()
		core, du := l.start(fakedu.Config{})
		du.Drop()
		if _, isClosed := behind.messages(); !isClosed {
			l.t.Error("the CU keeps its association")
		}

		du.Restart()
		behind.messages()
		core.expectIndications(cells(home), cells(home, home))
		l.must(behind.conn.Close())
		time.Sleep(time.Second)
		if du.Connected() {
			l.t.Error("the DU keeps its association")
		}
		core.expectIndications(cells(home), nil)
	})
}

// framesIn returns the frames of messages that all have to be time reports of one transaction.
func (c *realCU) framesIn(messages []sctp.Message, id f1ap.TransactionID) []rrc.Frames {
	c.t.Helper()
	var frames []rrc.Frames
	for _, m := range messages {
		message, err := f1ap.Parse(m.Data)
		report, isReport := message.(*f1ap.ReferenceTimeInformationReport)
		if !isReport || report.Transaction != id {
			c.t.Fatalf("the CU gets %+v (%v)", message, err)
		}
		frames = append(frames, report.SFN)
	}
	return frames
}
