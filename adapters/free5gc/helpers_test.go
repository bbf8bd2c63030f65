package free5gc

import (
	"encoding/hex"
	"slices"
	"testing"

	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// The network, the warning and the session of the vectors.
var (
	plmn          = rrc.PLMN{MCC: "208", MNC: "93"}
	vectorKey     = cbs.Key{ID: 4370, Serial: 0x4010}
	vectorSession = SessionID{TMGI: rrc.TMGI{Service: 1, PLMN: plmn}}
)

type testNode struct {
	*air.Air
	t      *testing.T
	events []pws.Event
}

// newTestNode returns the default node, with more cells if any are given.
func newTestNode(t *testing.T, more ...plugin.CellConfig) *testNode {
	t.Helper()
	n := &testNode{t: t}
	config := plugin.DefaultConfig()
	config.Cells = append(config.Cells, more...)
	config.OnEvent = func(e pws.Event) { n.events = append(n.events, e) }

	node, err := plugin.New(config)
	if err != nil {
		t.Fatal(err)
	}
	n.Air = &air.Air{Node: node}
	return n
}

func (n *testNode) answer(pdu []byte) []byte { return NewHandler(n.Node).Answer(n.Now, pdu) }

func (n *testNode) answerVector(name string) []byte { return n.answer(vectorPDU(n.t, name)) }

func vectorPDU(t *testing.T, name string) []byte {
	t.Helper()
	return vectors.NamedNGAP(t, name).Hex
}

func mustParse[M Message](t *testing.T, pdu []byte) M {
	t.Helper()
	parsed, err := Parse(pdu)
	m, ok := parsed.(M)
	if !ok {
		t.Fatalf("%.60x is %T (%v), want %T", pdu, parsed, err, m)
	}
	return m
}

func mustMarshal(t *testing.T, m Message) []byte {
	t.Helper()
	pdu, err := Marshal(m)
	if err != nil {
		t.Fatal(err)
	}
	return pdu
}

func unhex(t *testing.T, s string) []byte {
	t.Helper()
	b, err := hex.DecodeString(s)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// rawIE returns an IE whose value is the given octets, in hex, whatever they mean.
func rawIE(t *testing.T, id int64, criticality aper.Criticality, value string) aper.IE {
	t.Helper()
	octets := unhex(t, value)
	return aper.Mandatory(aper.ID{Number: id}, criticality, func(c *aper.Codec) {
		for i := range octets {
			aper.BitString(c, &octets[i], 8)
		}
	})
}

// plainIEs returns the IEs of a valid Write-Replace Warning Request. In a PDU, they
// start at octets 7, 13, 19, 25, 31, 36 and 43.
func plainIEs(t *testing.T) []aper.IE {
	t.Helper()
	return []aper.IE{
		rawIE(t, 35, aper.Reject, "1112"),    // Message Identifier
		rawIE(t, 95, aper.Reject, "4010"),    // Serial Number
		rawIE(t, 87, aper.Reject, "0000"),    // Repetition Period
		rawIE(t, 47, aper.Reject, "0001"),    // Number of Broadcasts Requested
		rawIE(t, 20, aper.Ignore, "0f"),      // Data Coding Scheme
		rawIE(t, 123, aper.Ignore, "000001"), // Warning Message Contents
		rawIE(t, 17, aper.Reject, "00"),      // Concurrent Warning Message Indicator
	}
}

// requestOf returns a Write-Replace Warning Request with exactly the given IEs.
func requestOf(t *testing.T, ies ...aper.IE) []byte {
	t.Helper()
	pdu, err := ngapPDU.Marshal(new(WriteReplaceWarningRequest).Header().toAPER(), "request", ies)
	if err != nil {
		t.Fatal(err)
	}
	return pdu
}

// withIE returns the plain request with an IE at the given index, in place of any
// that has its id.
func withIE(t *testing.T, index int, id int64, criticality aper.Criticality, value string) []byte {
	t.Helper()
	ies := slices.DeleteFunc(plainIEs(t), func(ie aper.IE) bool { return ie.ID.Number == id })
	ies = slices.Insert(ies, index, rawIE(t, id, criticality, value))
	return requestOf(t, ies...)
}

// withArea returns the plain request with a Warning Area List, whose value starts at octet 23.
func withArea(t *testing.T, value string) []byte {
	t.Helper()
	return withIE(t, 2, 122, aper.Ignore, value)
}
