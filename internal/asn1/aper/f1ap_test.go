package aper_test

import (
	"bytes"
	"errors"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
)

// This file describes as much of F1AP (TS 38.473) as its vectors need. The tests of
// adapters/free5gc do the same for NGAP.

var f1apPDU = aper.Envelope{Name: "F1AP-PDU"}

// An f1Message has the fields of every message in the vectors.
type f1Message struct {
	Transaction int
	Cells       []cell

	DUID       int64
	DUName     string
	RRCVersion int

	SIBType        int
	SIB            []byte
	AdditionalSIBs [][]byte
	Key            warningKey
	Period         int
	Broadcasts     int
}

type warningKey struct{ ID, Serial int }

type cell struct {
	MCC, MNC   string
	ID         int64
	Broadcasts int
}

func mandatory(number int64, name string, describe func(*aper.Codec)) aper.IE {
	return aper.Mandatory(aper.ID{Number: number, Name: name}, aper.Reject, describe)
}

func (m *f1Message) transactionIE() aper.IE {
	return mandatory(78, "TransactionID", func(c *aper.Codec) { aper.ExtensibleInteger(c, &m.Transaction, 0, 255) })
}

func (m *f1Message) broadcastsIE() aper.IE {
	return mandatory(142, "NumberofBroadcastRequest", func(c *aper.Codec) { aper.Integer(c, &m.Broadcasts, 0, 65535) })
}

func (m *f1Message) rrcVersionIE(number int64, name string) aper.IE {
	return mandatory(number, name, func(c *aper.Codec) {
		c.SequenceWith(aper.SequenceOptions{NoMarker: true}, func() {
			aper.BitString(c.Component("latest-RRC-Version"), &m.RRCVersion, 3)
		})
	})
}

func (m *f1Message) keyIE(criticality aper.Criticality) aper.IE {
	id := aper.ID{Number: 220, Name: "NotificationInformation"}
	return aper.Optional(id, criticality, m.Key != warningKey{}, func(c *aper.Codec) {
		c.Sequence(func() {
			aper.BitString(c.Component("message-Identifier"), &m.Key.ID, 16)
			aper.BitString(c.Component("serialNumber"), &m.Key.Serial, 16)
		})
	})
}

// cellsIE is a list of cells, whose entries are IEs with the number after the list's.
func (m *f1Message) cellsIE(number int64, name string, entry description[cell]) aper.IE {
	listID := aper.ID{Number: number, Name: name + "-List"}
	entryID := aper.ID{Number: number + 1, Name: name + "-Item"}
	return aper.Optional(listID, aper.Reject, len(m.Cells) > 0, func(c *aper.Codec) {
		aper.ListOfIEs(c, &m.Cells, 1, 512, entryID, aper.Reject, entry)
	})
}

func codeNRCGI(c *aper.Codec, v *cell) {
	c.Sequence(func() {
		aper.PLMNIdentity(c.Component("pLMN-Identity"), &v.MCC, &v.MNC)
		aper.BitString(c.Component("nRCellIdentity"), &v.ID, 36)
	})
}

func codeCell(c *aper.Codec, v *cell) {
	c.Sequence(func() { codeNRCGI(c.Component("nRCGI"), v) })
}

func codeCellToActivate(c *aper.Codec, v *cell) {
	hasPCI := false
	c.Sequence(func() { codeNRCGI(c.Component("nRCGI"), v) }, &hasPCI)
}

func codeCellWithCount(c *aper.Codec, v *cell) {
	c.Sequence(func() {
		codeNRCGI(c.Component("nRCGI"), v)
		aper.Integer(c.Component("numberOfBroadcasts"), &v.Broadcasts, 0, 65535)
	})
}

func codeAdditionalSIB(c *aper.Codec, sib *[]byte) {
	c.SequenceWith(aper.SequenceOptions{NoMarker: true}, func() {
		aper.UnboundedOctetString(c.Component("additionalSIB"), sib)
	})
}

func (m *f1Message) codeSystemInformation(c *aper.Codec) {
	idAdditionalSIBs := aper.ID{Number: 231, Name: "AdditionalSIBMessageList"}
	extensions := []aper.IE{
		m.keyIE(aper.Ignore),
		aper.Optional(idAdditionalSIBs, aper.Reject, len(m.AdditionalSIBs) > 0, func(c *aper.Codec) {
			aper.List(c, &m.AdditionalSIBs, 1, 63, codeAdditionalSIB)
		}),
	}
	c.SequenceWith(aper.SequenceOptions{Extensions: extensions}, func() {
		aper.ExtensibleInteger(c.Component("sIBtype"), &m.SIBType, 6, 8)
		aper.UnboundedOctetString(c.Component("sIBmessage"), &m.SIB)
	})
}

