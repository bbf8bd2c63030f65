package gateway_test

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

const (
	earthquake = 4352
	tsunami    = 4353
)

func TestAWatcherWaitsForAChangeAndSeesEachSetupAsNew(t *testing.T) {
	inLab(t, func(t *testing.T, l *lab) {
		empty := l.roster("a")
		began := time.Now()
		same := must(l.client.WatchNodes(t.Context(), "a", empty.Version))
		if same.Version != empty.Version || time.Since(began) != namf.MaxWatch {
			t.Errorf("with no change, got %+v after %v", same, time.Since(began))
		}

		woken := make(chan namf.Roster)
		go func() { woken <- must(l.client.WatchNodes(t.Context(), "a", empty.Version)) }()
		began = time.Now()
		n := l.join(newGNB(1, 1))
		setup := free5gc.SetupRequest(n.gnb.Identity())
		node := next(t, woken).Nodes[0]
		if node.ID != setup.Node || node.Name != setup.Name || node.Peer == "" || time.Since(began) > time.Second {
			t.Errorf("after a join, got %+v after %v", node, time.Since(began))
		}

		moved := free5gc.SetupRequest(newGNB(1, 2).Identity())
		n.send(&free5gc.RANConfigurationUpdate{TrackingAreas: moved.TrackingAreas})
		node = l.roster("a").Nodes[0]
		if node.Instance != n.instance || !slices.Equal(node.TAIs, []rrc.TAI{homeTAI(2)}) {
			t.Errorf("after an update, got %+v, want the same instance in TAC 2", node)
		}

		n.send(setup)
		if nodes := l.roster("a").Nodes; len(nodes) != 1 || nodes[0].Instance == n.instance {
			t.Errorf("after a second NG Setup, got %+v, want one new instance", nodes)
		}
		l.wantLogged("two associations", 0)

		restarted := startGateway(t)
		if restarted.roster("a").Version == empty.Version || restarted.join(n.gnb).instance == n.instance {
			t.Error("a restarted gateway uses a version or an instance again")
		}
	})
}

func TestAnotherAMFHasNoRoster(t *testing.T) {
	tests := map[int]bool{200: true, 404: true, 405: true, 501: true, 401: false, 503: false}
	for status, want := range tests {
		amf := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(status) })
		client := namf.Client{Client: &httpapi.Client{Transport: directTransport{amf}}, Root: "http://127.0.0.1"}
		_, err := client.WatchNodes(t.Context(), "a", "")
		if err == nil || errors.Is(err, namf.ErrNoRoster) != want {
			t.Errorf("status %d gives %v", status, err)
		}
	}
}

func TestAThousandJoinsTakeFewRosters(t *testing.T) {
	const nodes = 1000
	inLab(t, func(t *testing.T, l *lab) {
		reads := make(chan int)
		go func() {
			var roster namf.Roster
			count := 0
			for ; len(roster.Nodes) < nodes; count++ {
				roster = must(l.client.WatchNodes(t.Context(), "a", roster.Version))
			}
			reads <- count
		}()
		setup := free5gc.SetupRequest(newGNB(1, 1).Identity())
		for id := range uint32(nodes) {
			setup.Node.ID = id
			_, _, err := l.setUp(setup)
			check(t, err)
			time.Sleep(time.Millisecond)
		}
		if count := next(t, reads); count > nodes/10 {
			t.Errorf("the watcher has read %d rosters", count)
		}
	})
}

func TestTwoNodesWithOneIDAreBothServed(t *testing.T) {
	inLab(t, func(t *testing.T, l *lab) {
		cbc := l.subscribe("a", true)
		first := l.join(newGNB(1, 1))
		second := l.join(newGNB(1, 1))
		second.send(&free5gc.RANConfigurationUpdate{Name: "second"})
		second.read()
		l.wantLogged("two associations have the id gNB 1", 1)

		cbc.send(national(1))
		first.answerNext()
		second.answerNext()
		if got := cbc.take(); len(got) != 2 || got[0].Instance != first.instance || got[1].Instance != second.instance {
			t.Errorf("got %+v, want an answer from each", got)
		}

		// The second leaves with a cancel unanswered, and the first is still served.
		cbc.send(stop(cbs.National, 1), second)
		check(t, second.Close())
		cbc.want(heard{2, namf.Gone})
		result := must(cbc.try(stop(cbs.National, 1), first, second))
		if !slices.Equal(result.Refused, []namf.Refusal{{Instance: second.instance, Reason: namf.Gone}}) {
			t.Errorf("refused %v, want only the second", result.Refused)
		}
		first.answerNext()
		cbc.want(heard{request: 3})
	})
}

