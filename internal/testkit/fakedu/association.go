package fakedu

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nrcast/nrcast/adapters/f1ap"
	"github.com/nrcast/nrcast/adapters/sctp"
)

// patience bounds each wait for the CU.
const patience = 30 * time.Second

// An association is one connection to the CU.
type association struct {
	conn *sctp.Conn
	stop context.CancelFunc
	// setUp gets the outcome of F1 Setup.
	setUp chan error
	// ended is closed when nothing reads from conn any more.
	ended chan struct{}

	// reporters send the periodic reports of the time, until stopReports.
	reporters   sync.WaitGroup
	stopReports context.CancelFunc
}

// Connect drops any association, makes a new one, and waits for the outcome of F1 Setup.
// A DU never connects by itself, not even after the CU has gone away.
func (d *DU) Connect() error {
	d.Drop()
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	conn, err := d.config.CU.Dial(ctx, nil)
	if err != nil {
		return err
	}

	lifetime, stop := context.WithCancel(context.Background())
	a := &association{conn: conn, stop: stop, setUp: make(chan error, 1), ended: make(chan struct{})}
	a.stopReports = func() {}
	request := d.attach(a)
	go d.serve(lifetime, a)
	if err := a.send(ctx, request); err != nil {
		return err
	}

	select {
	case err := <-a.setUp:
		return err
	case <-ctx.Done():
		return errors.New("the CU has not answered F1 Setup")
	}
}

// attach makes an association the DU's, and returns the request that opens it.
func (d *DU) attach(a *association) *f1ap.F1SetupRequest {
	d.lock()
	defer d.mu.Unlock()
	d.association = a
	d.transaction = 0
	request := &f1ap.F1SetupRequest{DU: d.config.ID, Name: d.config.Name}
	for _, c := range d.cells {
		request.Cells = append(request.Cells, c.served())
	}
	return request
}

// Restart is Connect for a CU that has to accept the DU.
func (d *DU) Restart() {
	d.t.Helper()
	if err := d.Connect(); err != nil {
		d.t.Fatalf("the DU cannot join: %v", err)
	}
}

// Drop ends the association without a word on F1AP. Whichever end does that, the cells go
// off the air and lose their warnings.
func (d *DU) Drop() {
	d.lock()
	a := d.association
	d.mu.Unlock()
	if a != nil {
		a.stop()
		<-a.ended
	}
}

// Connected reports whether the DU has an association.
func (d *DU) Connected() bool {
	d.lock()
	defer d.mu.Unlock()
	return d.association != nil
}

func (d *DU) serve(ctx context.Context, a *association) {
	defer close(a.ended)
	err := d.answerEach(ctx, a)
	a.reportSetup(fmt.Errorf("the association has ended: %w", err))
	_ = a.conn.Close() // The CU may be gone already.
	a.stopReports()
	a.reporters.Wait()

	d.lock()
	defer d.mu.Unlock()
	d.association = nil
	for _, c := range d.cells {
		c.active = false
		c.forgetWarnings()
	}
}

func (d *DU) answerEach(ctx context.Context, a *association) error {
	for {
		received, err := a.conn.Read(ctx)
		if err != nil {
			return err
		}
		answer := d.receive(a, received)
		if answer == nil {
			continue
		}
		if err := a.send(ctx, answer); err != nil {
			return err
		}
	}
}

func (a *association) send(ctx context.Context, m f1ap.Message) error {
	pdu, err := f1ap.Marshal(m)
	if err != nil {
		return err
	}
	return a.conn.Send(ctx, pdu)
}

// reportSetup passes on an outcome of F1 Setup, unless an earlier one is waiting.
func (a *association) reportSetup(err error) {
	select {
	case a.setUp <- err:
	default:
	}
}
