package cu

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/f1ap"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/roles/cu/schedule"
)

// A link is the association with one DU. CU.mu guards du and the fields after it.
type link struct {
	cu     *CU
	toDU   *sctp.Conn
	log    logrus.FieldLogger
	outbox outbox // for our own messages to the DU

	du           *schedule.DU // nil unless F1 Setup is done
	cells        []*duCell
	proposals    proposals
	transactions transactions
	time         timeSubscription
}

func newLink(c *CU, conn *sctp.Conn) *link {
	return &link{cu: c, toDU: conn, log: c.Log.WithField("du", conn.Remote().String())}
}

// run serves the DU until its association or the context ends.
func (l *link) run(parent context.Context) {
	defer l.toDU.Close()
	ctx, end := context.WithCancelCause(parent)
	l.outbox = newOutbox(end)
	var sender sync.WaitGroup
	sender.Go(func() { l.outbox.drain(ctx, l.toDU.Send) })

	if l.cu.config.CU == nil {
		end(l.serveAlone(ctx))
	} else {
		end(l.relay(ctx))
	}
	sender.Wait()

	l.cu.mu.Lock()
	defer l.cu.mu.Unlock()
	l.leave()
	if parent.Err() == nil {
		l.log.WithError(context.Cause(ctx)).Warn("F1 is down")
	}
}

// readEach gives each message of an association to a function, until either fails.
func readEach(ctx context.Context, conn *sctp.Conn, peer string, take func(sctp.Message) error) error {
	for {
		m, err := conn.Read(ctx)
		if errors.Is(err, io.EOF) {
			return fmt.Errorf("the %s has closed the association", peer)
		}
		if err != nil {
			return fmt.Errorf("reading from the %s: %w", peer, err)
		}
		if err := take(m); err != nil {
			return err
		}
	}
}

// send queues a message of our own for the DU.
func (l *link) send(m f1ap.Message) error {
	pdu, err := f1ap.Marshal(m)
	if err != nil {
		return err
	}
	l.outbox.put(pdu)
	return nil
}
