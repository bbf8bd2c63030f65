// Package fakedu is a gNB-DU for tests. It connects to a CU over SCTP or the network in
// memory, takes warnings as OCUDU does or as TS 38.473 says, and keeps all that it sends
// on the air for phones to listen to.
//
// It works out its air up to the present whenever it is used.
// So it runs as well in the virtual time of testing/synctest.
package fakedu

import (
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/nrcast/nrcast/adapters/f1ap"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// A DU is a gNB-DU. The test's own goroutine connects it and changes it, and any may look at it.
type DU struct {
	t      testing.TB
	config Config

	mu          sync.Mutex
	clock       clock
	association *association // nil while there is none
	transaction f1ap.TransactionID
	mute        bool
	cells       []*cell
	received    []sctp.Message
	// frame is the first one that is not in air yet.
	frame rrc.Frames
	air   []plugin.Transmission
}

// New returns a DU that is not connected. It drops out when the test ends.
func New(t testing.TB, config Config) *DU {
	t.Helper()
	d := &DU{t: t, config: config.withDefaults()}
	d.clock = clock{scaling: d.config.TimeScaling, since: time.Now()}
	for _, c := range d.config.Cells {
		d.cells = append(d.cells, d.newCell(c))
	}
	t.Cleanup(d.Drop)
	return d
}

// Start returns a DU that the CU has accepted.
func Start(t testing.TB, config Config) *DU {
	t.Helper()
	d := New(t, config)
	d.Restart()
	return d
}

func (d *DU) newCell(config Cell) *cell {
	d.t.Helper()
	config = config.withDefaults()
	sib1, err := config.sib1Listing(config.SIBs)
	if err == nil && d.config.Kind == OCUDU2610 {
		sib1, err = config.sib1Listing(nil)
	}
	if err != nil {
		d.t.Fatalf("cell %s: %v", config.CGI, err)
	}
	return &cell{Cell: config, kind: d.config.Kind, idleSIB1: sib1}
}

// lock takes the DU's lock and brings its air up to the present, so that no change acts on the past.
func (d *DU) lock() {
	d.mu.Lock()
	now := d.clock.now()
	for ; Spacing.SlotsIn(d.frame) < now; d.frame++ {
		for _, c := range d.cells {
			d.air = append(d.air, c.runFrame(d.frame)...)
		}
	}
}

// cellsOf returns those of the cells that the DU has. No cells means all, as in a request.
func (d *DU) cellsOf(cgis []rrc.CGI) []*cell {
	if len(cgis) == 0 {
		return d.cells
	}
	return d.cellsNamed(cgis)
}

func (d *DU) cellsNamed(cgis []rrc.CGI) []*cell {
	var found []*cell
	for _, c := range d.cells {
		if slices.Contains(cgis, c.CGI) {
			found = append(found, c)
		}
	}
	return found
}

// Active returns the cells that the CU has switched on.
func (d *DU) Active() []rrc.CGI {
	d.lock()
	defer d.mu.Unlock()
	var active []rrc.CGI
	for _, c := range d.cells {
		if c.active {
			active = append(active, c.CGI)
		}
	}
	return active
}

// Received returns all that has come from a CU, on any association, even while the DU was mute.
func (d *DU) Received() []sctp.Message {
	d.lock()
	defer d.mu.Unlock()
	return slices.Clone(d.received)
}

// ReceivedOf returns the messages of one type, such as *f1ap.PWSCancelRequest, that a DU has received.
func ReceivedOf[M f1ap.Message](d *DU) []M {
	var found []M
	for _, received := range d.Received() {
		parsed, _ := f1ap.Parse(received.Data) // a PDU that does not parse is of no type
		if m, ok := parsed.(M); ok {
			found = append(found, m)
		}
	}
	return found
}
