package fakedu

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/adapters/f1ap"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/rrc"
)

// receive acts on a PDU from the CU, and returns the answer or nil.
func (d *DU) receive(a *association, received sctp.Message) f1ap.Message {
	d.lock()
	defer d.mu.Unlock()
	d.received = append(d.received, received)
	isOCUDU := d.config.Kind != Standard
	if d.mute || (isOCUDU && len(received.Data) > MaxOCUDUMessage) {
		return nil
	}

	m, err := f1ap.Parse(received.Data)
	if fault, ok := errors.AsType[*f1ap.ProtocolError](err); ok {
		// A real DU knows the UE-associated procedures, so they are no fault.
		if isOCUDU || errors.Is(fault, f1ap.ErrUnsupportedProcedure) {
			return nil
		}
		return fault.Reply()
	}
	return d.act(a, m)
}

func (d *DU) act(a *association, m f1ap.Message) f1ap.Message {
	switch m := m.(type) {
	case *f1ap.F1SetupResponse:
		d.switchCells(m.Activate, nil)
		a.reportSetup(nil)
	case *f1ap.F1SetupFailure:
		a.reportSetup(fmt.Errorf("the CU has refused F1 Setup (%s)", m.Cause))
	case *f1ap.DUConfigurationUpdateAcknowledge:
		d.switchCells(m.Activate, m.Deactivate)
	case *f1ap.CUConfigurationUpdate:
		d.switchCells(m.Activate, m.Deactivate)
		return &f1ap.CUConfigurationUpdateAcknowledge{Transaction: m.Transaction, NotActivated: d.notOnAir(m.Activate)}
	case *f1ap.Reset:
		return &f1ap.ResetAcknowledge{Transaction: m.Transaction, Connections: m.Connections}
	case *f1ap.ReferenceTimeInformationReportingControl:
		return d.controlReports(a, m)
	case *f1ap.WriteReplaceWarningRequest:
		if d.config.Kind == Standard {
			return d.writeReplaceAsStandard(m)
		}
		return d.writeReplace(m)
	case *f1ap.PWSCancelRequest:
		if d.config.Kind == Standard {
			return d.cancel(m)
		}
	case *f1ap.F1RemovalRequest:
		if d.config.Kind == Standard {
			return &f1ap.F1RemovalResponse{Transaction: m.Transaction}
		}
	}
	return nil
}

func (d *DU) switchCells(on, off []rrc.CGI) {
	for _, c := range d.cellsNamed(on) {
		c.active = true
	}
	for _, c := range d.cellsNamed(off) {
		c.active = false
		c.forgetWarnings()
	}
}

// notOnAir returns those of the cells that the DU lacks or that have failed.
func (d *DU) notOnAir(cgis []rrc.CGI) []f1ap.FailedCell {
	var failed []f1ap.FailedCell
	for _, cgi := range cgis {
		if !slices.ContainsFunc(d.cells, func(c *cell) bool { return c.CGI == cgi && c.isOnAir() }) {
			failed = append(failed, f1ap.FailedCell{CGI: cgi, Cause: f1ap.CellNotAvailable})
		}
	}
	return failed
}
