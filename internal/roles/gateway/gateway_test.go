package gateway_test

import (
	"context"
	"errors"
	"fmt"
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
	"github.com/nrcast/nrcast/rrc"
)

// These are the names of the requests that a node is expected to answer.
const (
	writeReplace   = "WriteReplaceWarningRequest"
	sessionSetup   = "BroadcastSessionSetupRequest"
	sessionRelease = "BroadcastSessionReleaseRequest"
)

func TestTheRelayKeepsBytesStreamsAndOrderAndClosesBothSides(t *testing.T) {
	r := startRelay(t)
	t.Run("from the node", func(t *testing.T) {
		node, amf := r.associate(t)
		checkRelayed(t, node, amf)
	})
	t.Run("from the AMF", func(t *testing.T) {
		node, amf := r.associate(t)
		checkRelayed(t, amf, node)
	})
}

// checkRelayed sends messages of growing size round the streams, and then closes the sender.
func checkRelayed(t *testing.T, from, to peer) {
	const messages = 200
	const streams = 4
	const ngapPPID = 60
	payload := func(i int) []byte { return slices.Repeat([]byte{byte(i)}, 1+100*i) }
	for i := range messages {
		from.write(uint16(i%streams), payload(i))
	}

	due := [streams]int{0, 1, 2, 3} // the next message on each stream
	for range messages {
		m := to.read()
		if m.Protocol != ngapPPID || !slices.Equal(m.Data, payload(due[m.Stream])) {
			t.Fatalf("stream %d has %d octets of %d under PPID %d, want message %d",
				m.Stream, len(m.Data), m.Data[0], m.Protocol, due[m.Stream])
		}
		due[m.Stream] += streams
	}

	check(t, from.Close())
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	if _, err := to.Read(ctx); !errors.Is(err, io.EOF) {
		t.Errorf("the other side stays open: %v", err)
	}
}

func TestOnlyOurOwnAnswersAreKeptFromTheAMF(t *testing.T) {
	r := startRelay(t)
	client := namfOf(r.Server)
	notifications := subscribe(t, r.Server, namf.Everything)
	node := newGNB(1, 1)
	gnb, amf := r.associate(t)

	setup := free5gc.SetupRequest(node.Identity())
	gnb.send(setup)
	amf.read()
	_, err := client.Transfer(t.Context(), namf.Transfer{PDU: warning(1)})
	if !httpapi.HasStatus(err, http.StatusNotFound) {
		t.Errorf("before the AMF has accepted the node: got %v, want a 404", err)
	}
	amf.send(setup.Welcome("amf"))
	gnb.read()
	r.Log.Await(t, "a node has joined", 1)

	// The node answers our first request, and declines the second as one without PWS would.
	must(client.Transfer(t.Context(), namf.Transfer{PDU: warning(1), WantAnswers: true}))
	gnb.answer(node, writeReplace)
	must(client.Transfer(t.Context(), namf.Transfer{PDU: warning(2)}))
	gnb.write(0, free5gc.Decline(gnb.read().Data))

	// It then answers a request of the AMF's own, and restarts.
	amf.write(0, warning(3))
	gnb.answer(node, writeReplace)
	gnb.send(free5gc.RestartIndications(node.Identity(), node.Identity().Cells...)[0])

	firstAtAMF := must(free5gc.Parse(amf.read().Data))
	if key := namf.KeyOf(firstAtAMF); key.Serial != 3 {
		t.Errorf("the AMF first gets a PDU about %s, want the answer to its own request", key)
	}
	restart := amf.read().Data
	if n := next(t, notifications); namf.KeyOf(n.Message).Serial != 1 || n.Node != setup.Node {
		t.Errorf("the subscriber first gets %+v, want the answer to its own request", n)
	}
	if n := next(t, notifications); !slices.Equal(n.PDU, restart) {
		t.Errorf("the subscriber next gets %+v, want the restart indication", n)
	}
}

func sortedIDs(nodes []free5gc.NodeID) []uint32 {
	var ids []uint32
	for _, node := range nodes {
		ids = append(ids, node.ID)
	}
	slices.Sort(ids)
	return ids
}

