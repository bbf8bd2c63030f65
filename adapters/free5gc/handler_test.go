package free5gc

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

func TestWarningVectorsReachAPhone(t *testing.T) {
	// What each request starts in the default cell, and whether it does so in a
	// second cell of another tracking area and emergency area.
	tests := map[string]struct {
		started    string
		everywhere bool
	}{
		"cmas-one-page":                {started: "[SIB8×1]", everywhere: true},
		"cmas-15-pages":                {started: "[SIB8×4]", everywhere: true},
		"cmas-ucs2":                    {started: "[SIB8×1]", everywhere: true},
		"cmas-circle":                  {started: "[SIB8×1]", everywhere: true},
		"cmas-short-text-long-polygon": {started: "[SIB8×2]", everywhere: true},
		"cmas-by-tai":                  {started: "[SIB8×1]"},
		"cmas-by-cell":                 {started: "[SIB8×1]"},
		"cmas-by-emergency-area":       {started: "[SIB8×1]"},
		"cmas-once":                    {started: "[SIB8×1]", everywhere: true},
		"cmas-longest-period":          {started: "[SIB8×1]", everywhere: true},
		"cmas-3000-cells":              {started: "[SIB8×1]"},
		"etws-both":                    {started: "[SIB6×1 SIB7×2]", everywhere: true},
		"etws-both-circle":             {started: "[SIB6×1 SIB7×2]", everywhere: true},
		"etws-secondary-alone":         {started: "[SIB7×1]", everywhere: true},
		"etws-security-information":    {started: "[SIB6×1 SIB7×1]", everywhere: true},
		"etws-primary-alone":           {started: "[SIB6×1]", everywhere: true},
		"largest":                      {started: "[SIB8×30]", everywhere: true},
	}
	for _, v := range vectors.AllNGAP(t) {
		if v.MessageIdentifier == 0 { // not a valid warning request
			continue
		}
		t.Run(v.Name, func(t *testing.T) {
			n := newTestNode(t, plugin.CellConfig{ID: 0x20, TAC: 2, EmergencyAreas: []pws.EmergencyAreaID{2}})
			phone := n.Add("", ue.Config{PositionWait: time.Nanosecond})

			response := mustParse[*WriteReplaceWarningResponse](t, n.answer(v.Hex))
			started := n.startedIn(0x10)
			cells := response.Completed.AllCells()
			want := tests[v.Name]
			if fmt.Sprint(started) != want.started || cells[0].Cell != 0x10 || (len(cells) == 2) != want.everywhere {
				t.Fatalf("started %v in %v, want %+v", started, cells, want)
			}

			n.Run(40 * time.Second)
			if len(phone.Shown) != len(started) {
				t.Fatalf("the phone shows %v: %s", phone.Shown, phone.Status())
			}
			for _, shown := range phone.Shown {
				if shown.Alert.Key != response.Key || !showsVector(shown.Alert, v) {
					t.Errorf("the phone shows %s with coordinates %x", shown.Alert, shown.Alert.Coordinates)
				}
			}

			lastEvent := n.events[len(n.events)-1].String()
			if v.Name == "cmas-once" && lastEvent != "4381/0x5190 finished in SIB8 after 1 broadcast" {
				t.Errorf("events: %v", n.events)
			}
		})
	}
}

// startedIn returns the SIB and the number of segments of each broadcast that a cell began.
func (n *testNode) startedIn(cell rrc.CellIdentity) []string {
	var started []string
	for _, e := range n.events {
		if e.Cell.Cell == cell && e.Kind == pws.Started {
			started = append(started, fmt.Sprint(e.SIB, "×", e.Segments))
		}
	}
	return started
}

func showsVector(alert *ue.Alert, v vectors.NGAP) bool {
	sameKey := uint16(alert.ID) == v.MessageIdentifier && uint16(alert.Serial) == v.SerialNumber
	sameArea := bytes.Equal(alert.Coordinates, v.Coordinates)
	if alert.Primary { // a primary notification has no text
		return sameKey && sameArea
	}
	sameText := alert.Text.Body == v.Text && bytes.Equal(alert.Message.Contents, v.Contents)
	return sameKey && sameArea && sameText
}

func wantVector(t *testing.T, got []byte, name string) {
	t.Helper()
	if want := vectorPDU(t, name); !bytes.Equal(got, want) {
		t.Errorf("got %x, want %x", got, want)
	}
}

