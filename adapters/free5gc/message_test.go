package free5gc

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	library "github.com/free5gc/ngap/message"
	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/testkit/tshark"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

func TestVectorsEncodeBackUnchanged(t *testing.T) {
	// These have faults.
	lossy := []string{"unknown-ie", "missing", "repeated", "truncated", "mbs"}
	for _, v := range vectors.AllNGAP(t) {
		if slices.ContainsFunc(lossy, func(prefix string) bool { return strings.HasPrefix(v.Name, prefix) }) {
			continue
		}
		if got := mustMarshal(t, mustParse[Message](t, v.Hex)); !bytes.Equal(got, v.Hex) && v.Name != "ng-setup-response" {
			t.Errorf("%s: got %x, want %x", v.Name, got, v.Hex)
		}
	}
}

func TestSetupRequestEqualsUERANSIMs(t *testing.T) {
	identity := newTestNode(t).Node.Identity()
	identity.Name = "UERANSIM-gnb-208-93-1"
	if got, want := mustMarshal(t, SetupRequest(identity)), vectors.NamedNGAP(t, "ng-setup-request").Hex; !bytes.Equal(got, want) {
		t.Errorf("got %x, want %x", got, want)
	}
}

func TestSetupResponseOfFree5gc(t *testing.T) {
	want := &NGSetupResponse{
		Name: "AMF", GUAMIs: []GUAMI{{PLMN: plmn, Region: 0xca, Set: 0x3f8}}, Capacity: 255,
		Networks:    []Network{{plmn, []plugin.Slice{{SST: 1, SD: rrc.Some[uint32](0x010203)}, {SST: 1, SD: rrc.Some[uint32](0x112233)}}}},
		Diagnostics: &Diagnostics{},
	}
	if diff := cmp.Diff(want, mustParse[*NGSetupResponse](t, vectors.NamedNGAP(t, "ng-setup-response").Hex)); diff != "" {
		t.Error(diff)
	}
}

// everyForm has each message, with each alternative that it can hold.
func everyForm() []Message {
	plmn := rrc.PLMN{MCC: "310", MNC: "260"}
	tai := rrc.TAI{PLMN: plmn, TAC: 0xfedcba}
	diagnostics := diagnose(Header{Procedure: 51}, []IEError{{1, Notify, false}, {2, Reject, true}})
	network := Network{plmn, []plugin.Slice{{SST: 1}, {SST: 2, SD: rrc.Some[uint32](3)}}}
	messages := []Message{
		&ErrorIndication{FalselyConstructedMessage, diagnostics},
		&NGSetupFailure{Cause: UnknownPLMN, TimeToWait: 20 * time.Second},
		&NGSetupResponse{Name: "amf", GUAMIs: []GUAMI{{plmn, 1, 1023, 63, "backup"}}, Networks: []Network{network}},
		&PWSCancelRequest{pws.Cancel{Key: vectorKey, Area: pws.EmergencyAreaList{1, 0xffffff}, All: true}},
	}
	for _, node := range []NodeID{{GNB, plmn, 1<<22 - 1, 22}, {GNB, plmn, 5, 27}, {NgENB, plmn, 5, 18}, {NgENB, plmn, 5, 20}, {NgENB, plmn, 5, 21}, {N3IWF, plmn, 5, 16}} {
		messages = append(messages, &NGSetupRequest{Node: node, TrackingAreas: []TrackingArea{{7, []Network{network}}}, PagingCycle: 32})
	}
	for _, rat := range []rrc.RAT{rrc.NR, rrc.EUTRA} {
		cgi, node := rrc.CGI{RAT: rat, PLMN: plmn, Cell: 1<<rat.CellIdentityBits() - 2}, NodeID{GNB, plmn, 1, 32}
		messages = append(messages,
			&PWSCancelRequest{pws.Cancel{Key: vectorKey, Area: pws.CellList{cgi, cgi}}},
			&PWSFailureIndication{[]rrc.CGI{cgi}, node},
			&PWSRestartIndication{[]rrc.CGI{cgi}, node, []rrc.TAI{tai}, []pws.EmergencyAreaID{9}},
		)
		for form := range 3 {
			report := func(broadcasts int) pws.Report {
				cells := []pws.CellReport{{CGI: cgi, Broadcasts: broadcasts}, {CGI: cgi}}
				return []pws.Report{
					{Cells: cells},
					{TAIs: []pws.AreaReport[rrc.TAI]{{ID: tai, Cells: cells}, {ID: tai, Cells: cells}}},
					{EmergencyAreas: []pws.AreaReport[pws.EmergencyAreaID]{{ID: 9, Cells: cells}}},
				}[form]
			}
			messages = append(messages, &WriteReplaceWarningResponse{vectorKey, report(0), diagnostics}, &PWSCancelResponse{vectorKey, report(300), nil})
		}
	}
	return messages
}