func TestRequestsGoToTheNodesOfTheirArea(t *testing.T) {
	s := servetest.Start(t, servetest.Gateway)
	first := newGNB(1, 1)
	join(t, s, first)

	// gNB 2 joins in TAC 2, and moves to TAC 3.
	moving := join(t, s, newGNB(2, 2))
	moved := free5gc.SetupRequest(newGNB(2, 3).Identity())
	moving.send(&free5gc.RANConfigurationUpdate{TrackingAreas: moved.TrackingAreas})
	moving.expect(new(free5gc.RANConfigurationUpdateAcknowledge))
	s.Log.Await(t, "a node has joined", 3)

	// UERANSIM's gNB is excluded by default.
	ueransim := dial(t, s.Gateway.Endpoint())
	ueransim.write(0, vectors.NamedNGAP(t, "ng-setup-request").Hex)
	ueransim.read()
	s.Log.Await(t, "excluded", 1)

	tests := map[string]struct {
		transfer namf.Transfer
		nodes    []uint32 // none means a 404
		unknown  []rrc.TAI
	}{
		"all nodes": {nodes: []uint32{1, 2}},
		"the old and the new tracking area": {
			transfer: namf.Transfer{TAIs: []rrc.TAI{homeTAI(2), homeTAI(3)}},
			nodes:    []uint32{2},
			unknown:  []rrc.TAI{homeTAI(2)},
		},
		"a named node": {
			transfer: namf.Transfer{Nodes: []free5gc.NodeID{free5gc.SetupRequest(first.Identity()).Node}},
			nodes:    []uint32{1},
		},
		"the old tracking area alone": {transfer: namf.Transfer{TAIs: []rrc.TAI{homeTAI(2)}}},
		"E-UTRA":                      {transfer: namf.Transfer{RAT: rrc.Some(rrc.EUTRA)}},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			test.transfer.PDU = warning(1)
			test.transfer.WantAnswers = true
			result, err := namfOf(s).Transfer(t.Context(), test.transfer)
			if test.nodes == nil {
				if !httpapi.HasStatus(err, http.StatusNotFound) {
					t.Errorf("got %+v and %v, want a 404", result, err)
				}
				return
			}

			check(t, err)
			if got := sortedIDs(result.Nodes); !slices.Equal(got, test.nodes) {
				t.Errorf("it goes to nodes %v, want %v", got, test.nodes)
			}
			if !slices.Equal(result.UnknownTAIs, test.unknown) {
				t.Errorf("the unknown tracking areas are %v, want %v", result.UnknownTAIs, test.unknown)
			}
			if !result.NotSubscribed {
				t.Error("the caller is not told that it has no subscription")
			}
		})
	}

	// No warning has gone to the excluded gNB, as this answer is the next PDU that it gets.
	ueransim.send(&free5gc.NGReset{Cause: free5gc.UnspecifiedFailure})
	ueransim.expect(new(free5gc.NGResetAcknowledge))
}

func TestAStalledNodeOrSubscriberDelaysNoOther(t *testing.T) {
	t.Parallel()
	s := servetest.Start(t, servetest.Gateway)
	join(t, s, newGNB(2, 1)) // this one never reads
	stalled := servetest.Mock(t, http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		select {
		case <-r.Context().Done():
		case <-t.Context().Done():
		}
	}))
	must(namfOf(s).Subscribe(t.Context(), namf.Subscription{Class: namf.Answers, Callback: stalled}))

	node := newGNB(1, 1)
	gnb := join(t, s, node)
	notifications := subscribe(t, s, namf.Answers)
	large := vectors.NamedNGAP(t, "cmas-3000-cells").Hex
	for range 300 {
		must(namfOf(s).Transfer(t.Context(), namf.Transfer{PDU: large, WantAnswers: true}))
		gnb.answer(node, writeReplace)
		if n := next(t, notifications); n.Node.ID != 1 {
			t.Fatalf("got an answer from %s, want one from gNB 1", n.Node)
		}
	}
}

