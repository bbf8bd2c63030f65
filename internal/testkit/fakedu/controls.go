package fakedu

import (
	"context"
	"slices"

	"github.com/nrcast/nrcast/adapters/f1ap"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/rrc"
)

// Mute has the DU neither act on nor answer what it receives, or ends that. Its air goes on.
func (d *DU) Mute(mute bool) {
	d.lock()
	defer d.mu.Unlock()
	d.mute = mute
}

// Refuse has a cell take no request and stay out of the answers, or ends that. The DU tells nobody.
func (d *DU) Refuse(cgi rrc.CGI, refusing bool) {
	d.t.Helper()
	d.change(cgi, func(c *cell) { c.refusing = refusing })
}

// FailCell takes a cell off the air, with the loss of its warnings. A Standard DU sends
// a PWS Failure Indication. OCUDU has none, and reports the cell as out of service.
func (d *DU) FailCell(cgi rrc.CGI) {
	d.t.Helper()
	d.change(cgi, func(c *cell) {
		c.failed = true
		c.forgetWarnings()
	})
	if d.config.Kind == Standard {
		d.Send(&f1ap.PWSFailureIndication{Transaction: d.nextTransaction(), Cells: []f1ap.CellBroadcasts{{CGI: cgi}}})
		return
	}
	d.update(f1ap.DUConfigurationUpdate{Status: []f1ap.CellStatus{{CGI: cgi}}})
}

// RestartCell puts a cell on the air without warnings, whether or not it has failed. A Standard
// DU sends a PWS Restart Indication. OCUDU has none, and reports the cell as in service.
func (d *DU) RestartCell(cgi rrc.CGI) {
	d.t.Helper()
	d.change(cgi, func(c *cell) {
		c.failed = false
		c.forgetWarnings()
	})
	if d.config.Kind == Standard {
		d.Send(&f1ap.PWSRestartIndication{Transaction: d.nextTransaction(), Cells: []rrc.CGI{cgi}})
		return
	}
	d.update(f1ap.DUConfigurationUpdate{Status: []f1ap.CellStatus{{CGI: cgi, InService: true}}})
}

// AddCell tells the CU of a new cell, which starts if the answer activates it.
func (d *DU) AddCell(config Cell) {
	d.t.Helper()
	added := d.newCell(config)
	served := added.served()
	d.lock()
	d.cells = append(d.cells, added)
	d.mu.Unlock()
	d.update(f1ap.DUConfigurationUpdate{Add: []f1ap.ServedCell{served}})
}

// DeleteCell takes a cell away, and tells the CU.
func (d *DU) DeleteCell(cgi rrc.CGI) {
	d.t.Helper()
	d.change(cgi, func(deleted *cell) {
		d.cells = slices.DeleteFunc(d.cells, func(c *cell) bool { return c == deleted })
	})
	d.update(f1ap.DUConfigurationUpdate{Delete: []rrc.CGI{cgi}})
}

// Send sends any message as it is, and waits for no answer.
func (d *DU) Send(m f1ap.Message) {
	d.t.Helper()
	pdu, err := f1ap.Marshal(m)
	if err != nil {
		d.t.Fatal(err)
	}
	d.SendPDU(0, pdu)
}

// SendPDU sends any bytes on a stream, such as those of [UplinkRRC].
func (d *DU) SendPDU(stream uint16, pdu []byte) {
	d.t.Helper()
	d.lock()
	a := d.association
	d.mu.Unlock()
	if a == nil {
		d.t.Fatal("the DU is not connected")
	}

	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	if err := a.conn.Write(ctx, sctp.Message{Stream: stream, Protocol: sctp.F1APProtocol, Data: pdu}); err != nil {
		d.t.Fatalf("the DU cannot send: %v", err)
	}
}

func (d *DU) update(m f1ap.DUConfigurationUpdate) {
	d.t.Helper()
	m.Transaction = d.nextTransaction()
	d.Send(&m)
}

func (d *DU) nextTransaction() f1ap.TransactionID {
	d.lock()
	defer d.mu.Unlock()
	d.transaction++
	return d.transaction
}

// change runs a function on a cell, which the DU has to have.
func (d *DU) change(cgi rrc.CGI, apply func(*cell)) {
	d.t.Helper()
	d.lock()
	defer d.mu.Unlock()
	found := d.cellsNamed([]rrc.CGI{cgi})
	if len(found) == 0 {
		d.t.Fatalf("the DU has no cell %s", cgi)
	}
	apply(found[0])
}
