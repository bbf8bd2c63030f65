package aper_test

import (
	"testing"

	"github.com/nrcast/nrcast/internal/asn1/aper"
)

// Whole PDUs are tested against their vectors in adapters/free5gc and adapters/f1ap.

func TestTheEnvelopesDiffer(t *testing.T) {
	f1apPDU := aper.Envelope{Name: "F1AP-PDU"}
	ngapPDU := aper.Envelope{Name: "NGAP-PDU", Extensible: true}
	start := []byte{0x40, 21, 0}

	if header, err := f1apPDU.ParseHeader(start); err != nil || header.Type != aper.SuccessfulOutcome {
		t.Errorf("F1AP reads a %v, %v", header.Type, err)
	}
	if header, err := ngapPDU.ParseHeader(start); err != nil || header.Type != aper.UnsuccessfulOutcome {
		t.Errorf("NGAP reads a %v, %v", header.Type, err)
	}
	_, err := f1apPDU.ParseHeader([]byte{0xc0, 21, 0})
	wantError(t, err, "F1AP-PDU at bit 0: unknown type of message")
}
