package gateway_test

import (
	"bytes"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/roles/gateway"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

const sessionRef = "000001-208-93"

var sessionTMGI = rrc.TMGI{Service: 1, PLMN: home}

// A sessionLab is a gateway that can be restarted.
type sessionLab struct {
	*servetest.Server
	t        *testing.T
	stateDir string
}

func newSessionLab(t *testing.T) *sessionLab {
	l := &sessionLab{t: t, stateDir: t.TempDir()}
	l.restart()
	return l
}

func (l *sessionLab) restart() {
	if l.Server != nil {
		l.Stop()
	}
	l.Server = servetest.Start(l.t, servetest.Gateway, func(f *config.File) { f.StateDir = l.stateDir })
}

func (l *sessionLab) sessionFile() string {
	return filepath.Join(l.stateDir, "mbs-127.0.0.1-0", sessionRef+".json")
}

// A sessionGNB is a connected gNB, which answers when the test says so.
type sessionGNB struct {
	peer
	node *plugin.Node
}

func (l *sessionLab) connect(node *plugin.Node) sessionGNB {
	return sessionGNB{peer: join(l.t, l.Server, node), node: node}
}

// during makes a call, has each of the gNBs answer one request, and returns the call's error.
func (l *sessionLab) during(call func() error, request string, gnbs ...sessionGNB) error {
	l.t.Helper()
	done := make(chan error, 1)
	go func() { done <- call() }()
	for _, gnb := range gnbs {
		gnb.answer(gnb.node, request)
	}
	return next(l.t, done)
}

func (l *sessionLab) start(b namf.Broadcast, gnbs ...sessionGNB) error {
	l.t.Helper()
	return l.during(func() error {
		_, err := namfOf(l.Server).CreateContext(l.t.Context(), b)
		return err
	}, sessionSetup, gnbs...)
}

func (l *sessionLab) stop(ref string, gnbs ...sessionGNB) error {
	l.t.Helper()
	release := func() error { return namfOf(l.Server).ReleaseContext(l.t.Context(), ref) }
	return l.during(release, sessionRelease, gnbs...)
}

func (l *sessionLab) awaitList(want string) {
	l.t.Helper()
	servetest.Eventually(l.t, "the list "+want, func() bool {
		var got []string
		for _, s := range must(namfOf(l.Server).ListContexts(l.t.Context())).Sessions {
			var nodes []string
			for _, n := range s.Nodes {
				nodes = append(nodes, fmt.Sprintf("{%s %s}", n.Node, n.State))
			}
			got = append(got, fmt.Sprintf("%s %s %v", s.Ref, s.State, nodes))
		}
		return strings.Join(got, "; ") == want
	})
}

func sessionInTAC(tac rrc.TAC) namf.Broadcast {
	return namf.Broadcast{
		SessionID: free5gc.SessionID{TMGI: sessionTMGI},
		Transfer:  free5gc.DefaultTransfer(),
		Area:      free5gc.ServiceArea{{TAIs: []rrc.TAI{homeTAI(tac)}}},
	}
}

func wantOnAir(t *testing.T, node *plugin.Node, want bool) {
	t.Helper()
	if _, got := node.Session(sessionTMGI); got != want {
		t.Fatalf("gNB %d has the session: %t, want %t", node.Identity().ID, got, want)
	}
}

func wantProblem(t *testing.T, err error, status int, text string) {
	t.Helper()
	if !httpapi.HasStatus(err, status) || !strings.Contains(err.Error(), text) {
		t.Fatalf("got %v, want a %d with %q", err, status, text)
	}
}

func TestASessionOutlastsARestartOfTheGateway(t *testing.T) {
	cell := rrc.CGI{PLMN: home, Cell: 0x10}
	session := sessionInTAC(1)
	session.Slice = plugin.Slice{SST: 2, SD: rrc.Some[uint32](0)}
	session.Area = free5gc.ServiceArea{{AreaSessionID: rrc.Some[uint16](0), Cells: []rrc.CGI{cell}}}
	session.CellTAIs = map[rrc.CGI]rrc.TAI{cell: homeTAI(1)}
	l := newSessionLab(t)
	node := newGNB(1, 1)
	check(t, l.start(session, l.connect(node)))

	l.restart()
	l.awaitList(sessionRef + " running [{gNB 1 of 208/93 away}]")
	gnb := l.connect(node)
	gnb.expect(&free5gc.BroadcastSessionSetupRequest{
		SessionID: session.SessionID, Slice: session.Slice, Area: session.Area, Transfer: session.Transfer,
	})
	accepted := free5gc.SessionOutcome{SessionID: session.SessionID}
	gnb.send(&free5gc.BroadcastSessionSetupResponse{SessionOutcome: accepted})
	l.awaitList(sessionRef + " running [{gNB 1 of 208/93 on air}]")

	check(t, l.stop(sessionRef, gnb))
	wantOnAir(t, node, false)
	if _, err := os.Stat(l.sessionFile()); err == nil {
		t.Error("the session's file is left")
	}
}

// The files are those of a gateway of commit 43c8ebb. It has session 1 running at gNBs 1 and 2,
// and owes gNB 2 the release of session 2.
func TestTheSessionFilesOfAnEarlierReleaseOpenWhole(t *testing.T) {
	l := &sessionLab{t: t, stateDir: t.TempDir()}
	check(t, os.CopyFS(filepath.Dir(l.sessionFile()), os.DirFS("testdata/sessions-v1")))
	l.restart()
	l.awaitList(sessionRef + " running [{gNB 1 of 208/93 away} {gNB 2 of 208/93 away}]; " +
		"000002-208-93 stopping [{gNB 2 of 208/93 away}]")
	if !bytes.Equal(must(os.ReadFile(l.sessionFile())), must(os.ReadFile("testdata/sessions-v1/"+sessionRef+".json"))) {
		t.Error("the running session is not written back as it was read")
	}

	node := newGNB(2, 3)
	gnb := l.connect(node)
	for range 2 {
		gnb.write(0, free5gc.NewHandler(node).Answer(0, gnb.read().Data))
	}
	l.awaitList(sessionRef + " running [{gNB 1 of 208/93 away} {gNB 2 of 208/93 on air}]")
}

func TestAGNBThatGetsAStandInIsNoLongerWaitedFor(t *testing.T) {
	l := newSessionLab(t)
	check(t, l.start(sessionInTAC(1), l.connect(newGNB(1, 1))))
	l.connect(newGNB(2, 2))
	l.awaitList(sessionRef + " running [{gNB 1 of 208/93 on air}]")
	l.Stop()

	l.Server = servetest.Start(t, servetest.Gateway, standInFor("*"), func(f *config.File) { f.StateDir = l.stateDir })
	l.connect(newGNB(1, 1))
	both := namf.Broadcast{Area: free5gc.ServiceArea{{TAIs: []rrc.TAI{homeTAI(1), homeTAI(2)}}}}
	servetest.Eventually(t, "the stand-in", func() bool {
		return len(must(namfOf(l.Server).WatchNodes(t.Context(), "", "")).Nodes) == 1
	})
	if result := must(namfOf(l.Server).UpdateContext(t.Context(), sessionRef, both)); !result.Complete {
		t.Errorf("the update has the faults %q", result.Faults)
	}
}

func TestAStopReachesANodeThatIsAwayAcrossRestarts(t *testing.T) {
	l := newSessionLab(t)
	node := newGNB(1, 1)
	check(t, l.start(sessionInTAC(1), l.connect(node)))

	for range 2 {
		l.restart()
		wantProblem(t, l.stop(sessionRef), http.StatusServiceUnavailable, "on the air at gNB 1 of 208/93")
		l.awaitList(sessionRef + " stopping [{gNB 1 of 208/93 away}]")
	}
	l.restart()
	l.connect(node).answer(node, sessionRelease)
	wantOnAir(t, node, false)
	l.awaitList("")
}

func TestAnUnknownSessionIsReleasedAllTheSame(t *testing.T) {
	l := newSessionLab(t)
	present := newGNB(1, 1)
	away := newGNB(2, 1)
	check(t, l.start(sessionInTAC(1), l.connect(present), l.connect(away)))

	l.stateDir = t.TempDir()
	l.restart()
	wantProblem(t, l.stop(sessionRef, l.connect(present)), http.StatusNotFound, "gNBs that confirm: 1")
	wantOnAir(t, present, false)

	l.restart()
	l.connect(away).answer(away, sessionRelease)
	wantOnAir(t, away, false)
}

func TestAStopThatANodeRefusesIsNoSuccess(t *testing.T) {
	l := newSessionLab(t)
	gnb := l.connect(newGNB(1, 1))
	check(t, l.start(sessionInTAC(1), gnb))

	done := make(chan error, 1)
	go func() { done <- l.stop(sessionRef) }()
	procedure := must(free5gc.ParseHeader(gnb.read().Data)).Procedure
	gnb.send(&free5gc.ErrorIndication{
		Cause:       free5gc.UnspecifiedFailure,
		Diagnostics: &free5gc.Diagnostics{Procedure: rrc.Some(procedure)},
	})
	wantProblem(t, next(t, done), http.StatusServiceUnavailable, "gNB 1")
	check(t, l.stop(sessionRef, gnb))
}

func TestANodeThatJoinsDuringAStartGetsTheSession(t *testing.T) {
	l := newSessionLab(t)
	first := l.connect(newGNB(1, 1))
	session := sessionInTAC(1)
	session.Wait = patience
	done := make(chan error, 1)
	go func() { done <- l.start(session) }()
	l.awaitList(sessionRef + " starting [{gNB 1 of 208/93 unconfirmed}]")

	second := l.connect(newGNB(2, 1))
	first.answer(first.node, sessionSetup)
	second.answer(second.node, sessionSetup)
	check(t, next(t, done))
}

func TestATMGIWithAnotherNIDIsAnotherSession(t *testing.T) {
	const privateRef = sessionRef + "-0000000002a"
	l := newSessionLab(t)
	gnb1 := l.connect(newGNB(1, 1))
	gnb2 := l.connect(newGNB(2, 2))
	check(t, l.start(sessionInTAC(1), gnb1))

	private := sessionInTAC(1)
	private.NID = rrc.Some[uint64](42)
	wantProblem(t, l.start(private, gnb1), http.StatusForbidden, "no node has taken")
	private.Area = sessionInTAC(2).Area
	check(t, l.start(private, gnb2))
	l.awaitList(sessionRef + " running [{gNB 1 of 208/93 on air}]; " +
		privateRef + " running [{gNB 2 of 208/93 on air}]")

	check(t, l.stop(privateRef, gnb1, gnb2))
	wantOnAir(t, gnb1.node, true)
	wantOnAir(t, gnb2.node, false)
}

func TestAStopThatCannotBeStoredStopsAndSaysSo(t *testing.T) {
	l := newSessionLab(t)
	gnb := l.connect(newGNB(1, 1))
	check(t, l.start(sessionInTAC(1), gnb))

	// A folder with something in it can be neither replaced nor removed.
	check(t, os.Remove(l.sessionFile()))
	check(t, os.MkdirAll(filepath.Join(l.sessionFile(), "obstacle"), 0o700))
	wantProblem(t, l.stop(sessionRef, gnb), http.StatusInsufficientStorage, l.sessionFile())
	wantOnAir(t, gnb.node, false)
}

func TestADamagedSessionFileIsNamed(t *testing.T) {
	l := newSessionLab(t)
	check(t, l.start(sessionInTAC(1), l.connect(newGNB(1, 1))))
	l.Stop()
	whole := string(must(os.ReadFile(l.sessionFile())))

	tests := map[string]string{
		whole + "\x00":  "is damaged",
		"{}":            "no version",
		`{"version":1}`: "no session",
		`{"version":2}`: "use a newer one",
		strings.Replace(whole, "000001-", "000002-", 1): "another session",
		strings.Replace(whole, "serviceArea", "x", 1):   "is damaged",
	}
	for length := range len(whole) {
		tests[whole[:length]] = "is damaged"
	}
	section := gateway.DefaultConfig()
	section.Listen.Port = 0
	section.StateDir = l.stateDir
	for content, want := range tests {
		check(t, os.WriteFile(l.sessionFile(), []byte(content), 0o600))
		_, err := gateway.New(t.Context(), section, nil, role.Surroundings{Log: quiet})
		if err == nil || !strings.Contains(err.Error(), l.sessionFile()) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want the file's name and %q", content, err, want)
		}
	}
}

func TestAStopCountsBothOfTwoNodesWithOneID(t *testing.T) {
	l := newSessionLab(t)
	staying := l.connect(newGNB(1, 1))
	leaving := l.connect(newGNB(1, 1))
	check(t, l.start(sessionInTAC(1), staying, leaving))
	check(t, leaving.Close())
	l.Log.Await(t, "an association has ended", 1)

	wantProblem(t, l.stop(sessionRef, staying), http.StatusServiceUnavailable, "on the air at gNB 1")
	wantOnAir(t, staying.node, false)
	l.connect(leaving.node).answer(leaving.node, sessionRelease)
	wantOnAir(t, leaving.node, false)
}