func TestLossesCountWhatOthersHaveDone(t *testing.T) {
	replacing := func(r *pws.WriteReplace) { r.Concurrent = false }
	inLab(t, func(t *testing.T, l *lab) {
		a := l.subscribe("a", true)
		b := l.subscribe("b", true)
		n := l.join(newGNB(1, 1))
		bystander := l.join(newGNB(2, 2))
		want := func(after string, ofA, ofB uint64) {
			t.Helper()
			got := []uint64{l.roster("a").Nodes[0].Losses, l.roster("b").Nodes[0].Losses}
			if !slices.Equal(got, []uint64{ofA, ofB}) {
				t.Errorf("after %s, the losses are %v, want %d and %d", after, got, ofA, ofB)
			}
		}

		a.send(national(1), n)
		b.send(national(2), n)
		b.send(stop(cbs.National, 2), n)
		want("concurrent warnings and a cancel", 0, 0)
		version := l.roster("a").Version
		b.send(start(cbs.National, 3, 10, replacing), n)
		want("a replacing warning", 1, 0)
		if l.roster("a").Version == version {
			t.Error("a loss makes no new version")
		}
		a.send(must(free5gc.Marshal(&free5gc.PWSCancelRequest{Cancel: pws.Cancel{All: true}})), n)
		want("Cancel-All", 1, 1)
		n.send(free5gc.RestartIndications(n.gnb.Identity(), n.gnb.Identity().Cells...)[0])
		want("a restart indication", 2, 2)
		if node := l.roster("a").Nodes[1]; node.Losses != 0 {
			t.Errorf("%s has %d losses, and nothing has happened to it", bystander.instance, node.Losses)
		}
		b.send(stop(cbs.National, 1))
		want("a standard cancel of another's key", 3, 2)
	})
}

func TestTheRosterHasTheLatestETWSWarningOfEachCell(t *testing.T) {
	config := plugin.DefaultConfig()
	second := config.Cells[0]
	second.ID++
	second.TAC = 2
	config.Cells = append(config.Cells, second)
	inTAC2 := func(r *pws.WriteReplace) { r.Area = pws.TAIList{homeTAI(2)} }

	inLab(t, func(t *testing.T, l *lab) {
		a := l.subscribe("a", true)
		b := l.subscribe("b", true)
		n := l.join(must(plugin.New(config)))
		want := func(want ...string) {
			t.Helper()
			var got []string
			for _, e := range l.roster("a").Nodes[0].ETWS {
				duration := e.Until.Sub(e.Since)
				got = append(got, fmt.Sprintf("%s %d in %d for %v", e.Caller, e.Key.ID, len(e.Cells), duration))
			}
			if !slices.Equal(got, want) {
				t.Errorf("got %q, want %q", got, want)
			}
		}

		a.send(start(earthquake, 1, 10), n)
		want()
		n.answerNext()
		want("a 4352 in 2 for 10m0s")
		b.send(start(tsunami, 1, 5, inTAC2), n)
		n.answerNext()
		b.send(national(1), n)
		n.answerNext()
		want("a 4352 in 1 for 10m0s", "b 4353 in 1 for 5m0s")
		a.send(stop(earthquake, 1), n)
		n.answerNext()
		want("b 4353 in 1 for 5m0s")
		time.Sleep(5 * time.Minute)
		want()
	})
}

func TestTheRosterKeepsTheRATOfAnETWSWarningsCells(t *testing.T) {
	inLab(t, func(t *testing.T, l *lab) {
		n := l.join(newGNB(1, 1))
		l.subscribe("a", true).send(start(earthquake, 1, 10), n)
		cell := rrc.CGI{RAT: rrc.EUTRA, PLMN: home, Cell: 0x101}
		n.send(&free5gc.WriteReplaceWarningResponse{
			Key:       namf.KeyOf(must(free5gc.Parse(n.read().Data))),
			Completed: pws.Report{Cells: []pws.CellReport{{CGI: cell}}},
		})
		if got := l.roster("b").Nodes[0].ETWS; len(got) != 1 || !slices.Equal(got[0].Cells, []rrc.CGI{cell}) {
			t.Errorf("got %+v, want a warning in %v", got, cell)
		}
	})
}

func TestAnUnansweredETWSWarningPutsAnotherCallersInDoubt(t *testing.T) {
	inLab(t, func(t *testing.T, l *lab) {
		n := l.join(newGNB(1, 1))
		l.subscribe("a", true).send(start(earthquake, 1, 10), n)
		n.answerNext()
		l.subscribe("b", true).send(start(tsunami, 1, 10), n)
		n.work() // it takes the cell, and the answer is lost
		timeOut()
		if node := l.roster("a").Nodes[0]; node.Losses != 1 || node.ETWS != nil {
			t.Errorf("got %+v, want one loss and no ETWS warning", node)
		}
	})
}