func TestResponsesEqualTheVectors(t *testing.T) {
	n := newTestNode(t)
	wantVector(t, n.answerVector("unknown-ie-ignore"), "response-by-cell")

	n.Run(14 * time.Second) // broadcasts begin at 0, 5 and 10 s
	wantVector(t, n.answerVector("cancel"), "cancel-response")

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

	reply, _ := NewHandler(node).Handle(0, vectorPDU(t, "unknown-ie-ignore"))
	// The digest of the other encoder's 131,103 octets.
	const want = "23d31c84cedb03dad1c8af39837ecd5a76181a3272f196b91b744f0e22ef22cd"
	if got := fmt.Sprintf("%x", sha256.Sum256(reply)); got != want {
		t.Errorf("%d octets with digest %s", len(reply), got)
	}
}

func TestCancelVectors(t *testing.T) {
	n := newTestNode(t, plugin.CellConfig{ID: 0x20, TAC: 2})
	n.answerVector("unknown-ie-ignore")
	n.answerVector("cmas-one-page")
	n.Run(3 * time.Second)

	cell := func(id rrc.CellIdentity, broadcasts int) pws.CellReport {
		return pws.CellReport{CGI: rrc.CGI{PLMN: plmn, Cell: id}, Broadcasts: broadcasts}
	}
	firstTAI := pws.AreaReport[rrc.TAI]{ID: rrc.TAI{PLMN: plmn, TAC: 1}, Cells: []pws.CellReport{cell(0x10, 1)}}
	steps := []struct {
		name   string
		vector string
		want   pws.Report
	}{
		{name: "in one TAI", vector: "cancel-by-tai", want: pws.Report{TAIs: []pws.AreaReport[rrc.TAI]{firstTAI}}},
		{name: "there again", vector: "cancel-by-tai"},
		{name: "in the rest", vector: "cancel", want: pws.Report{Cells: []pws.CellReport{cell(0x20, 1)}}},
		{name: "all", vector: "cancel-all", want: pws.Report{Cells: []pws.CellReport{cell(0x10, 0), cell(0x20, 0)}}},
		{name: "all again", vector: "cancel-all"},
	}
	for _, step := range steps {
		t.Run(step.name, func(t *testing.T) {
			want := &PWSCancelResponse{Key: vectorKey, Cancelled: step.want}
			got := mustParse[*PWSCancelResponse](t, n.answer(vectorPDU(t, step.vector)))
			if diff := cmp.Diff(want, got); diff != "" {
				t.Errorf("(-want +got):\n%s", diff)
			}
		})
	}
}