func setupRequest(m *f1Message) []aper.IE {
	return []aper.IE{
		m.transactionIE(),
		mandatory(42, "gNB-DU-ID", func(c *aper.Codec) { aper.Integer(c, &m.DUID, 0, 1<<36-1) }),
		aper.Optional(aper.ID{Number: 45, Name: "gNB-DU-Name"}, aper.Ignore, m.DUName != "", func(c *aper.Codec) {
			aper.PrintableString(c, &m.DUName, 1, 150)
		}),
		aper.Skipped(aper.ID{Number: 44, Name: "gNB-DU-Served-Cells-List"}),
		m.rrcVersionIE(171, "GNB-DU-RRC-Version"),
	}
}

func setupResponse(m *f1Message) []aper.IE {
	return []aper.IE{
		m.transactionIE(),
		m.cellsIE(3, "Cells-to-be-Activated", codeCellToActivate),
		m.rrcVersionIE(170, "GNB-CU-RRC-Version"),
	}
}

func warningRequest(m *f1Message) []aper.IE {
	return []aper.IE{
		m.transactionIE(),
		mandatory(140, "PWSSystemInformation", m.codeSystemInformation),
		mandatory(141, "RepetitionPeriod", func(c *aper.Codec) { aper.ExtensibleInteger(c, &m.Period, 0, 131071) }),
		m.broadcastsIE(),
		m.cellsIE(144, "Cells-To-Be-Broadcast", codeCell),
	}
}

func cancelRequest(m *f1Message) []aper.IE {
	return []aper.IE{
		m.transactionIE(),
		m.broadcastsIE(),
		m.cellsIE(148, "Broadcast-To-Be-Cancelled", codeCell),
		m.keyIE(aper.Reject),
	}
}

// cellReport describes a message that has a transaction and a list of cells.
func cellReport(number int64, name string, entry description[cell]) func(*f1Message) []aper.IE {
	return func(m *f1Message) []aper.IE { return []aper.IE{m.transactionIE(), m.cellsIE(number, name, entry)} }
}

func cell16(broadcasts int) cell {
	return cell{MCC: "208", MNC: "93", ID: 0x10, Broadcasts: broadcasts}
}

var ocuduCell = cell{MCC: "208", MNC: "93", ID: 0x66c000}

func TestF1APVectorsBothWays(t *testing.T) {
	request := func(procedure int64) aper.Header { return aper.Header{Procedure: procedure} }
	response := func(procedure int64) aper.Header {
		return aper.Header{Type: aper.SuccessfulOutcome, Procedure: procedure}
	}
	indication := func(procedure int64) aper.Header {
		return aper.Header{Procedure: procedure, Criticality: aper.Ignore}
	}
	warningResponse := cellReport(146, "Cells-Broadcast-Completed", codeCell)
	key := warningKey{ID: 0x1113, Serial: 0x4010}

	// The long SIBs are taken from where they lie in their PDUs.
	oneSegment := vectors.NamedF1AP(t, "one-segment-two-cells").Hex
	threeSegments := vectors.NamedF1AP(t, "three-segments").Hex

	tests := []struct {
		vector string
		header aper.Header
		ies    func(*f1Message) []aper.IE
		want   f1Message
	}{
		{vector: "f1-setup-response", header: response(1), ies: setupResponse, want: f1Message{
			Cells: []cell{ocuduCell},
		}},
		{vector: "primary", header: request(20), ies: warningRequest, want: f1Message{
			Transaction: 1, SIBType: 6, SIB: unhex(t, "04401c04006000"), Broadcasts: 1,
		}},
		{vector: "one-segment-two-cells", header: request(20), ies: warningRequest, want: f1Message{
			Transaction: 255, SIBType: 8, SIB: oneSegment[20:124], Key: key,
			Period: 131071, Broadcasts: 65535, Cells: []cell{cell16(0), ocuduCell},
		}},
		{vector: "three-segments", header: request(20), ies: warningRequest, want: f1Message{
			Transaction: 2, SIBType: 8, SIB: threeSegments[22:393], Period: 10, Broadcasts: 3,
			AdditionalSIBs: [][]byte{threeSegments[403:774], threeSegments[776:834]},
		}},
		{vector: "completed", header: response(20), ies: warningResponse, want: f1Message{
			Transaction: 2, Cells: []cell{ocuduCell},
		}},
		{vector: "completed-nowhere", header: response(20), ies: warningResponse, want: f1Message{Transaction: 2}},
		{vector: "cancel", header: request(21), ies: cancelRequest, want: f1Message{
			Transaction: 3, Cells: []cell{cell16(0)}, Key: key,
		}},
		{
			vector: "cancelled", header: response(21),
			ies:  cellReport(150, "Cells-Broadcast-Cancelled", codeCellWithCount),
			want: f1Message{Transaction: 3, Cells: []cell{cell16(7)}},
		},
		{
			vector: "restart", header: indication(22),
			ies:  cellReport(152, "NR-CGI-List-For-Restart", codeCell),
			want: f1Message{Transaction: 4, Cells: []cell{cell16(0)}},
		},
		{
			vector: "failure", header: indication(23),
			ies:  cellReport(154, "PWS-Failed-NR-CGI", codeCellWithCount),
			want: f1Message{Transaction: 5, Cells: []cell{cell16(2)}},
		},
	}
	for _, test := range tests {
		t.Run(test.vector, func(t *testing.T) {
			pdu := vectors.NamedF1AP(t, test.vector).Hex

			header, err := f1apPDU.ParseHeader(pdu)
			if err != nil || header != test.header {
				t.Errorf("the header is %+v, %v", header, err)
			}
			if diff := cmp.Diff(test.want, mustParse(t, pdu, test.ies)); diff != "" {
				t.Errorf("(-want +got):\n%s", diff)
			}

			encoded, err := f1apPDU.Marshal(test.header, "Message", test.ies(&test.want))
			if err != nil || !bytes.Equal(encoded, pdu) {
				t.Errorf("encoded as %x, %v", encoded, err)
			}

			for size := range pdu {
				_, err := f1apPDU.Parse(pdu[:size], "Message", test.ies(new(f1Message)))
				if !errors.Is(err, aper.ErrTruncated) {
					t.Fatalf("the first %d octets give %v", size, err)
				}
			}
		})
	}
}

