package gateway_test

import (
	"errors"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/roles/gateway"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

func TestTheRelayKeepsBytesStreamsAndOrderAndClosesBothSides(t *testing.T) {
	_, associate := withAMF(t)
	for _, nodeLeaves := range []bool{true, false} {
		from, to := associate()
		if !nodeLeaves {
			from, to = to, from
		}
		for i := range 200 {
			from.write(uint16(i%4), slices.Repeat([]byte{byte(i)}, 1+100*i))
		}
		last := [4]int{-4, -3, -2, -1}
		for range 200 {
			m := to.read()
			if last[m.Stream] += 4; m.Protocol != 60 || !slices.Equal(m.Data, slices.Repeat([]byte{byte(last[m.Stream])}, 1+100*last[m.Stream])) {
				t.Fatalf("stream %d has %d octets of %d, after message %d", m.Stream, len(m.Data), m.Data[0], last[m.Stream]-4)
			}
		}
		if _ = from.Close(); !errors.Is(second(to.Read(t.Context())), io.EOF) {
			t.Error("the other side stays open")
		}
	}
}

func second[T any](_ T, err error) error { return err }

func TestOnlyOurOwnAnswersAreKeptFromTheAMF(t *testing.T) {
	s, associate := withAMF(t)
	notifications, node := subscribe(t, s, namf.Everything), nodeIn(1, 1)
	gnb, amf := associate()
	setup := free5gc.SetupRequest(node.Identity())
	gnb.send(setup)
	amf.read()
	if _, err := namfOf(s).Transfer(t.Context(), namf.Transfer{PDU: warning(1)}); !httpapi.HasStatus(err, http.StatusNotFound) {
		t.Errorf("before the AMF has accepted the node: %v", err)
	}
	amf.send(setup.Welcome("amf"))
	gnb.read()
	s.Log.Await(t, "a node has joined", 1)

	must(namfOf(s).Transfer(t.Context(), namf.Transfer{PDU: warning(1), WantAnswers: true}))
	gnb.answer(node)
	must(namfOf(s).Transfer(t.Context(), namf.Transfer{PDU: warning(2)}))
	gnb.write(0, free5gc.Decline(gnb.read().Data)) // as a node without warnings would
	amf.write(0, warning(3))
	gnb.answer(node)
	gnb.send(free5gc.RestartIndications(node.Identity(), node.Identity().Cells...)[0])
	if key := namf.KeyOf(must(free5gc.Parse(amf.read().Data))); key.Serial != 3 {
		t.Errorf("the AMF first gets a PDU about %s", key)
	}
	restart := amf.read().Data
	if first, second := next(t, notifications), next(t, notifications); namf.KeyOf(first.Message).Serial != 1 || first.Node != setup.Node || !slices.Equal(second.PDU, restart) {
		t.Errorf("the subscriber gets %+v and %+v", first, second)
	}
}

func TestRequestsGoToTheNodesOfTheirArea(t *testing.T) {
	s := servetest.Start(t, servetest.Gateway)
	one, two := nodeIn(1, 1), nodeIn(2, 2)
	join(t, s, one)
	moving := join(t, s, two)
	nrGNB := dial(t, s.Gateway.Endpoint())
	nrGNB.write(0, vectors.NamedNGAP(t, "ng-setup-request").Hex)
	s.Log.Await(t, "excluded", 1)
	update := &free5gc.RANConfigurationUpdate{TrackingAreas: free5gc.SetupRequest(nodeIn(2, 3).Identity()).TrackingAreas}
	moving.send(update)
	moving.want(must(free5gc.Marshal(new(free5gc.RANConfigurationUpdateAcknowledge))))
	s.Log.Await(t, "a node has joined", 3)

	tai := func(tac rrc.TAC) rrc.TAI { return rrc.TAI{PLMN: home, TAC: tac} }
	for _, test := range []struct {
		transfer namf.Transfer
		nodes    []uint32
		unknown  []rrc.TAI
	}{
		{namf.Transfer{}, []uint32{1, 2}, nil},
		{namf.Transfer{TAIs: []rrc.TAI{tai(2), tai(3)}}, []uint32{2}, []rrc.TAI{tai(2)}},
		{namf.Transfer{Nodes: []free5gc.NodeID{free5gc.SetupRequest(one.Identity()).Node}}, []uint32{1}, nil},
		{namf.Transfer{TAIs: []rrc.TAI{tai(2)}}, nil, nil},
		{namf.Transfer{RAT: rrc.Some(rrc.EUTRA)}, nil, nil},
	} {
		test.transfer.PDU, test.transfer.WantAnswers = warning(1), true
		result, err := namfOf(s).Transfer(t.Context(), test.transfer)
		var nodes []uint32
		for _, node := range result.Nodes {
			nodes = append(nodes, node.ID)
		}
		if slices.Sort(nodes); !slices.Equal(nodes, test.nodes) || !slices.Equal(result.UnknownTAIs, test.unknown) ||
			httpapi.HasStatus(err, http.StatusNotFound) != (nodes == nil) || result.NotSubscribed != (err == nil) {
			t.Errorf("%+v: %+v, %v", test, result, err)
		}
	}
	nrGNB.read()
	nrGNB.send(&free5gc.NGReset{Cause: free5gc.UnspecifiedFailure})
	nrGNB.want(must(free5gc.Marshal(new(free5gc.NGResetAcknowledge)))) // and no warning before it
}

func TestAStalledNodeOrSubscriberDelaysNoOther(t *testing.T) {
	s, node := servetest.Start(t, servetest.Gateway), nodeIn(1, 1)
	join(t, s, nodeIn(2, 1)) // which never reads
	stalled := callback(t, http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		select {
		case <-r.Context().Done():
		case <-t.Context().Done():
		}
	}))
	must(namfOf(s).Subscribe(t.Context(), namf.Subscription{Class: namf.Answers, Callback: stalled}))
	gnb, notifications := join(t, s, node), subscribe(t, s, namf.Answers)
	large := vectors.NamedNGAP(t, "cmas-3000-cells").Hex
	for range 300 {
		must(namfOf(s).Transfer(t.Context(), namf.Transfer{PDU: large, WantAnswers: true}))
		gnb.answer(node)
		if n := next(t, notifications); n.Node.ID != 1 {
			t.Fatalf("an answer from %s", n.Node)
		}
	}
	metrics := must(s.Client.Call(t.Context(), http.MethodGet, s.HTTP.URL()+"/metrics", httpapi.Body{}))
	if want := `nrcast_gateway_requests_total{result="dropped"} 44`; !strings.Contains(string(metrics.Content), want) {
		t.Errorf("the metrics lack %s", want)
	}
}

