package f1ap_test

import (
	"errors"
	"reflect"
	"slices"
	"testing"

	"github.com/nrcast/nrcast/adapters/f1ap"
	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/internal/testkit/fakedu"
)

func TestOnlyTheTransactionIsRewritten(t *testing.T) {
	values := exactValues(t)
	values["in fragments"] = largestRequest(t)
	for name, m := range values {
		t.Run(name, func(t *testing.T) {
			field := reflect.ValueOf(m).Elem().FieldByName("Transaction")
			pdu := marshal(t, m)
			rewritten, err := f1ap.WithTransaction(pdu, 200)
			if err != nil {
				t.Fatal(err)
			}

			if id, ok := f1ap.TransactionOf(pdu); !ok || uint64(id) != field.Uint() {
				t.Errorf("the original has transaction %d, %t", id, ok)
			}
			field.SetUint(200)
			equal(t, marshal(t, m), rewritten)
		})
	}
}

func TestTheTransactionOfAnUnknownProcedure(t *testing.T) {
	// Its transaction id is the last octet, and its RRC container looks like another.
	pdu := vector(t, "initial-uplink-rrc")
	if id, ok := f1ap.TransactionOf(pdu); !ok || id != 16 {
		t.Errorf("transaction %d, %t", id, ok)
	}
	rewritten, _ := f1ap.WithTransaction(pdu, 200)
	equal(t, slices.Concat(pdu[:len(pdu)-1], []byte{200}), rewritten)
}

func TestATransactionBehindAFragment(t *testing.T) {
	// A container of this many octets puts the end of the first fragment on each octet of the IE in turn.
	for size := 16360; size < 16380; size++ {
		pdu := withTransactionLast(t, size, 1)
		rewritten, err := f1ap.WithTransaction(pdu, 200)
		if err != nil || !slices.Equal(rewritten, withTransactionLast(t, size, 200)) {
			t.Errorf("wrong after %d octets: %v", size, err)
		}
	}
}

func TestAPDUWithoutATransaction(t *testing.T) {
	equal(t, vector(t, "uplink-rrc"), fakedu.UplinkRRC(t, 7, []byte{1}))
	for _, pdu := range [][]byte{vector(t, "uplink-rrc"), vector(t, "removal")[:12], nil} {
		if _, ok := f1ap.TransactionOf(pdu); ok {
			t.Errorf("%x has one", pdu)
		}
		if _, err := f1ap.WithTransaction(pdu, 1); !errors.Is(err, f1ap.ErrNoTransaction) {
			t.Errorf("%x gives %v", pdu, err)
		}
	}
}

func withTransactionLast(t *testing.T, size int, id f1ap.TransactionID) []byte {
	t.Helper()
	container := make([]byte, size)
	pdu, err := envelope.Marshal(aper.Header{Procedure: 11}, "InitialULRRCMessageTransfer", []aper.IE{
		aper.Mandatory(aper.ID{Number: 50}, aper.Reject, func(c *aper.Codec) {
			aper.UnboundedOctetString(c, &container)
		}),
		aper.Mandatory(aper.ID{Number: 78}, aper.Ignore, func(c *aper.Codec) {
			aper.ExtensibleInteger(c, &id, 0, 255)
		}),
	})
	if err != nil {
		t.Fatal(err)
	}
	return pdu
}

func BenchmarkTransactionOf(b *testing.B) {
	pdu := vector(b, "initial-uplink-rrc")
	b.ReportAllocs()
	for b.Loop() {
		f1ap.TransactionOf(pdu)
	}
}