func TestFaultyRequestsAreRefused(t *testing.T) {
	request := new(WriteReplaceWarningRequest).Header()
	rejected := func(ies ...IEError) *ErrorIndication {
		return &ErrorIndication{Cause: AbstractSyntaxErrorReject, Diagnostics: diagnose(request, ies)}
	}
	undecodable := &ErrorIndication{Cause: TransferSyntaxError, Diagnostics: diagnose(request, nil)}
	noHeader := &ErrorIndication{Cause: TransferSyntaxError}
	falselyConstructed := &ErrorIndication{Cause: FalselyConstructedMessage, Diagnostics: diagnose(request, nil)}
	unsupported := func(cause Cause, criticality Criticality) *ErrorIndication {
		return &ErrorIndication{Cause: cause, Diagnostics: &Diagnostics{
			Procedure:   rrc.Some[int64](200),
			Trigger:     rrc.Some(Initiating),
			Criticality: rrc.Some(criticality),
		}}
	}
	unknownIEs := []aper.IE{rawIE(t, 1000, aper.Notify, "00"), rawIE(t, 1001, aper.Ignore, "00")}
	noKeyAndTwoUnknown := slices.Concat(plainIEs(t)[2:], unknownIEs)

	tests := []struct {
		name string
		pdu  []byte
		want *ErrorIndication // nil for no answer
	}{
		{name: "unknown IE", pdu: vectorPDU(t, "unknown-ie-reject"), want: rejected(IEError{ID: 65000})},
		{
			name: "missing IE",
			pdu:  vectorPDU(t, "missing-serial-number"),
			want: rejected(IEError{ID: 95, Missing: true}),
		},
		{name: "every fault is named", pdu: requestOf(t, noKeyAndTwoUnknown...), want: rejected(
			IEError{ID: 35, Missing: true},
			IEError{ID: 95, Missing: true},
			IEError{ID: 1000, Criticality: Notify},
		)},
		{
			name: "a later value of an enumeration",
			pdu:  withIE(t, 6, 17, aper.Reject, "80"),
			want: rejected(IEError{ID: 17}),
		},
		{
			name: "an unknown extension inside an IE",
			pdu:  withArea(t, "4000004002f839000001000003e8000100"),
			want: rejected(IEError{ID: 1000}),
		},
		{name: "repeated IE", pdu: vectorPDU(t, "repeated-ie"), want: falselyConstructed},
		{name: "IEs out of order", pdu: withIE(t, 0, 95, aper.Reject, "4010"), want: falselyConstructed},
		{name: "truncated", pdu: vectorPDU(t, "truncated"), want: undecodable},
		{name: "a period out of range", pdu: withIE(t, 2, 87, aper.Reject, "80020000"), want: undecodable},
		{
			name: "contents too long",
			pdu:  withIE(t, 5, 123, aper.Ignore, "2580"+strings.Repeat("00", 9601)),
			want: undecodable,
		},
		{name: "a list cut short", pdu: withArea(t, "60fffe000001"), want: undecodable},
		{name: "no header", pdu: []byte{0}, want: noHeader},
		{name: "unknown type of message", pdu: []byte{0x80, 51, 0, 0}, want: noHeader},
		{
			name: "unknown procedure, reject",
			pdu:  []byte{0, 200, 0, 1, 0},
			want: unsupported(AbstractSyntaxErrorReject, Reject),
		},
		{
			name: "unknown procedure, notify",
			pdu:  []byte{0, 200, 0x80, 1, 0},
			want: unsupported(AbstractSyntaxErrorNotify, Notify),
		},
		{name: "unknown procedure, ignore", pdu: []byte{0, 200, 0x40, 1, 0}},
		{name: "a faulty Error Indication", pdu: []byte{0, 9, 0, 5}},
		{name: "an answer to nothing", pdu: vectorPDU(t, "cancel-response")},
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
		{
			name:      "notify",
			pdu:       vectorPDU(t, "unknown-ie-notify"),
			completed: 1,
			want:      &Diagnostics{IEs: []IEError{{ID: 65000, Criticality: Notify}}},
		},
		{
			name:      "an addition to a TAI",
			pdu:       withArea(t, "4000018002f839000009"+"0101aa"+"0002f839000001"),
			completed: 1,
		},
		{name: "an unknown kind of area is not the whole node", pdu: withArea(t, "8003e8400100"), completed: 0},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			response := mustParse[*WriteReplaceWarningResponse](t, newTestNode(t).answer(test.pdu))
			if diff := cmp.Diff(test.want, response.Diagnostics); diff != "" {
				t.Errorf("(-want +got):\n%s", diff)
			}
			if len(response.Completed.AllCells()) != test.completed {
				t.Errorf("completed in %v", response.Completed)
			}
		})
	}
}

func TestDiagnosticsNameAtMost256IEs(t *testing.T) {
	ies := plainIEs(t)
	for id := range int64(300) {
		ies = append(ies, rawIE(t, 1000+id, aper.Notify, "00"))
	}
	ies = append(ies, rawIE(t, 2000, aper.Reject, "00")) // beyond the 256, and it still counts

	got := mustParse[*ErrorIndication](t, newTestNode(t).answer(requestOf(t, ies...)))
	if got.Cause != AbstractSyntaxErrorReject || len(got.Diagnostics.IEs) != 256 {
		t.Errorf("got %s with %d IEs", got.Cause, len(got.Diagnostics.IEs))
	}
}

func TestOtherPDUsStayTheHosts(t *testing.T) {
	for name, pdu := range map[string][]byte{
		"empty":                  nil,
		"no header":              {0xff},
		"NG Setup Response":      vectorPDU(t, "ng-setup-response"),
		"Downlink NAS Transport": {0, 4, 0x40, 1, 0},
	} {
		t.Run(name, func(t *testing.T) {
			reply, handled := NewHandler(newTestNode(t).Node).Handle(0, pdu)
			if handled || reply != nil {
				t.Errorf("it is answered with %x", reply)
			}
		})
	}
}

func FuzzAnswer(f *testing.F) {
	for _, v := range vectors.AllNGAP(f) {
		if len(v.Hex) < 1000 {
			f.Add([]byte(v.Hex))
		}
	}
	f.Fuzz(func(t *testing.T, pdu []byte) {
		n := newTestNode(t)
		if reply := n.answer(pdu); reply != nil {
			if _, err := Parse(reply); err != nil {
				t.Fatalf("the answer %x: %v", reply, err)
			}
		}
		n.Run(time.Second)
	})
}
