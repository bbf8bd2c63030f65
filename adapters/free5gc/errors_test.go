package free5gc

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// withOctet returns a copy of a PDU with one octet changed.
func withOctet(pdu []byte, index int, value byte) []byte {
	changed := slices.Clone(pdu)
	changed[index] = value
	return changed
}

func TestADecodingErrorNamesTheFieldAndTheBit(t *testing.T) {
	const (
		transferSyntax     = "NGAP protocol: transfer-syntax-error: "
		rejected           = "NGAP protocol: abstract-syntax-error-reject: "
		falselyConstructed = "NGAP protocol: abstract-syntax-error-falsely-constructed-message: "
		request            = "WriteReplaceWarningRequest."
	)
	notUnderstood := []aper.IE{rawIE(t, 17, aper.Reject, "80"), rawIE(t, 999, aper.Notify, "00")}

	tests := []struct {
		name string
		pdu  []byte
		want string
	}{{
		name: "no octet",
		want: transferSyntax + "NGAP-PDU at bit 0: message is truncated",
	}, {
		name: "unknown type of message",
		pdu:  []byte{0x80, 51, 0, 0},
		want: transferSyntax + "NGAP-PDU at bit 0: unknown type of message",
	}, {
		name: "unknown criticality of a procedure",
		pdu:  []byte{0x20, 51, 0xc0, 0},
		want: transferSyntax + "NGAP-PDU.successfulOutcome.criticality at bit 16: 3 is not in 0..2",
	}, {
		name: "unknown criticality of an IE",
		pdu:  withOctet(vectorPDU(t, "cancel"), 15, 0xc0),
		want: transferSyntax + "PWSCancelRequest.SerialNumber.criticality at bit 120: 3 is not in 0..2",
	}, {
		name: "more IEs counted than sent",
		pdu:  withOctet(vectorPDU(t, "cancel"), 6, 3),
		want: transferSyntax + "PWSCancelRequest.protocolIEs[2].id at bit 152: message is truncated",
	}, {
		name: "cut before a value",
		pdu:  vectorPDU(t, "truncated"),
		want: transferSyntax + request + "WarningMessageContents at bit 320: message is truncated",
	}, {
		name: "cut inside a component",
		pdu:  vectorPDU(t, "cancel-by-tai")[:32],
		want: transferSyntax +
			"PWSCancelRequest.WarningAreaList.tAIListForWarning[0].tAC at bit 240: message is truncated",
	}, {
		name: "cut inside a report",
		pdu:  vectorPDU(t, "cancel-response")[:36],
		want: transferSyntax + "PWSCancelResponse.BroadcastCancelledAreaList.cellIDCancelledNR[0]" +
			".numberOfBroadcasts at bit 280: message is truncated",
	}, {
		name: "cut inside an extension",
		pdu:  vectorPDU(t, "mbs-setup-intended-areas")[:60],
		want: transferSyntax + "BroadcastSessionSetupRequest.MBS-ServiceArea.locationindependent" +
			".MBS-IntendedServiceAreaList[1] at bit 456: message is truncated",
	}, {
		name: "a repeated IE in a PDU that is cut",
		pdu:  withOctet(withIE(t, 0, 95, aper.Reject, "4010"), 3, 0x7f),
		want: transferSyntax + "WriteReplaceWarningRequest at bit 32: message is truncated",
	}, {
		name: "a list shorter than its count",
		pdu:  withArea(t, "60fffe000001"),
		want: transferSyntax + request + "WarningAreaList.emergencyAreaIDList[1] at bit 232: message is truncated",
	}, {
		name: "padding",
		pdu:  withArea(t, "4000000102f839000001"),
		want: transferSyntax + request +
			"WarningAreaList.tAIListForWarning[0].pLMNIdentity at bit 210: padding bits are not zero",
	}, {
		name: "padding before a long list",
		pdu:  unhex(t, "0014000e000002000f40018a00580002"+"5001"),
		want: transferSyntax + "NGReset.ResetType.partOfNG-Interface at bit 130: padding bits are not zero",
	}, {
		name: "a number out of range",
		pdu:  withIE(t, 2, 87, aper.Reject, "80020000"),
		want: transferSyntax + request + "RepetitionPeriod at bit 192: 131072 is not in 0..131071",
	}, {
		name: "a size out of range",
		pdu:  withIE(t, 5, 123, aper.Ignore, "2580"),
		want: transferSyntax + request + "WarningMessageContents at bit 320: 9601 octets are not 1 to 9600",
	}, {
		name: "a repeated IE",
		pdu:  vectorPDU(t, "repeated-ie"),
		want: falselyConstructed + request +
			"MessageIdentifier at bit 112: falsely constructed: IE 35 is repeated or out of order",
	}, {
		name: "a missing IE",
		pdu:  vectorPDU(t, "missing-serial-number"),
		want: rejected + request + "SerialNumber at bit 104: IE 95 (reject) is missing",
	}, {
		name: "an unknown IE and a later value",
		pdu:  requestOf(t, slices.Concat(plainIEs(t)[:6], notUnderstood)...),
		want: rejected + request + "ConcurrentWarningMessageInd at bit 344: IE 17 (reject) is not understood; " +
			request + "protocolIEs[7] at bit 384: IE 999 (notify) is not understood",
	}, {
		name: "an unknown extension",
		pdu:  withArea(t, "4000004002f839000001000003e8000100"),
		want: rejected + request +
			"WarningAreaList.tAIListForWarning[0].iE-Extensions[0] at bit 280: IE 1000 (reject) is not understood",
	}}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			_, err := Parse(test.pdu)
			if err == nil || err.Error() != test.want {
				t.Errorf("\n got %v\nwant %s", err, test.want)
			}
		})
	}
}

