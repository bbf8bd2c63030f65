package pws_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

var plmn = rrc.PLMN{MCC: "208", MNC: "93"}

func cgi(id rrc.CellIdentity) rrc.CGI { return rrc.CGI{PLMN: plmn, Cell: id} }

// node has cells 1 and 2 in TAC 1 and cell 3, with small SI messages, in TAC 2.
// Emergency area 7 is cells 1 and 2, and area 8 is cells 2 and 3.
type node struct {
	*pws.Cells
	first  *pws.Cell
	events []pws.Event
}

func newNode(t *testing.T) *node {
	n := new(node)
	n.Cells = pws.NewCells(func(e pws.Event) { n.events = append(n.events, e) })
	for i, areas := range [][]pws.EmergencyAreaID{{7, 7}, {7, 8}, {8}} {
		cell, err := n.Add(pws.CellConfig{
			CGI: cgi(rrc.CellIdentity(i + 1)), TAC: rrc.TAC(1 + i/2), EmergencyAreas: areas,
			Format: pws.Format{MaxOctets: 372 - i/2*350}, SubcarrierSpacing: 15, PrimaryDuration: time.Minute,
		})
		if err != nil {
			t.Fatal(err)
		}
		if i == 0 {
			n.first = cell
		}
	}
	return n
}

// log returns the events of cell 1 since the last call.
func (n *node) log() (lines []string) {
	for _, e := range n.events {
		if e.Cell == cgi(1) {
			lines = append(lines, e.String())
		}
	}
	n.events = nil
	return lines
}

// broadcast completes what is due in cell 1, and returns how much that was.
func (n *node) broadcast(now rrc.Slot) (sent int) {
	for _, notification := range slices.Collect(n.first.Notifications()) {
		if notification.Due(now) {
			n.first.Broadcasted(now, notification)
			sent++
		}
	}
	return sent
}

func text(id cbs.MessageIdentifier, serial cbs.SerialNumber) pws.WriteReplace {
	return pws.WriteReplace{
		Key: cbs.Key{ID: id, Serial: serial}, RepetitionPeriod: 5 * time.Second, Broadcasts: 3,
		CodingScheme: rrc.Some(cbs.SchemeGSM7), Contents: make([]byte, 84), Concurrent: true,
	}
}

func primary(serial cbs.SerialNumber) pws.WriteReplace {
	return pws.WriteReplace{Key: cbs.Key{ID: cbs.Earthquake, Serial: serial}, WarningType: rrc.Some(cbs.Popup), Concurrent: true}
}

func both(serial cbs.SerialNumber) pws.WriteReplace {
	request := text(cbs.Earthquake, serial)
	request.WarningType = rrc.Some(cbs.Popup)
	return request
}

func alone(request pws.WriteReplace) pws.WriteReplace {
	request.Concurrent = false
	return request
}

func TestWriteReplaceRules(t *testing.T) {
	type requests = []pws.WriteReplace
	never := alone(text(4371, 2))
	never.Broadcasts = 0
	tests := []struct {
		name      string
		before    requests
		request   pws.WriteReplace
		want      []string
		completed bool
	}{
		{"start", nil, text(4370, 1), []string{"4370/0x0001 started in SIB8, 1 segment"}, true},
		{"an ETWS identifier picks SIB7", nil, text(4352, 1), []string{"4352/0x0001 started in SIB7, 1 segment"}, true},
		{"a duplicate replaces nothing", requests{text(4370, 1), text(4371, 1)}, alone(text(4370, 1)), []string{"4370/0x0001 duplicate"}, true},
		{"concurrent", requests{text(4370, 1)}, text(4370, 2), []string{"4370/0x0002 started in SIB8, 1 segment"}, true},
		{"without the indicator everything goes", requests{text(4370, 1), text(4352, 1)}, alone(primary(2)), []string{
			"4370/0x0001 replaced in SIB8 by 4352/0x0002", "4352/0x0001 replaced in SIB7 by 4352/0x0002",
			"4352/0x0002 started in SIB6, 1 segment",
		}, true},
		{"both halves replace without harming each other", requests{text(4370, 1)}, alone(both(2)), []string{
			"4370/0x0001 replaced in SIB8 by 4352/0x0002",
			"4352/0x0002 started in SIB6, 1 segment", "4352/0x0002 started in SIB7, 1 segment",
		}, true},
		{"SIB6 carries one warning", requests{both(1), text(4370, 1)}, primary(2), []string{
			"4352/0x0001 replaced in SIB6 by 4352/0x0002", "4352/0x0002 started in SIB6, 1 segment",
		}, true},
		{"the secondary joins its primary", requests{primary(1), text(4370, 1)}, alone(both(1)), []string{"4352/0x0001 started in SIB7, 1 segment"}, true},
		{"the primary joins its secondary", requests{text(4352, 1)}, primary(1), []string{"4352/0x0001 started in SIB6, 1 segment"}, true},
		{"a refused warning replaces nothing", requests{text(4370, 1)}, never, []string{
			"4371/0x0002 refused in SIB8: the period and count ask for no broadcast: a count of 0 needs the concurrent indicator",
		}, false},
		{"nothing to send", nil, pws.WriteReplace{Key: never.Key, Broadcasts: 1, Contents: []byte{1}}, []string{
			"4371/0x0002 refused in SIB8: a text needs both contents and a data coding scheme",
		}, false},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			n := newNode(t)
			for _, request := range test.before {
				n.WriteReplace(0, request)
			}
			n.log()
			completed := slices.Contains(n.WriteReplace(0, test.request).Cells, pws.CellReport{CGI: cgi(1)})
			if diff := cmp.Diff(test.want, n.log()); diff != "" || completed != test.completed {
				t.Errorf("completed is %t\n%s", completed, diff)
			}
		})
	}
}