func TestSubscriptionsAreLimitedAndCallBackOnlyAllowedHosts(t *testing.T) {
	s := servetest.Start(t, "gateway: {listen: '127.0.0.1:0', callbackHosts: [cbc.example, 192.0.2.0/28]}")
	for url, want := range map[string]int{
		"http://cbc.example:1/": 0, "http://192.0.2.15/": 0, "http://[::1]/": 0,
		"http://192.0.2.16/": http.StatusForbidden, "http://127.0.0.1.example/": http.StatusForbidden, "http://localhost@other.example/": http.StatusForbidden,
		"ftp://127.0.0.1/": http.StatusBadRequest,
	} { // no node is there, so nothing is ever sent to these
		id, err := namfOf(s).Subscribe(t.Context(), namf.Subscription{Class: namf.Answers, Callback: url})
		if want == 0 && err == nil {
			err = namfOf(s).Unsubscribe(t.Context(), id)
		}
		if (want == 0) != (err == nil) || want != 0 && !httpapi.HasStatus(err, want) {
			t.Errorf("%s: %v", url, err)
		}
	}
	for i := range gateway.MaxSubscriptions + 1 {
		_, err := namfOf(s).Subscribe(t.Context(), namf.Subscription{Class: namf.Answers, Callback: "http://127.0.0.1:1/"})
		if httpapi.HasStatus(err, http.StatusServiceUnavailable) != (i == gateway.MaxSubscriptions) {
			t.Fatalf("subscription %d: %v", i+1, err)
		}
	}
}