func TestSubscriptionsAreLimitedAndCallBackOnlyAllowedHosts(t *testing.T) {
	subscriber := servetest.Mock(t, http.NotFoundHandler())
	// 0.0.0.0 is another way to write this machine, and does not count as loopback.
	notLoopback := strings.Replace(subscriber, "127.0.0.1", "0.0.0.0", 1)
	subscribeAt := func(s *servetest.Server, url string) (string, error) {
		return namfOf(s).Subscribe(t.Context(), namf.Subscription{Class: namf.Answers, Callback: url})
	}

	t.Run("a listed host", func(t *testing.T) {
		s := servetest.Start(t, "gateway: {listen: '127.0.0.1:0', callbackHosts: [0.0.0.0/32]}")
		id, err := subscribeAt(s, notLoopback)
		check(t, err)
		check(t, namfOf(s).Unsubscribe(t.Context(), id))
	})

	s := servetest.Start(t, servetest.Gateway)
	t.Run("an unlisted host", func(t *testing.T) {
		if _, err := subscribeAt(s, notLoopback); !httpapi.HasStatus(err, http.StatusForbidden) {
			t.Errorf("got %v, want a 403", err)
		}
	})
	t.Run("another scheme", func(t *testing.T) {
		ftp := strings.Replace(subscriber, "http:", "ftp:", 1)
		if _, err := subscribeAt(s, ftp); !httpapi.HasStatus(err, http.StatusBadRequest) {
			t.Errorf("got %v, want a 400", err)
		}
	})
	t.Run("one too many", func(t *testing.T) {
		for range gateway.MaxSubscriptions {
			must(subscribeAt(s, subscriber))
		}
		if _, err := subscribeAt(s, subscriber); !httpapi.HasStatus(err, http.StatusServiceUnavailable) {
			t.Errorf("got %v, want a 503", err)
		}
	})
}

func TestSessionsFollowTheirAreaAndReachANodeThatWasAway(t *testing.T) {
	t.Parallel()
	const ref = "000001-208-93"
	sessionIn := func(tac rrc.TAC) namf.Broadcast {
		return namf.Broadcast{
			SessionID: free5gc.SessionID{TMGI: rrc.TMGI{Service: 1, PLMN: home}},
			Transfer:  free5gc.DefaultTransfer(),
			Area:      free5gc.ServiceArea{{TAIs: []rrc.TAI{homeTAI(tac)}}},
		}
	}
	s := servetest.Start(t, servetest.Gateway)
	node1 := newGNB(1, 1)
	node2 := newGNB(2, 2)
	gnb1 := join(t, s, node1)
	gnb2 := join(t, s, node2)
	done := make(chan error, 1)

	// The session starts in TAC 1.
	go func() {
		_, err := namfOf(s).CreateContext(t.Context(), sessionIn(1))
		done <- err
	}()
	gnb1.answer(node1, sessionSetup)
	check(t, next(t, done))

	// It moves to TAC 2.
	go func() {
		_, err := namfOf(s).UpdateContext(t.Context(), ref, sessionIn(2))
		done <- err
	}()
	gnb2.answer(node2, sessionSetup)
	gnb1.answer(node1, sessionRelease)
	check(t, next(t, done))

	// Its gNB reconnects, and is given it again.
	check(t, gnb2.Close())
	gnb2 = join(t, s, node2)
	gnb2.answer(node2, sessionSetup)

	// It is released while its gNB is away, which is told when it is back.
	check(t, gnb2.Close())
	s.Log.Await(t, "an association has ended", 2)
	if err := namfOf(s).ReleaseContext(t.Context(), ref); !httpapi.HasStatus(err, http.StatusServiceUnavailable) {
		t.Errorf("a release that a gNB has missed gives %v, want a 503", err)
	}
	gnb2 = join(t, s, node2)
	gnb2.answer(node2, sessionRelease)
}

