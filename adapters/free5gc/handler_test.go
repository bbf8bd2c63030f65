package free5gc

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/free5gc/ngap/aper"
	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

var (
	plmn      = rrc.PLMN{MCC: "208", MNC: "93"}
	vectorKey = cbs.Key{ID: 4370, Serial: 0x4010}
)

type testNode struct {
	*air.Air
	t      *testing.T
	events []pws.Event
}

// newTestNode returns the default node, with more cells if any are given.
func newTestNode(t *testing.T, more ...plugin.CellConfig) *testNode {
	t.Helper()
	n, config := &testNode{t: t}, plugin.DefaultConfig()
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

func (n *testNode) vector(name string) []byte { return n.answer(vectors.NamedNGAP(n.t, name).Hex) }

func mustParse[M Message](t *testing.T, pdu []byte) M {
	t.Helper()
	parsed, err := Parse(pdu)
	m, ok := parsed.(M)
	if !ok {
		t.Fatalf("%x is %T (%v), want %T", pdu[:min(len(pdu), 60)], parsed, err, m)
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

func TestWarningVectorsReachAPhone(t *testing.T) {
	// What each request starts in the default cell, and whether it does so in a
	// second cell of another tracking area and emergency area.
	tests := map[string]struct {
		started    string
		everywhere bool
	}{
		"cmas-one-page":                {"[SIB8×1]", true},
		"cmas-15-pages":                {"[SIB8×4]", true},
		"cmas-ucs2":                    {"[SIB8×1]", true},
		"cmas-circle":                  {"[SIB8×1]", true},
		"cmas-short-text-long-polygon": {"[SIB8×2]", true},
		"cmas-by-tai":                  {"[SIB8×1]", false},
		"cmas-by-cell":                 {"[SIB8×1]", false},
		"cmas-by-emergency-area":       {"[SIB8×1]", false},
		"cmas-once":                    {"[SIB8×1]", true},
		"cmas-longest-period":          {"[SIB8×1]", true},
		"cmas-3000-cells":              {"[SIB8×1]", false},
		"etws-both":                    {"[SIB6×1 SIB7×2]", true},
		"etws-both-circle":             {"[SIB6×1 SIB7×2]", true},
		"etws-secondary-alone":         {"[SIB7×1]", true},
		"etws-security-information":    {"[SIB6×1 SIB7×1]", true},
		"etws-primary-alone":           {"[SIB6×1]", true},
		"largest":                      {"[SIB8×30]", true},
	}
	for _, v := range vectors.AllNGAP(t) {
		if v.MessageIdentifier == 0 {
			continue
		}
		t.Run(v.Name, func(t *testing.T) {
			n := newTestNode(t, plugin.CellConfig{ID: 0x20, TAC: 2, EmergencyAreas: []pws.EmergencyAreaID{2}})
			phone := n.Add("", ue.Config{PositionWait: time.Nanosecond})
			response := mustParse[*WriteReplaceWarningResponse](t, n.answer(v.Hex))
			var started []string
			for _, e := range n.events {
				if e.Cell.Cell == 0x10 && e.Kind == pws.Started {
					started = append(started, fmt.Sprint(e.SIB, "×", e.Segments))
				}
			}
			cells, want := response.Completed.AllCells(), tests[v.Name]
			if fmt.Sprint(started) != want.started || cells[0].Cell != 0x10 || (len(cells) == 2) != want.everywhere {
				t.Fatalf("started %v in %v, want %+v", started, cells, want)
			}

			n.Run(40 * time.Second)
			if len(phone.Shown) != len(started) {
				t.Fatalf("the phone shows %v: %s", phone.Shown, phone.Status())
			}
			for _, shown := range phone.Shown {
				alert := shown.Alert
				if alert.Key != response.Key || uint16(alert.ID) != v.MessageIdentifier || uint16(alert.Serial) != v.SerialNumber ||
					!bytes.Equal(alert.Coordinates, v.Coordinates) ||
					!alert.Primary && (alert.Text.Body != v.Text || !bytes.Equal(alert.Message.Contents, v.Contents)) {
					t.Errorf("the phone shows %s with coordinates %x", alert, alert.Coordinates)
				}
			}
			if v.Name == "cmas-once" && n.events[len(n.events)-1].String() != "4381/0x5190 finished in SIB8 after 1 broadcast" {
				t.Errorf("events: %v", n.events)
			}
		})
	}
}

func TestResponsesEqualTheVectors(t *testing.T) {
	n := newTestNode(t)
	if got, want := n.vector("unknown-ie-ignore"), vectors.NamedNGAP(t, "response-by-cell").Hex; !bytes.Equal(got, want) {
		t.Errorf("got %x, want %x", got, want)
	}
	n.Run(14 * time.Second) // broadcasts begin at 0, 5 and 10 s
	if got, want := n.vector("cancel"), vectors.NamedNGAP(t, "cancel-response").Hex; !bytes.Equal(got, want) {
		t.Errorf("got %x, want %x", got, want)
	}
	n.OnAir = func(tx plugin.Transmission) {
		if tx.Channel != rrc.ChannelSIB1 {
			t.Fatalf("%s after the cancel", tx.Channel)
		}
	}
	n.Run(time.Minute)
}

func TestResponseFrom16384Cells(t *testing.T) {
	config := plugin.DefaultConfig()
	config.Cells = make([]plugin.CellConfig, plugin.MaxCells)
	for i := range config.Cells {
		config.Cells[i].ID = rrc.CellIdentity(i)
	}
	node, err := plugin.New(config)
	if err != nil {
		t.Fatal(err)
	}
	reply, _ := NewHandler(node).Handle(0, vectors.NamedNGAP(t, "unknown-ie-ignore").Hex)
	// The digest of the other encoder's 131,103 octets.
	const want = "23d31c84cedb03dad1c8af39837ecd5a76181a3272f196b91b744f0e22ef22cd"
	if got := fmt.Sprintf("%x", sha256.Sum256(reply)); got != want {
		t.Errorf("%d octets with digest %s", len(reply), got)
	}
}

func TestCancelVectors(t *testing.T) {
	n := newTestNode(t, plugin.CellConfig{ID: 0x20, TAC: 2})
	n.vector("unknown-ie-ignore")
	n.vector("cmas-one-page")
	n.Run(3 * time.Second)
	cell := func(id rrc.CellIdentity, broadcasts int) pws.CellReport {
		return pws.CellReport{CGI: rrc.CGI{PLMN: plmn, Cell: id}, Broadcasts: broadcasts}
	}
	for _, step := range []struct {
		vector string
		want   pws.Report
	}{
		{"cancel-by-tai", pws.Report{TAIs: []pws.AreaReport[rrc.TAI]{{ID: rrc.TAI{PLMN: plmn, TAC: 1}, Cells: []pws.CellReport{cell(0x10, 1)}}}}},
		{"cancel-by-tai", pws.Report{}},
		{"cancel", pws.Report{Cells: []pws.CellReport{cell(0x20, 1)}}},
		{"cancel-all", pws.Report{Cells: []pws.CellReport{cell(0x10, 0), cell(0x20, 0)}}},
		{"cancel-all", pws.Report{}},
	} {
		want := &PWSCancelResponse{Key: vectorKey, Cancelled: step.want}
		if diff := cmp.Diff(want, mustParse[*PWSCancelResponse](t, n.vector(step.vector))); diff != "" {
			t.Errorf("%s:\n%s", step.vector, diff)
		}
	}
}

// edited returns a plain request with changed IEs.
func edited(t *testing.T, edit func([]rawIE) []rawIE) []byte {
	t.Helper()
	request := &WriteReplaceWarningRequest{pws.WriteReplace{
		Key: vectorKey, Broadcasts: 1, CodingScheme: rrc.Some(cbs.SchemeGSM7), Contents: []byte{1}, Concurrent: true,
	}}
	ies := edit((&codec{bits: aper.NewPerBitData(nil)}).encodeFields(request.fields()))
	body, _ := encode(func(c *codec) {
		count := len(ies)
		c.flag(new(bool))
		integer(c, &count, 0, maxIEs)
		for i := range ies {
			codeRawIE(c, &ies[i])
		}
	})
	pdu, _ := encode(func(c *codec) { c.openType(&body) })
	return append([]byte{0, 51, 0}, pdu...)
}

func withIE(t *testing.T, at int, id int64, criticality Criticality, value string) []byte {
	t.Helper()
	return edited(t, func(ies []rawIE) []rawIE {
		ies = slices.DeleteFunc(ies, func(raw rawIE) bool { return raw.id == id })
		return slices.Insert(ies, at, rawIE{id, criticality, unhex(t, value)})
	})
}

func unhex(t *testing.T, s string) []byte {
	t.Helper()
	b, err := hex.DecodeString(s)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func TestFaultyRequestsAreRefused(t *testing.T) {
	vector := func(name string) []byte { return vectors.NamedNGAP(t, name).Hex }
	request := new(WriteReplaceWarningRequest).Header()
	rejected := func(ies ...IEError) *ErrorIndication {
		return &ErrorIndication{AbstractSyntaxErrorReject, diagnose(request, ies)}
	}
	undecodable := &ErrorIndication{TransferSyntaxError, diagnose(request, nil)}
	falselyConstructed := &ErrorIndication{FalselyConstructedMessage, diagnose(request, nil)}
	unsupported := func(cause Cause, procedure int64, criticality Criticality) *ErrorIndication {
		return &ErrorIndication{cause, &Diagnostics{Procedure: rrc.Some(procedure), Trigger: rrc.Some(Initiating), Criticality: rrc.Some(criticality)}}
	}
	tests := []struct {
		name string
		pdu  []byte
		want *ErrorIndication
	}{
		{"unknown IE", vector("unknown-ie-reject"), rejected(IEError{ID: 65000})},
		{"missing IE", vector("missing-serial-number"), rejected(IEError{ID: 95, Missing: true})},
		{"every fault is named", edited(t, func(ies []rawIE) []rawIE {
			return append(ies[2:], rawIE{1000, Notify, []byte{0}}, rawIE{1001, Ignore, []byte{0}})
		}), rejected(IEError{ID: 35, Missing: true}, IEError{ID: 95, Missing: true}, IEError{ID: 1000, Criticality: Notify})},
		{"a later value of an enumeration", withIE(t, 6, 17, Reject, "80"), rejected(IEError{ID: 17})},
		{"an unknown extension inside an IE", withIE(t, 2, 122, Ignore, "4000004002f839000001000003e8000100"), rejected(IEError{ID: 1000})},
		{"repeated IE", vector("repeated-ie"), falselyConstructed},
		{"IEs out of order", withIE(t, 0, 95, Reject, "4010"), falselyConstructed},
		{"truncated", vector("truncated"), undecodable},
		{"a period out of range", withIE(t, 2, 87, Reject, "80020000"), undecodable},
		{"contents too long", withIE(t, 5, 123, Ignore, "2580"+hex.EncodeToString(make([]byte, 9601))), undecodable},
		{"a list cut short", withIE(t, 2, 122, Ignore, "60fffe000001"), undecodable},
		{"no header", []byte{0}, &ErrorIndication{Cause: TransferSyntaxError}},
		{"unknown type of message", []byte{0x80, 51, 0, 0}, &ErrorIndication{Cause: TransferSyntaxError}},
		{"unknown procedure, reject", []byte{0, 200, 0, 1, 0}, unsupported(AbstractSyntaxErrorReject, 200, Reject)},
		{"unknown procedure, notify", []byte{0, 200, 0x80, 1, 0}, unsupported(AbstractSyntaxErrorNotify, 200, Notify)},
		{"unknown procedure, ignore", []byte{0, 200, 0x40, 1, 0}, nil},
		{"a faulty Error Indication", []byte{0, 9, 0, 5}, nil},
		{"an answer to nothing", vector("cancel-response"), nil},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			n := newTestNode(t)
			var got *ErrorIndication
			if reply := n.answer(test.pdu); reply != nil {
				got = mustParse[*ErrorIndication](t, reply)
			}
			if diff := cmp.Diff(test.want, got); diff != "" || n.events != nil {
				t.Errorf("events %v\n%s", n.events, diff)
			}
		})
	}
}

func TestWhatIsNotComprehendedAndNotRejected(t *testing.T) {
	tests := []struct {
		name      string
		pdu       []byte
		completed int
		want      *Diagnostics
	}{
		{"notify", vectors.NamedNGAP(t, "unknown-ie-notify").Hex, 1, &Diagnostics{IEs: []IEError{{ID: 65000, Criticality: Notify}}}},
		{"an addition to a TAI", withIE(t, 2, 122, Ignore, "4000018002f839000009"+"0101aa"+"0002f839000001"), 1, nil},
		{"an unknown kind of area is not the whole node", withIE(t, 2, 122, Ignore, "8003e8400100"), 0, nil},
	}
	for _, test := range tests {
		response := mustParse[*WriteReplaceWarningResponse](t, newTestNode(t).answer(test.pdu))
		if diff := cmp.Diff(test.want, response.Diagnostics); diff != "" || len(response.Completed.AllCells()) != test.completed {
			t.Errorf("%s: completed %v\n%s", test.name, response.Completed, diff)
		}
	}
}

func TestOtherPDUsStayTheHosts(t *testing.T) {
	for _, pdu := range [][]byte{nil, {0xff}, vectors.NamedNGAP(t, "ng-setup-response").Hex, {0, 4, 0x40, 1, 0}} {
		if reply, handled := NewHandler(newTestNode(t).Node).Handle(0, pdu); handled || reply != nil {
			t.Errorf("%x is answered with %x", pdu, reply)
		}
	}
}

func FuzzAnswer(f *testing.F) {
	for _, v := range vectors.AllNGAP(f) {
		if len(v.Hex) < 1000 {
			f.Add([]byte(v.Hex))
		}
	}
	f.Fuzz(func(t *testing.T, pdu []byte) {
		_, _ = Parse(pdu)
		n := newTestNode(t)
		if reply := n.answer(pdu); reply != nil {
			if _, err := Parse(reply); err != nil {
				t.Fatalf("the answer %x: %v", reply, err)
			}
		}
		n.Run(time.Second)
	})
}

func ExampleHandler() {
	node, _ := plugin.New(plugin.DefaultConfig())
	pdu, _ := hex.DecodeString("00330021000005002300021100005f00026410005700020000002f00020000007d40020180")

	reply, handled := NewHandler(node).Handle(0, pdu)
	fmt.Printf("%t %x\n", handled, reply)
	for tx := range node.Transmissions(0) {
		fmt.Println(tx.Channel, len(tx.Payload))
	}
	// Output:
	// true 2033001f000003002300021100005f00026410000d400c6000000002f8390000000100
	// sib1 48
	// short-message 1
	// si 8
}
