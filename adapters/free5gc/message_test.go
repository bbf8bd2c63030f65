package free5gc

import (
	"bytes"
	"slices"
	"testing"
	"time"

	library "github.com/free5gc/ngap/message"
	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/internal/testkit/tshark"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

func TestVectorsEncodeBackUnchanged(t *testing.T) {
	// These have a fault, or an IE that no release defines.
	invalid := []string{
		"unknown-ie-ignore", "unknown-ie-notify", "unknown-ie-reject",
		"missing-serial-number", "repeated-ie", "truncated",
	}
	for _, v := range vectors.AllNGAP(t) {
		if slices.Contains(invalid, v.Name) {
			continue
		}
		t.Run(v.Name, func(t *testing.T) {
			m := mustParse[Message](t, v.Hex)
			wantVector(t, mustMarshal(t, m), v.Name)
		})
	}
}

func TestSetupRequestEqualsUERANSIMs(t *testing.T) {
	identity := newTestNode(t).Node.Identity()
	identity.Name = "UERANSIM-gnb-208-93-1"
	wantVector(t, mustMarshal(t, SetupRequest(identity)), "ng-setup-request")
}

func TestSetupResponseOfFree5gc(t *testing.T) {
	supported := []plugin.Slice{
		{SST: 1, SD: rrc.Some[uint32](0x010203)},
		{SST: 1, SD: rrc.Some[uint32](0x112233)},
	}
	want := &NGSetupResponse{
		Name:        "AMF",
		GUAMIs:      []GUAMI{{PLMN: plmn, Region: 0xca, Set: 0x3f8}},
		Capacity:    255,
		Networks:    []Network{{PLMN: plmn, Slices: supported}},
		Diagnostics: &Diagnostics{},
	}
	got := mustParse[*NGSetupResponse](t, vectorPDU(t, "ng-setup-response"))
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

// What the messages of everyForm have in common.
var (
	longPLMN    = rrc.PLMN{MCC: "310", MNC: "260"}
	someTAI     = rrc.TAI{PLMN: longPLMN, TAC: 0xfedcba}
	someNetwork = Network{PLMN: longPLMN, Slices: []plugin.Slice{{SST: 1}, {SST: 2, SD: rrc.Some[uint32](3)}}}

	someDiagnostics = diagnose(Header{Procedure: 51}, []IEError{
		{ID: 1, Criticality: Notify},
		{ID: 2, Criticality: Reject, Missing: true},
	})
)

// everyForm has the messages of setup and of warnings, with each alternative that they can hold.
func everyForm() []Message {
	guami := GUAMI{PLMN: longPLMN, Region: 1, Set: 1023, Pointer: 63, Backup: "backup"}
	messages := []Message{
		&ErrorIndication{Cause: FalselyConstructedMessage, Diagnostics: someDiagnostics},
		&NGSetupFailure{Cause: UnknownPLMN, TimeToWait: 20 * time.Second},
		&NGSetupResponse{Name: "amf", GUAMIs: []GUAMI{guami}, Networks: []Network{someNetwork}},
		&PWSCancelRequest{Cancel: pws.Cancel{Key: vectorKey, Area: pws.EmergencyAreaList{1, 0xffffff}, All: true}},
	}
	return slices.Concat(messages, everyKindOfNode(), everyListOfCells(rrc.NR), everyListOfCells(rrc.EUTRA))
}

func everyKindOfNode() []Message {
	nodes := []NodeID{
		{Kind: GNB, PLMN: longPLMN, ID: 1<<22 - 1, Bits: 22},
		{Kind: GNB, PLMN: longPLMN, ID: 5, Bits: 27},
		{Kind: NgENB, PLMN: longPLMN, ID: 5, Bits: 18},
		{Kind: NgENB, PLMN: longPLMN, ID: 5, Bits: 20},
		{Kind: NgENB, PLMN: longPLMN, ID: 5, Bits: 21},
		{Kind: N3IWF, PLMN: longPLMN, ID: 5, Bits: 16},
	}
	areas := []TrackingArea{{TAC: 7, Networks: []Network{someNetwork}}}

	var messages []Message
	for _, node := range nodes {
		messages = append(messages, &NGSetupRequest{Node: node, TrackingAreas: areas, PagingCycle: 32})
	}
	return messages
}

func everyListOfCells(rat rrc.RAT) []Message {
	cgi := rrc.CGI{RAT: rat, PLMN: longPLMN, Cell: 1<<rat.CellIdentityBits() - 2}
	node := NodeID{Kind: GNB, PLMN: longPLMN, ID: 1, Bits: 32}
	messages := []Message{
		&PWSCancelRequest{Cancel: pws.Cancel{Key: vectorKey, Area: pws.CellList{cgi, cgi}}},
		&PWSFailureIndication{Cells: []rrc.CGI{cgi}, Node: node},
		&PWSRestartIndication{
			Cells:          []rrc.CGI{cgi},
			Node:           node,
			TAIs:           []rrc.TAI{someTAI},
			EmergencyAreas: []pws.EmergencyAreaID{9},
		},
	}

	for _, report := range everyReport([]pws.CellReport{{CGI: cgi}, {CGI: cgi}}) {
		response := &WriteReplaceWarningResponse{Key: vectorKey, Completed: report, Diagnostics: someDiagnostics}
		messages = append(messages, response)
	}
	for _, report := range everyReport([]pws.CellReport{{CGI: cgi, Broadcasts: 300}, {CGI: cgi}}) {
		messages = append(messages, &PWSCancelResponse{Key: vectorKey, Cancelled: report})
	}
	return messages
}

func everyReport(cells []pws.CellReport) []pws.Report {
	return []pws.Report{
		{Cells: cells},
		{TAIs: []pws.AreaReport[rrc.TAI]{{ID: someTAI, Cells: cells}, {ID: someTAI, Cells: cells}}},
		{EmergencyAreas: []pws.AreaReport[pws.EmergencyAreaID]{{ID: 9, Cells: cells}}},
	}
}

func TestTheLibrarysOwnTypesAgree(t *testing.T) {
	for _, want := range everyForm() {
		t.Run(Name(want), func(t *testing.T) {
			pdu := mustMarshal(t, want)
			if diff := cmp.Diff(want, mustParse[Message](t, pdu)); diff != "" {
				t.Errorf("(-want +got):\n%s", diff)
			}
			if setup, ok := want.(*NGSetupRequest); ok && setup.Node.Kind == NgENB && setup.Node.Bits != 21 {
				return // the library reads every ng-eNB id as the long kind
			}

			theirs, err := library.Parse(pdu)
			if err != nil {
				t.Fatalf("%x: %v", pdu, err)
			}
			again, err := theirs.MarshalBinary()
			if err != nil || !bytes.Equal(again, pdu) {
				t.Errorf("the library makes %x of %x, %v", again, pdu, err)
			}
		})
	}
}

func TestTsharkReadsEveryForm(t *testing.T) {
	file := tshark.Capture(t, func(w *pcap.Writer) {
		for _, m := range everyForm() {
			w.NGAP(time.Now(), mustMarshal(t, m))
		}
	})
	file.CheckWellFormed()

	got := file.Fields("ngap.PWSFailureIndication_element", "e212.mcc", "e212.mnc", "ngap.NRCellIdentity")
	if want := "310|260|0x0000000ffffffffe"; len(got) != 2 || got[0] != want {
		t.Errorf("got %q, want %q first", got, want)
	}

	got = file.Fields("ngap.ngENB_ID", "ngap.shortMacroNgENB_ID", "ngap.macroNgENB_ID", "ngap.longMacroNgENB_ID")
	if want := []string{"000140||", "|000050|", "||000028"}; !slices.Equal(got, want) {
		t.Errorf("ng-eNB 5 in 18, 20 and 21 bits: got %q, want %q", got, want)
	}
}

func TestListsOf65535Entries(t *testing.T) {
	// In each list, what names the default cell comes last.
	cells := listOf(maxAreas, func(i int) rrc.CGI { return rrc.CGI{PLMN: plmn, Cell: rrc.CellIdentity(0x10 + i)} })
	tais := listOf(maxAreas, func(i int) rrc.TAI { return rrc.TAI{PLMN: plmn, TAC: rrc.TAC(1 + i)} })
	areas := listOf(maxAreas, func(i int) pws.EmergencyAreaID { return pws.EmergencyAreaID(1 + i) })
	slices.Reverse(cells)
	slices.Reverse(tais)
	slices.Reverse(areas)

	for name, area := range map[string]pws.Area{
		"cells":           pws.CellList(cells),
		"TAIs":            pws.TAIList(tais),
		"emergency areas": pws.EmergencyAreaList(areas),
		"16,384 cells":    pws.CellList(cells[maxAreas-16384:]),
	} {
		t.Run(name, func(t *testing.T) {
			request := mustParse[*WriteReplaceWarningRequest](t, vectorPDU(t, "cmas-once"))
			request.Area = area
			reply := newTestNode(t).answer(mustMarshal(t, request))

			response := mustParse[*WriteReplaceWarningResponse](t, reply)
			if got := response.Completed.AllCells(); len(got) != 1 {
				t.Errorf("completed in %v", got)
			}
		})
	}

	tooMany := make(pws.EmergencyAreaList, maxAreas+1)
	if _, err := Marshal(&PWSCancelRequest{Cancel: pws.Cancel{Area: tooMany}}); err == nil {
		t.Error("a list of 65,536 entries is written")
	}
}

func TestACountBeyondItsFieldSaysOverflowed(t *testing.T) {
	cells := []pws.CellReport{{CGI: rrc.CGI{PLMN: plmn}, Broadcasts: 70_000}}
	pdu := mustMarshal(t, &PWSCancelResponse{Cancelled: pws.Report{Cells: cells}})

	if got := mustParse[*PWSCancelResponse](t, pdu).Cancelled.Cells[0].Broadcasts; got != 65535 {
		t.Errorf("got %d", got)
	}
	if cells[0].Broadcasts != 70_000 {
		t.Errorf("Marshal has changed the caller's count to %d", cells[0].Broadcasts)
	}
}

func TestRestartIndicationsSplitAtTheLimits(t *testing.T) {
	cells := listOf(300, func(i int) plugin.CellConfig {
		areas := []pws.EmergencyAreaID{1, pws.EmergencyAreaID(2 + i)}
		return plugin.CellConfig{ID: rrc.CellIdentity(0x100 + i), TAC: 1, EmergencyAreas: areas}
	})
	identity := newTestNode(t, cells...).Node.Identity()

	var sizes [][3]int
	for _, m := range RestartIndications(identity, identity.Cells...) {
		m = mustParse[*PWSRestartIndication](t, mustMarshal(t, m))
		sizes = append(sizes, [...]int{len(m.Cells), len(m.TAIs), len(m.EmergencyAreas)})
	}
	if want := [][3]int{{256, 1, 256}, {45, 1, 46}}; !slices.Equal(sizes, want) {
		t.Errorf("cells, TAIs and emergency areas: got %v, want %v", sizes, want)
	}
}

type panicking struct{ PWSCancelRequest }

func (*panicking) ies() []aper.IE { panic("inside a description") }

func TestAPanicCostsOnlyItsPDU(t *testing.T) {
	original := registry
	withPanic := append(slices.Clone(knownMessages), func() Message { return new(panicking) })
	registry = aper.NewRegistry(ngapPDU, headerOf, Message.ies, withPanic)
	t.Cleanup(func() { registry = original })

	n := newTestNode(t)
	mustParse[*ErrorIndication](t, n.answerVector("cancel"))
	mustParse[*WriteReplaceWarningResponse](t, n.answerVector("cmas-once"))
}