func TestEveryPeriodAndCount(t *testing.T) {
	tests := []struct {
		period, count     int
		concurrent, alone []rrc.Slot
	}{
		{0, 0, nil, nil},
		{0, 1, []rrc.Slot{0}, []rrc.Slot{0}},
		{0, 2, nil, nil},
		{5, 0, []rrc.Slot{0, 5000, 10000, 15000}, nil},
		{5, 1, []rrc.Slot{0}, []rrc.Slot{0}},
		{5, 3, []rrc.Slot{0, 5000, 10000}, []rrc.Slot{0, 5000, 10000}},
	}
	for _, test := range tests {
		for concurrent, want := range map[bool][]rrc.Slot{true: test.concurrent, false: test.alone} {
			n, request := newNode(t), text(4370, 1)
			request.RepetitionPeriod, request.Broadcasts, request.Concurrent = time.Duration(test.period)*time.Second, test.count, concurrent
			completed := n.WriteReplace(0, request).Cells != nil
			var got []rrc.Slot
			for now := rrc.Slot(0); now < 20_000; now += 100 {
				if n.broadcast(now) > 0 {
					got = append(got, now)
				}
			}
			if !slices.Equal(got, want) || completed != (want != nil) {
				t.Errorf("period %d, count %d, concurrent %t: sent at %v, completed %t; want %v", test.period, test.count, concurrent, got, completed, want)
			}

			n, request.WarningType = newNode(t), rrc.Some(cbs.Popup)
			if n.WriteReplace(0, request).Cells == nil || n.events[0].Kind != pws.Started || n.events[0].SIB != rrc.TypeSIB6 {
				t.Errorf("period %d, count %d, concurrent %t: the primary does not go out: %v", test.period, test.count, concurrent, n.log())
			}
		}
	}
}

func TestAreas(t *testing.T) {
	cells := func(ids ...rrc.CellIdentity) (reports []pws.CellReport) {
		for _, id := range ids {
			reports = append(reports, pws.CellReport{CGI: cgi(id)})
		}
		return reports
	}
	tai := rrc.TAI{PLMN: plmn, TAC: 1}
	tests := []struct {
		name    string
		area    pws.Area
		want    pws.Report
		started int
	}{
		{"no list", nil, pws.Report{Cells: cells(1, 2, 3)}, 3},
		{"cells", pws.CellList{cgi(3), cgi(9), cgi(3)}, pws.Report{Cells: cells(3)}, 1},
		{"E-UTRA cells", pws.CellList{{RAT: rrc.EUTRA, PLMN: plmn, Cell: 1}}, pws.Report{}, 0},
		{"another PLMN", pws.TAIList{{PLMN: rrc.PLMN{MCC: "208", MNC: "093"}, TAC: 1}}, pws.Report{}, 0},
		{"tracking areas", pws.TAIList{tai, {PLMN: plmn, TAC: 9}, tai}, pws.Report{TAIs: []pws.AreaReport[rrc.TAI]{{tai, cells(1, 2)}}}, 2},
		{"overlapping emergency areas", pws.EmergencyAreaList{8, 7, 9}, pws.Report{
			EmergencyAreas: []pws.AreaReport[pws.EmergencyAreaID]{{8, cells(2, 3)}, {7, cells(1, 2)}},
		}, 3},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			n, request := newNode(t), text(4370, 1)
			request.Area = test.area
			if diff := cmp.Diff(test.want, n.WriteReplace(0, request)); diff != "" {
				t.Errorf("completed:\n%s", diff)
			}
			if len(n.events) != max(1, test.started) || errors.Is(n.events[0].Reason, pws.ErrNoCell) != (test.started == 0) {
				t.Errorf("events: %v", n.events)
			}

			n.WriteReplace(0, text(4370, 1))
			if diff := cmp.Diff(test.want, n.Cancel(0, pws.Cancel{Key: request.Key, Area: test.area})); diff != "" {
				t.Errorf("cancelled:\n%s", diff)
			}
			if rest := n.Cancel(0, pws.Cancel{Key: request.Key}); len(rest.Cells) != 3-test.started {
				t.Errorf("still running in %v", rest.Cells)
			}
		})
	}
}

