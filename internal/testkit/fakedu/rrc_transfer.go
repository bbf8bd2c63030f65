package fakedu

import (
	"math"
	"testing"

	"github.com/nrcast/nrcast/internal/asn1/aper"
)

// UplinkRRC returns a UL RRC Message Transfer, as a UE-associated PDU for a relay to pass on.
// Both ends know the phone by the same id.
func UplinkRRC(t testing.TB, phone uint32, container []byte) []byte {
	t.Helper()
	const procedure = 13
	return rrcTransfer(t, procedure, phone, container)
}

// DownlinkRRC returns a DL RRC Message Transfer, for a test that plays the CU.
func DownlinkRRC(t testing.TB, phone uint32, container []byte) []byte {
	t.Helper()
	const procedure = 12
	return rrcTransfer(t, procedure, phone, container)
}

// rrcTransfer has the mandatory IEs, which are the same in both directions (TS 38.473 §9.2.3).
func rrcTransfer(t testing.TB, procedure int64, phone uint32, container []byte) []byte {
	t.Helper()
	ie := func(number int64, name string, describe func(*aper.Codec)) aper.IE {
		return aper.Mandatory(aper.ID{Number: number, Name: name}, aper.Reject, describe)
	}
	codePhone := func(c *aper.Codec) { aper.Integer(c, &phone, 0, math.MaxUint32) }
	bearer := 1

	header := aper.Header{Procedure: procedure, Criticality: aper.Ignore}
	pdu, err := aper.Envelope{Name: "F1AP-PDU"}.Marshal(header, "RRCMessageTransfer", []aper.IE{
		ie(40, "gNB-CU-UE-F1AP-ID", codePhone),
		ie(41, "gNB-DU-UE-F1AP-ID", codePhone),
		ie(64, "SRBID", func(c *aper.Codec) { aper.ExtensibleInteger(c, &bearer, 0, 3) }),
		ie(50, "RRCContainer", func(c *aper.Codec) { aper.UnboundedOctetString(c, &container) }),
	})
	if err != nil {
		t.Fatal(err)
	}
	return pdu
}
