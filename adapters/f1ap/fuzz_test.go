package f1ap_test

import (
	"errors"
	"testing"

	"github.com/nrcast/nrcast/adapters/f1ap"
	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
)

func FuzzParse(f *testing.F) {
	for _, vector := range vectors.AllF1AP(f) {
		f.Add([]byte(vector.Hex))
	}
	f.Fuzz(func(t *testing.T, pdu []byte) {
		if rewritten, err := f1ap.WithTransaction(pdu, 200); err == nil {
			id, _ := f1ap.TransactionOf(pdu)
			restored, _ := f1ap.WithTransaction(rewritten, id)
			equal(t, pdu, restored)
		}

		m, err := f1ap.Parse(pdu)
		if err != nil {
			checkFault(t, pdu, err)
			return
		}
		// What can be read cannot always be written, such as a PLMN with a letter in it.
		if again, err := f1ap.Marshal(m); err == nil {
			wantParsed(t, again, m)
		}
	})
}

// checkFault checks that an error names a place in the PDU, and that its reply can be sent.
func checkFault(t *testing.T, pdu []byte, err error) {
	fault, ok := errors.AsType[*f1ap.ProtocolError](err)
	if !ok {
		t.Fatalf("%v is no ProtocolError", err)
	}
	if at, ok := errors.AsType[*aper.Error](err); ok && (at.Field == "" || at.Bit < 0 || at.Bit > 8*len(pdu)) {
		t.Errorf("%d octets give %v", len(pdu), err)
	}
	if reply := fault.Reply(); reply != nil {
		wantParsed(t, marshal(t, reply), reply)
	}
}