func TestCancelCountsBroadcasts(t *testing.T) {
	for all, want := range map[bool]int{false: 2, true: 0} {
		n := newNode(t)
		n.WriteReplace(0, text(4370, 1))
		n.WriteReplace(0, text(4371, 1))
		n.broadcast(0)
		n.broadcast(5000)
		report := n.Cancel(6000, pws.Cancel{Key: cbs.Key{ID: 4370, Serial: 1}, All: all})
		if got := report.Cells; len(got) != 3 || got[0].Broadcasts != want || got[1].Broadcasts != 0 {
			t.Errorf("all is %t: got %v, want %d broadcasts in the first cell", all, got, want)
		}
		if other := n.broadcast(10_000) == 1; other == all {
			t.Errorf("all is %t, and the other warning runs: %t", all, other)
		}
	}
}

func TestAFinishedKeyStartsAnewOnlyWhenBothHalvesAreOver(t *testing.T) {
	n, request := newNode(t), both(1)
	request.Broadcasts = 1
	n.WriteReplace(0, request)
	n.log()
	n.first.Expire(60_000) // not yet broadcast
	n.broadcast(0)
	n.first.Expire(59_999)
	n.WriteReplace(59_999, request)
	n.first.Expire(60_000)
	n.WriteReplace(60_000, request)
	want := []string{
		"4352/0x0001 finished in SIB7 after 1 broadcast", "4352/0x0001 duplicate", "4352/0x0001 finished in SIB6 after 1 broadcast",
		"4352/0x0001 started in SIB6, 1 segment", "4352/0x0001 started in SIB7, 1 segment",
	}
	if diff := cmp.Diff(want, n.log()); diff != "" {
		t.Error(diff)
	}
}

func TestACellThatCannotSendItAllIsNotCompleted(t *testing.T) {
	n, request := newNode(t), both(1)
	request.Contents = make([]byte, 1246)
	for range 2 {
		report := n.WriteReplace(0, request)
		last := n.events[len(n.events)-1]
		if len(report.Cells) != 2 || last.Kind != pws.Refused || last.Cell != cgi(3) || !errors.Is(last.Reason, pws.ErrTooLarge) {
			t.Errorf("completed %v, then %v", report.Cells, last)
		}
	}
}

func TestPrimaryDropsCoordinatesThatDoNotFit(t *testing.T) {
	for size, want := range map[int]error{358: nil, 359: pws.ErrAreaLeftOut} {
		n, request := newNode(t), both(1)
		request.Coordinates = make([]byte, size)
		n.WriteReplace(0, request)
		if sib6, sib7 := n.events[0], n.events[1]; sib6.Kind != pws.Started || !errors.Is(sib6.Reason, want) || sib7.Segments != 2 {
			t.Errorf("%d octets: %v", size, n.log())
		}
	}
}

func TestConcurrentWarningsAreLimited(t *testing.T) {
	n := newNode(t)
	for serial := range cbs.SerialNumber(pws.MaxConcurrent + 1) {
		if completed := n.WriteReplace(0, text(4370, serial)).Cells != nil; completed != (serial < pws.MaxConcurrent) {
			t.Fatalf("warning %d: completed is %t", serial+1, completed)
		}
	}
	if last := n.events[len(n.events)-1]; !errors.Is(last.Reason, pws.ErrTooManyOnAir) {
		t.Errorf("got %v", last)
	}
	for _, request := range []pws.WriteReplace{text(4370, 0), both(1), alone(text(4371, 1))} {
		if n.WriteReplace(0, request).Cells == nil {
			t.Errorf("%s is refused in a full cell", request.Key)
		}
	}
}