func mustParse(t *testing.T, pdu []byte, ies func(*f1Message) []aper.IE) f1Message {
	t.Helper()
	var m f1Message
	diagnosis, err := f1apPDU.Parse(pdu, "Message", ies(&m))
	if err != nil || diagnosis.Rejected || diagnosis.Findings != nil {
		t.Fatalf("error %v, diagnosis %q", err, diagnosis)
	}
	return m
}

func TestF1SetupRequestOfOCUDU(t *testing.T) {
	got := mustParse(t, vectors.NamedF1AP(t, "f1-setup-request-of-ocudu").Hex, setupRequest)
	if diff := cmp.Diff(f1Message{DUName: "odu0", RRCVersion: 1}, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestTheEnvelopesDiffer(t *testing.T) {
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

func TestAnUnknownEntryFollowsItsCriticality(t *testing.T) {
	const (
		firstEntry = 155 // the octet at which the first cell's IE starts
		unknownID  = 0xff
	)
	tests := []struct {
		criticality aper.Criticality
		rejected    bool
		want        string
	}{
		{criticality: aper.Reject, rejected: true,
			want: "Message.Cells-To-Be-Broadcast-List[0] at bit 1240: IE 255 (reject) is not understood"},
		{criticality: aper.Notify,
			want: "Message.Cells-To-Be-Broadcast-List[0] at bit 1240: IE 255 (notify) is not understood"},
		{criticality: aper.Ignore},
	}
	for _, test := range tests {
		t.Run(test.criticality.String(), func(t *testing.T) {
			pdu := slices.Clone(vectors.NamedF1AP(t, "one-segment-two-cells").Hex)
			pdu[firstEntry+1] = unknownID
			pdu[firstEntry+2] = byte(test.criticality) << 6

			var m f1Message
			diagnosis, err := f1apPDU.Parse(pdu, "Message", warningRequest(&m))
			if err != nil || diagnosis.Rejected != test.rejected || diagnosis.String() != test.want {
				t.Errorf("error %v, rejected %t, diagnosis %q", err, diagnosis.Rejected, diagnosis)
			}
			if !slices.Equal(m.Cells, []cell{ocuduCell}) {
				t.Errorf("the cells are %v", m.Cells)
			}
		})
	}
}

func FuzzParse(f *testing.F) {
	for _, vector := range vectors.AllF1AP(f) {
		f.Add([]byte(vector.Hex))
	}
	f.Fuzz(func(t *testing.T, pdu []byte) {
		_, err := f1apPDU.Parse(pdu, "Message", warningRequest(new(f1Message)))
		if err == nil {
			return
		}
		fault, ok := errors.AsType[*aper.Error](err)
		if !ok || fault.Field == "" || fault.Bit < 0 || fault.Bit > 8*len(pdu) {
			t.Errorf("%d octets give %v", len(pdu), err)
		}
	})
}
