package delivery_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc/delivery"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

var home = rrc.PLMN{MCC: "208", MNC: "93"}

// A scene is one node with the cells 1 and 2 in TAC 1, and cell 3 in TAC 2. Its warnings are numbered from 1.
type scene struct {
	t        *testing.T
	now      time.Time
	warnings []*delivery.Warning
	mapped   []alert.MappedCell
	known    delivery.Known
	entry    namf.Node
	round    delivery.Round
}

func newScene(t *testing.T) *scene {
	t.Helper()
	id := free5gc.NodeID{PLMN: home, ID: 1, Bits: 32}
	s := &scene{t: t, now: time.Unix(1e9, 0), entry: namf.Node{ID: id, TAIs: []rrc.TAI{tai(1), tai(2)}}}
	s.join()
	return s
}

func tai(tac rrc.TAC) rrc.TAI          { return rrc.TAI{PLMN: home, TAC: tac} }
func cell(id rrc.CellIdentity) rrc.CGI { return rrc.CGI{PLMN: home, Cell: id} }

func (s *scene) wanted() *delivery.Wanted {
	wanted := delivery.NewWanted(s.warnings)
	wanted.MappedCells = s.mapped
	return wanted
}

func (s *scene) node() *delivery.Node { return s.known.Nodes[0] }
func (s *scene) pass(d time.Duration) { s.now = s.now.Add(d) }
func (s *scene) end(n int)            { s.warnings[n-1].Ended = true }
func (s *scene) leave()               { s.known.Update(s.wanted(), nil, "", s.now) }
func (s *scene) publish()             { s.known.Update(s.wanted(), []namf.Node{s.entry}, "", s.now) }

func (s *scene) join() {
	s.entry.Instance += "+"
	s.publish()
}

// send adds a warning that is repeated every 10 s for an hour.
func (s *scene) send(id cbs.MessageIdentifier, area delivery.Area) *delivery.Warning {
	n := len(s.warnings) + 1
	w := &delivery.Warning{Alert: uint64(n), Rank: uint64(n), Received: s.now, Warning: &alert.Warning{
		Key:  cbs.Key{ID: id, Serial: cbs.SerialNumber(n)},
		TAIs: area.TAIs, Cells: area.Cells, Contents: []byte{1}, PeriodSeconds: 10, Expires: s.now.Add(time.Hour),
	}}
	s.warnings = append(s.warnings, w)
	return w
}

// asks wants the plan to be as described, and carries it out. It returns how long the plan holds.
func (s *scene) asks(want string) time.Duration {
	s.t.Helper()
	s.round++
	requests, next := delivery.Plan(s.wanted(), s.node(), s.now)
	var got []string
	for _, request := range requests {
		s.node().Asked(request, s.round, s.now)
		got = append(got, describe(request))
	}
	if strings.Join(got, ", ") != want {
		s.t.Fatalf("the plan is %q, want %q", got, want)
	}
	return next.Sub(s.now)
}

func describe(request delivery.Request) string {
	if request.Kind == delivery.Stop {
		return fmt.Sprint("stop ", request.Warning.Alert)
	}
	text := fmt.Sprint("start ", request.Warning.Alert)
	for _, tai := range request.Area.TAIs {
		text += fmt.Sprintf(" tac%d", tai.TAC)
	}
	for _, cell := range request.Area.Cells {
		text += fmt.Sprintf(" cell%d", cell.Cell)
	}
	return text
}

func (s *scene) reply(n int) delivery.Reply {
	return delivery.Reply{Key: s.warnings[n-1].Key, Round: s.round}
}

func inCells(ids ...rrc.CellIdentity) pws.Report {
	var report pws.Report
	for _, id := range ids {
		report.Cells = append(report.Cells, pws.CellReport{CGI: cell(id)})
	}
	return report
}

func inTAC(tac rrc.TAC, ids ...rrc.CellIdentity) pws.Report {
	return pws.Report{TAIs: []pws.AreaReport[rrc.TAI]{{ID: tai(tac), Cells: inCells(ids...).Cells}}}
}

func (s *scene) started(n int, report pws.Report) {
	s.node().Started(s.wanted(), s.reply(n), report, s.now)
}
func (s *scene) stopped(n int, report pws.Report) { s.node().Stopped(s.reply(n), report, s.now) }