func TestSessionsFollowTheirAreaAndReachANodeThatWasAway(t *testing.T) {
	s, one, two := servetest.Start(t, servetest.Gateway), nodeIn(1, 1), nodeIn(2, 2)
	first, other := join(t, s, one), join(t, s, two)
	in := func(tac rrc.TAC) namf.Broadcast {
		return namf.Broadcast{
			SessionID: free5gc.SessionID{TMGI: rrc.TMGI{Service: 1, PLMN: home}}, Transfer: free5gc.DefaultTransfer(),
			Area: free5gc.ServiceArea{{TAIs: []rrc.TAI{{PLMN: home, TAC: tac}}}},
		}
	}
	const ref = "000001-208-93"
	done := make(chan error, 1)
	step := func(got string, want string) {
		t.Helper()
		if got != "BroadcastSession"+want+"Request" {
			t.Fatalf("the node gets a %s, and no %s", got, want)
		}
	}
	go func() { done <- second(namfOf(s).CreateContext(t.Context(), in(1))) }()
	step(first.answer(one), "Setup")
	err := next(t, done)
	go func() { done <- second(namfOf(s).UpdateContext(t.Context(), ref, in(2))) }()
	step(other.answer(two), "Setup")
	step(first.answer(one), "Release")
	if err = errors.Join(err, next(t, done)); err != nil {
		t.Fatal(err)
	}
	_ = other.Close()
	other = join(t, s, two)
	step(other.answer(two), "Setup")
	_ = other.Close()
	s.Log.Await(t, "an association has ended", 2)
	if err := namfOf(s).ReleaseContext(t.Context(), ref); !httpapi.HasStatus(err, http.StatusServiceUnavailable) {
		t.Errorf("a release that a carrier has missed gives %v", err)
	}
	step(join(t, s, two).answer(two), "Release")
}

func TestFaultyBodiesGetProblemDetails(t *testing.T) {
	s := servetest.Start(t, servetest.Gateway)
	const transfer, contexts = "/namf-comm/v1/non-ue-n2-messages/transfer", "/namf-mbs-bc/v1/mbs-contexts"
	related := func(json string, ngap []byte) httpapi.Body {
		return httpapi.Body{Type: "multipart/related; boundary=b", Content: []byte("--b\r\nContent-Type: application/json\r\n\r\n" + json +
			"\r\n--b\r\nContent-Type: application/vnd.3gpp.ngap\r\nContent-Id: x\r\n\r\n" + string(ngap) + "\r\n--b--\r\n")}
	}
	const pws = `{"n2Information":{"n2InformationClass":"PWS","pwsInfo":{"messageIdentifier":4370,"serialNumber":1,"pwsContainer":{"ngapData":{"contentId":"x"}}}}`
	for _, test := range []struct {
		path string
		body httpapi.Body
		want string
	}{
		{transfer, httpapi.Body{Type: "text/plain"}, "not multipart/related"},
		{transfer, related("{", nil), "cannot be read"},
		{transfer, related("{}", nil), "pwsInfo.pwsContainer is missing"},
		{transfer, related(pws+"}", []byte{0xff}), "the NGAP part cannot be read"},
		{transfer, related(pws+"}", warning(cbs.SerialNumber(2))), "serial number 1, and the NGAP part 4370 and 2"},
		{transfer, related(pws+`,"taiList":[{"plmnId":{"mcc":"208","mnc":"93"},"tac":"xyz"}]}`, warning(1)), `tac is "xyz"`},
		{transfer, related(pws+"}", warning(1)), "no node that takes broadcasts"},
		{contexts, related("{}", nil), "mbsSessionId.tmgi is missing"},
		{contexts + "/nothing/update", related("{}", nil), `there is no session "nothing"`},
	} {
		_, err := s.Client.Call(t.Context(), http.MethodPost, s.HTTP.URL()+test.path, test.body)
		if problem, ok := errors.AsType[*httpapi.ProblemError](err); !ok || !strings.Contains(problem.Detail, test.want) {
			t.Errorf("got %v, want %s", err, test.want)
		}
	}
}

func TestAnExcludedIDIsReadAsEveryOtherNumber(t *testing.T) {
	s := servetest.Start(t, "gateway: {listen: '127.0.0.1:0', exclude: [010, 0x20]}")
	for _, id := range []uint32{8, 10, 32} {
		join(t, s, nodeIn(id, 1))
	}
	s.Log.Await(t, "a node has joined", 1)
	if result := must(namfOf(s).Transfer(t.Context(), namf.Transfer{PDU: warning(1)})); len(result.Nodes) != 1 || result.Nodes[0].ID != 8 {
		t.Errorf("it goes to %v", result.Nodes)
	}
}