func TestTheLibrarysOwnTypesAgree(t *testing.T) {
	for _, want := range everyForm() {
		pdu := mustMarshal(t, want)
		if diff := cmp.Diff(want, mustParse[Message](t, pdu)); diff != "" {
			t.Errorf("%s:\n%s", Name(want), diff)
		}
		if setup, ok := want.(*NGSetupRequest); ok && setup.Node.Kind == NgENB && setup.Node.Bits != 21 {
			continue // the library reads every ng-eNB id as the long kind
		}
		theirs, err := library.Parse(pdu)
		if err != nil {
			t.Fatalf("%s %x: %v", Name(want), pdu, err)
		}
		if again, err := theirs.MarshalBinary(); err != nil || !bytes.Equal(again, pdu) {
			t.Errorf("%s: the library makes %x of %x, %v", Name(want), again, pdu, err)
		}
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
	cells, tais, areas := make(pws.CellList, maxAreas), make(pws.TAIList, maxAreas), make(pws.EmergencyAreaList, maxAreas)
	for i := range maxAreas {
		last := maxAreas - 1 - i // the default cell comes last
		cells[i] = rrc.CGI{PLMN: plmn, Cell: rrc.CellIdentity(0x10 + last)}
		tais[i], areas[i] = rrc.TAI{PLMN: plmn, TAC: rrc.TAC(1 + last)}, pws.EmergencyAreaID(1+last)
	}
	for _, area := range []pws.Area{cells, tais, areas, cells[maxAreas-16384:]} {
		request := mustParse[*WriteReplaceWarningRequest](t, vectors.NamedNGAP(t, "cmas-once").Hex)
		request.Area = area
		response := mustParse[*WriteReplaceWarningResponse](t, newTestNode(t).answer(mustMarshal(t, request)))
		if got := response.Completed.AllCells(); len(got) != 1 {
			t.Errorf("%T: completed in %v", area, got)
		}
	}
	if _, err := Marshal(&PWSCancelRequest{pws.Cancel{Area: append(areas, 0)}}); err == nil {
		t.Error("a list of 65,536 entries is written")
	}
}

func TestACountBeyondItsFieldSaysOverflowed(t *testing.T) {
	response := &PWSCancelResponse{Cancelled: pws.Report{Cells: []pws.CellReport{{CGI: rrc.CGI{PLMN: plmn}, Broadcasts: 70_000}}}}
	if got := mustParse[*PWSCancelResponse](t, mustMarshal(t, response)).Cancelled.Cells[0].Broadcasts; got != 65535 {
		t.Errorf("got %d", got)
	}
}

func TestRestartIndicationsSplitAtTheLimits(t *testing.T) {
	cells := make([]plugin.CellConfig, 300)
	for i := range cells {
		cells[i] = plugin.CellConfig{ID: rrc.CellIdentity(0x100 + i), TAC: 1, EmergencyAreas: []pws.EmergencyAreaID{1, pws.EmergencyAreaID(2 + i)}}
	}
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

func ExampleFailureIndication() {
	node, _ := plugin.New(plugin.DefaultConfig())

	cells, _ := node.FailCells(0, 0x10)
	failure, _ := Marshal(FailureIndication(node.Identity(), cells...))

	cells, _ = node.RestartCells(1000, 0x10)
	restart, _ := Marshal(RestartIndications(node.Identity(), cells...)[0])
	fmt.Printf("%x\n%x\n", failure[:2], restart[:2]) // procedures 33 and 34
	// Output:
	// 0021
	// 0022
}

type panicking struct{ PWSCancelRequest }

func (*panicking) fields() []field { panic("inside a library") }

func TestAPanicCostsOnlyItsPDU(t *testing.T) {
	key := Header{Role: Initiating, Procedure: new(PWSCancelRequest).Header().Procedure}
	original := emptyMessages[key]
	emptyMessages[key] = func() Message { return new(panicking) }
	defer func() { emptyMessages[key] = original }()
	n := newTestNode(t)
	for _, exchange := range [][2]string{{"cancel", "ErrorIndication"}, {"cmas-once", "WriteReplaceWarningResponse"}} {
		if answer, err := Parse(n.vector(exchange[0])); err != nil || Name(answer) != exchange[1] {
			t.Errorf("%s is answered with %v, %v", exchange[0], answer, err)
		}
	}
}