func (s *scene) shows(n int, want delivery.State) {
	s.t.Helper()
	if status, _ := s.node().Status(s.wanted(), s.warnings[n-1], s.now); status.State != want {
		s.t.Fatalf("warning %d is %q, want %q", n, status.State, want)
	}
}

var (
	everywhere = delivery.Area{}
	tac1       = delivery.Area{TAIs: []rrc.TAI{tai(1)}}
	cell2      = delivery.Area{Cells: []rrc.CGI{cell(2)}}
)

var scenarios = map[string]func(s *scene){
	"a confirmed warning needs nothing until it expires": func(s *scene) {
		s.send(cbs.National, everywhere)
		s.asks("start 1")
		s.started(1, inCells(1, 2, 3))
		s.pass(s.asks(""))
		s.asks("stop 1")
	},
	"a node outside the area is asked for nothing": func(s *scene) {
		s.send(cbs.National, delivery.Area{TAIs: []rrc.TAI{tai(9)}})
		s.asks("")
		s.end(1)
		s.asks("")
	},
	"a node that rejoins gets the cancels before the starts": func(s *scene) {
		s.send(cbs.National, everywhere)
		s.send(cbs.National, everywhere)
		s.asks("start 1, start 2")
		s.leave()
		s.end(2)
		s.asks("")
		s.join()
		s.asks("stop 2, start 1")
	},
	"a silent node gets one repeat at a time, and the rest once it answers": func(s *scene) {
		s.send(cbs.National, everywhere)
		s.send(cbs.National, everywhere)
		s.send(cbs.National, everywhere)
		s.asks("start 1, start 2, start 3")
		s.pass(s.asks(""))
		s.asks("start 1")
		s.asks("")
		s.started(1, inCells(1))
		s.asks("start 2, start 3")
	},
	"an answer from before a loss confirms nothing": func(s *scene) {
		s.send(cbs.National, everywhere)
		s.asks("start 1")
		early := s.reply(1)
		s.entry.Losses++
		s.publish()
		s.asks("start 1")
		s.node().Started(s.wanted(), early, inCells(1), s.now)
		s.shows(1, delivery.NoAnswer)
	},
	"a start that arrives after its cancel is cancelled again": func(s *scene) {
		s.send(cbs.National, everywhere)
		s.asks("start 1")
		late := s.reply(1)
		s.end(1)
		s.asks("stop 1")
		s.stopped(1, inCells())
		s.node().Started(s.wanted(), late, inCells(1), s.now)
		s.asks("stop 1")
	},
	"tracking areas and cells need two answers": func(s *scene) {
		s.send(cbs.National, delivery.Area{TAIs: tac1.TAIs, Cells: []rrc.CGI{cell(3)}})
		s.asks("start 1 tac1 cell3")
		s.started(1, inCells(3))
		s.started(1, inCells(3)) // the same notification again
		s.shows(1, delivery.NoAnswer)
		second := s.reply(1)
		second.Part = 1
		s.node().Started(s.wanted(), second, inTAC(1, 1, 2), s.now)
		s.shows(1, delivery.OnAir)
	},
	"a rejected request is seldom repeated": func(s *scene) {
		s.send(cbs.National, everywhere)
		s.asks("start 1")
		s.node().Failed(s.reply(1), "too large", true)
		s.pass(10 * time.Second)
		s.pass(s.asks(""))
		s.asks("start 1")
	},
	"a warning that was turned away takes the next free place": func(s *scene) {
		s.send(cbs.National, everywhere)
		s.send(cbs.National, everywhere)
		s.asks("start 1, start 2")
		s.started(1, inCells(1))
		s.started(2, inCells())
		s.shows(2, delivery.NotBroadcast)
		s.end(1)
		s.asks("stop 1")
		s.stopped(1, inCells(1))
		s.asks("start 2")
	},
	"an alarm without a text is asked for again before the node ends it": func(s *scene) {
		s.send(cbs.Earthquake, everywhere).Contents = nil
		s.asks("start 1")
		s.started(1, inCells(1))
		s.pass(29 * time.Second)
		s.asks("")
		s.pass(time.Second)
		s.asks("start 1")
		s.shows(1, delivery.OnAir)
	},
	"an older ETWS warning waits for the newer, and gets what is left": func(s *scene) {
		s.send(cbs.Earthquake, everywhere)
		s.send(cbs.Tsunami, tac1)
		s.asks("start 2 tac1")
		s.started(2, inTAC(1, 1, 2))
		s.asks("start 1 tac2")
		s.started(1, inTAC(2, 3))
		s.asks("")
		s.end(2)
		s.asks("start 1, stop 2")
	},
	"an ETWS warning that regains a cell is not started anew where it has finished": func(s *scene) {
		s.send(cbs.Earthquake, tac1)
		s.asks("start 1 tac1")
		s.started(1, inTAC(1, 1, 2))
		s.pass(time.Hour - 5*time.Second)
		s.send(cbs.Tsunami, cell2)
		s.asks("start 2 cell2")
		s.started(2, inCells(2))
		s.end(2)
		s.asks("start 1 cell2, stop 2")
		s.started(1, inCells(2))
		if status, _ := s.node().Status(s.wanted(), s.warnings[0], s.now); len(status.Cells) != 2 {
			s.t.Errorf("its status is %+v", status)
		}
	},
	"an ETWS warning that has no cell left is displaced": func(s *scene) {
		s.send(cbs.Earthquake, cell2)
		s.send(cbs.Tsunami, tac1)
		s.asks("start 2 tac1")
		s.started(2, inTAC(1, 1, 2))
		s.asks("")
		s.shows(1, delivery.Displaced)
	},
	"another CBC's older ETWS warning does not keep a cell that it takes back": func(s *scene) {
		older := []namf.ETWSWarning{{Caller: "other", Cells: cell2.Cells}}
		s.entry.ETWS = older
		s.publish()
		s.entry.ETWS = nil
		s.publish()
		s.send(cbs.Tsunami, cell2)
		s.asks("start 1 cell2")
		s.started(1, inCells(2))

		s.entry.ETWS = older
		s.publish()
		s.shows(1, delivery.NoAnswer)
		s.pass(s.asks(""))
		s.asks("start 1 cell2")
	},
	"a cell that another CBC has freed is not on the air before the node says so": func(s *scene) {
		s.send(cbs.Earthquake, cell2)
		s.asks("start 1 cell2")
		s.started(1, inCells(2))
		s.entry.ETWS = []namf.ETWSWarning{{Caller: "other", Cells: cell2.Cells}}
		s.publish()
		s.shows(1, delivery.Displaced)
		s.entry.ETWS = nil
		s.publish()
		s.asks("start 1 cell2")
		s.shows(1, delivery.NoAnswer)
	},
	"an ETWS warning whose answer is lost may have displaced an older": func(s *scene) {
		s.send(cbs.Earthquake, tac1)
		s.asks("start 1 tac1")
		s.started(1, inTAC(1, 1, 2))
		s.send(cbs.Tsunami, cell2)
		s.asks("start 2 cell2")
		s.shows(1, delivery.NoAnswer)
		s.end(2)
		s.asks("stop 2")
		s.shows(1, delivery.NoAnswer)
		s.asks("start 1 tac1")
	},
	"an answer to an earlier try for the same cells counts": func(s *scene) {
		s.send(cbs.Earthquake, everywhere)
		s.send(cbs.Tsunami, tac1)
		s.asks("start 2 tac1")
		s.started(2, inTAC(1, 1, 2))
		s.asks("start 1 tac2")
		early := s.reply(1)
		s.pass(s.asks(""))
		s.asks("start 1 tac2")
		s.node().Started(s.wanted(), early, inTAC(2, 3), s.now)
		s.shows(1, delivery.OnAir)
	},
	"a newer ETWS warning gets back a cell that an older has taken unawares": func(s *scene) {
		s.send(cbs.Earthquake, tac1)
		s.send(cbs.Tsunami, cell2)
		s.asks("start 2 cell2")
		s.started(2, inCells(2))
		s.asks("start 1 tac1")
		s.started(1, inTAC(1, 1, 2))
		s.asks("start 2 cell2")
		s.started(2, inCells(2))
		s.asks("")
		s.shows(1, delivery.OnAir)
	},
}

func TestPlan(t *testing.T) {
	for name, scenario := range scenarios {
		t.Run(name, func(t *testing.T) {
			scenario(newScene(t))
		})
	}
}