// truncationOf returns the place that the error of a truncated PDU names.
func truncationOf(t *testing.T, pdu []byte) aper.Place {
	t.Helper()
	_, err := Parse(pdu)
	fault, ok := errors.AsType[*ProtocolError](err)
	if !ok || fault.Cause != TransferSyntaxError || !errors.Is(err, aper.ErrTruncated) {
		t.Fatalf("the first %d octets give %v", len(pdu), err)
	}
	located, ok := errors.AsType[*aper.Error](err)
	if !ok {
		t.Fatalf("the first %d octets give no place: %v", len(pdu), err)
	}
	return located.Place
}

// An ieSpan is where an IE lies in a PDU, in octets.
type ieSpan struct {
	id         int64
	start, end int
}

// spansOf finds the IEs of a PDU that has no fragments, without the codec.
func spansOf(pdu []byte) []ieSpan {
	skipLength := func(at int) (next, length int) {
		if pdu[at] < 0x80 {
			return at + 1, int(pdu[at])
		}
		return at + 2, int(binary.BigEndian.Uint16(pdu[at:]) & 0x3fff)
	}
	const (
		pduHeader       = 3 // type, procedure and criticality
		containerHeader = 3 // extension bit and count
		ieHeader        = 3 // id and criticality
	)

	var spans []ieSpan
	message, _ := skipLength(pduHeader)
	for start := message + containerHeader; start < len(pdu); {
		value, length := skipLength(start + ieHeader)
		id := int64(binary.BigEndian.Uint16(pdu[start:]))
		spans = append(spans, ieSpan{id: id, start: start, end: value + length})
		start = value + length
	}
	return spans
}

func TestEveryTruncationNamesTheIEThatIsCut(t *testing.T) {
	const idOctets = 2
	for _, vector := range vectors.AllNGAP(t) {
		if vector.Name == "cmas-3000-cells" { // it has fragments, and a test of its own
			continue
		}
		t.Run(vector.Name, func(t *testing.T) {
			pdu := vector.Hex
			spans := spansOf(pdu)
			for size := range spans[0].start {
				if place := truncationOf(t, pdu[:size]); place.Bit > 8*size {
					t.Fatalf("the first %d octets fail in %s", size, place)
				}
			}

			header, err := ParseHeader(pdu)
			if err != nil {
				t.Fatal(err)
			}
			m := newMessage(header)
			ies := m.ies()
			for i, span := range spans {
				row := slices.IndexFunc(ies, func(ie aper.IE) bool { return ie.ID.Number == span.id })
				for size := span.start; size < min(span.end, len(pdu)); size++ {
					want := fmt.Sprintf("%s.protocolIEs[%d]", Name(m), i)
					if row >= 0 && size >= span.start+idOctets {
						want = Name(m) + "." + ies[row].ID.Name
					}

					place := truncationOf(t, pdu[:size])
					if !strings.HasPrefix(place.Field, want) || place.Bit < 8*span.start || place.Bit > 8*size {
						t.Fatalf("the first %d octets fail in %s, want %s", size, place, want)
					}
				}
			}
		})
	}
}

// Both the message and its list of cells come in fragments, each with a length before
// it that the count of bits must not leave out.
func TestBitsAreCountedAcrossFragments(t *testing.T) {
	pdu := vectorPDU(t, "cmas-3000-cells")

	var previous aper.Place
	for size := range pdu {
		// Each parse costs as much as the cells before the cut, so away from the ends of
		// the fragments only some cuts are tried.
		nearAnEnd := size < 200 || (size > 16300 && size < 16500) || size > len(pdu)-400
		if !nearAnEnd && size%97 != 0 {
			continue
		}

		place := truncationOf(t, pdu[:size])
		if place.Bit < previous.Bit || place.Bit > 8*size {
			t.Fatalf("the first %d octets fail in %s, and fewer in %s", size, place, previous)
		}
		previous = place
	}

	encodedPLMN := []byte{0x02, 0xf8, 0x39}
	lastPLMN := bytes.LastIndex(pdu, encodedPLMN)
	want := aper.Place{
		Field: "WriteReplaceWarningRequest.WarningAreaList.nR-CGIListForWarning[2999].pLMNIdentity",
		Bit:   8 * lastPLMN,
	}
	if got := truncationOf(t, pdu[:lastPLMN+1]); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAnEncodingErrorNamesTheField(t *testing.T) {
	tais := pws.TAIList{{PLMN: plmn}, {PLMN: rrc.PLMN{MCC: "208", MNC: "9x"}}}
	_, err := Marshal(&PWSCancelRequest{Cancel: pws.Cancel{Area: tais}})

	const want = "PWSCancelRequest.WarningAreaList.tAIListForWarning[1].pLMNIdentity: "
	if !errors.Is(err, rrc.ErrRange) || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("got %v, want %s and the reason", err, want)
	}
}