// related writes a multipart body by hand, with an NGAP part whose Content-Id is x.
func related(json string, ngap []byte) httpapi.Body {
	const format = "--b\r\nContent-Type: application/json\r\n\r\n%s\r\n" +
		"--b\r\nContent-Type: application/vnd.3gpp.ngap\r\nContent-Id: x\r\n\r\n%s\r\n--b--\r\n"
	return httpapi.Body{Type: "multipart/related; boundary=b", Content: fmt.Appendf(nil, format, json, ngap)}
}

func TestFaultyBodiesGetProblemDetails(t *testing.T) {
	const (
		transfer = "/namf-comm/v1/non-ue-n2-messages/transfer"
		contexts = "/namf-mbs-bc/v1/mbs-contexts"

		n2Information = `"n2Information": {"n2InformationClass": "PWS", "pwsInfo": {
			"messageIdentifier": 4370, "serialNumber": 1, "pwsContainer": {"ngapData": {"contentId": "x"}}}}`
		valid  = `{` + n2Information + `}`
		badTAC = `{` + n2Information + `, "taiList": [{"plmnId": {"mcc": "208", "mnc": "93"}, "tac": "xyz"}]}`
	)
	s := servetest.Start(t, servetest.Gateway)
	tests := map[string]struct {
		path string
		body httpapi.Body
		want string
	}{
		"wrong media type": {transfer, httpapi.Body{Type: "text/plain"}, "not multipart/related"},
		"broken JSON":      {transfer, related("{", nil), "cannot be read"},
		"no container":     {transfer, related("{}", nil), "pwsInfo.pwsContainer is missing"},
		"broken NGAP":      {transfer, related(valid, []byte{0xff}), "the NGAP part cannot be read"},
		"two serials":      {transfer, related(valid, warning(2)), "serial number 1, and the NGAP part 4370 and 2"},
		"bad TAC":          {transfer, related(badTAC, warning(1)), `tac is "xyz"`},
		"no node":          {transfer, related(valid, warning(1)), "no node that takes broadcasts"},
		"no TMGI":          {contexts, related("{}", nil), "mbsSessionId.tmgi is missing"},
		"unknown session":  {contexts + "/nothing/update", related("{}", nil), `there is no session "nothing"`},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			_, err := s.Client.Call(t.Context(), http.MethodPost, s.HTTP.URL()+test.path, test.body)
			problem, ok := errors.AsType[*httpapi.ProblemError](err)
			if !ok || !strings.Contains(problem.Detail, test.want) {
				t.Errorf("got %v, want %s", err, test.want)
			}
		})
	}
}

func TestAnExcludedIDIsReadAsEveryOtherNumber(t *testing.T) {
	s := servetest.Start(t, "gateway: {listen: '127.0.0.1:0', exclude: [010, 0x20]}")
	for _, id := range []uint32{8, 10, 32} {
		join(t, s, newGNB(id, 1))
	}
	s.Log.Await(t, "a node has joined", 1)

	result := must(namfOf(s).Transfer(t.Context(), namf.Transfer{PDU: warning(1)}))
	if got := sortedIDs(result.Nodes); !slices.Equal(got, []uint32{8}) {
		t.Errorf("it goes to nodes %v, want only 8", got)
	}
}

func TestASubscriptionThatItsCallbackDisownsIsDropped(t *testing.T) {
	s := servetest.Start(t, servetest.Gateway)
	node := newGNB(1, 1)
	gnb := join(t, s, node)
	disowns := servetest.Mock(t, httpapi.Handler(func(http.ResponseWriter, *http.Request) error {
		return httpapi.Problemf(http.StatusNotFound, "SUBSCRIPTION_NOT_FOUND", "there is no such subscription")
	}))
	must(namfOf(s).Subscribe(t.Context(), namf.Subscription{Class: namf.Answers, Callback: disowns}))
	must(namfOf(s).Transfer(t.Context(), namf.Transfer{PDU: warning(1), WantAnswers: true}))
	gnb.answer(node, writeReplace)
	servetest.Eventually(t, "the roster says that the caller has to subscribe", func() bool {
		return !must(namfOf(s).WatchNodes(t.Context(), "", "")).Subscribed
	})
}
