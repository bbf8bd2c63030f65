package pws_test

import (
	"errors"
	"fmt"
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
	t.Helper()
	n := new(node)
	n.Cells = pws.NewCells(func(e pws.Event) { n.events = append(n.events, e) })
	add := func(id rrc.CellIdentity, tac rrc.TAC, maxOctets int, areas ...pws.EmergencyAreaID) *pws.Cell {
		cell, err := n.Add(pws.CellConfig{
			CGI:               cgi(id),
			TAC:               tac,
			EmergencyAreas:    areas,
			Format:            pws.Format{MaxOctets: maxOctets},
			SubcarrierSpacing: 15,
			PrimaryDuration:   time.Minute,
		})
		if err != nil {
			t.Fatal(err)
		}
		return cell
	}
	n.first = add(1, 1, 372, 7, 7)
	add(2, 1, 372, 7, 8)
	add(3, 2, 22, 8)
	return n
}

// log returns the events of cell 1 since the last call.
func (n *node) log() []string {
	var lines []string
	for _, e := range n.events {
		if e.Cell == cgi(1) {
			lines = append(lines, e.String())
		}
	}
	n.events = nil
	return lines
}

// broadcast completes what is due in cell 1, and returns how much that was.
func (n *node) broadcast(now rrc.Slot) int {
	sent := 0
	for _, notification := range slices.Collect(n.first.Notifications()) {
		if notification.Due(now) {
			n.first.Broadcasted(now, notification)
			sent++
		}
	}
	return sent
}

// text returns a request for one page, to be sent three times.
func text(id cbs.MessageIdentifier, serial cbs.SerialNumber) pws.WriteReplace {
	return pws.WriteReplace{
		Key:              cbs.Key{ID: id, Serial: serial},
		RepetitionPeriod: 5 * time.Second,
		Broadcasts:       3,
		CodingScheme:     rrc.Some(cbs.SchemeGSM7),
		Contents:         make([]byte, 84),
		Concurrent:       true,
	}
}

// primary returns a request for an ETWS primary notification alone.
func primary(serial cbs.SerialNumber) pws.WriteReplace {
	return pws.WriteReplace{
		Key:         cbs.Key{ID: cbs.Earthquake, Serial: serial},
		WarningType: rrc.Some(cbs.Popup),
		Concurrent:  true,
	}
}

// both returns a request for an ETWS primary and secondary notification.
func both(serial cbs.SerialNumber) pws.WriteReplace {
	request := text(cbs.Earthquake, serial)
	request.WarningType = rrc.Some(cbs.Popup)
	return request
}

// alone returns the request without the concurrent indicator.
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
		{
			name:      "start",
			request:   text(4370, 1),
			want:      []string{"4370/0x0001 started in SIB8, 1 segment"},
			completed: true,
		},
		{
			name:      "an ETWS identifier picks SIB7",
			request:   text(4352, 1),
			want:      []string{"4352/0x0001 started in SIB7, 1 segment"},
			completed: true,
		},
		{
			name:      "a duplicate replaces nothing",
			before:    requests{text(4370, 1), text(4371, 1)},
			request:   alone(text(4370, 1)),
			want:      []string{"4370/0x0001 duplicate"},
			completed: true,
		},
		{
			name:      "concurrent",
			before:    requests{text(4370, 1)},
			request:   text(4370, 2),
			want:      []string{"4370/0x0002 started in SIB8, 1 segment"},
			completed: true,
		},
		{
			name:    "without the indicator everything goes",
			before:  requests{text(4370, 1), text(4352, 1)},
			request: alone(primary(2)),
			want: []string{
				"4370/0x0001 replaced in SIB8 by 4352/0x0002",
				"4352/0x0001 replaced in SIB7 by 4352/0x0002",
				"4352/0x0002 started in SIB6, 1 segment",
			},
			completed: true,
		},
		{
			name:    "primary and secondary replace without harming each other",
			before:  requests{text(4370, 1)},
			request: alone(both(2)),
			want: []string{
				"4370/0x0001 replaced in SIB8 by 4352/0x0002",
				"4352/0x0002 started in SIB6, 1 segment",
				"4352/0x0002 started in SIB7, 1 segment",
			},
			completed: true,
		},
		{
			name:    "SIB6 carries one warning",
			before:  requests{both(1), text(4370, 1)},
			request: primary(2),
			want: []string{
				"4352/0x0001 replaced in SIB6 by 4352/0x0002",
				"4352/0x0002 started in SIB6, 1 segment",
			},
			completed: true,
		},
		{
			name:      "the secondary joins its primary",
			before:    requests{primary(1), text(4370, 1)},
			request:   alone(both(1)),
			want:      []string{"4352/0x0001 started in SIB7, 1 segment"},
			completed: true,
		},
		{
			name:      "the primary joins its secondary",
			before:    requests{text(4352, 1)},
			request:   primary(1),
			want:      []string{"4352/0x0001 started in SIB6, 1 segment"},
			completed: true,
		},
		{
			name:    "a refused warning replaces nothing",
			before:  requests{text(4370, 1)},
			request: never,
			want: []string{
				"4371/0x0002 refused in SIB8: the period and count ask for no broadcast: " +
					"a count of 0 needs the concurrent indicator",
			},
		},
		{
			name:    "nothing to send",
			request: pws.WriteReplace{Key: never.Key, Broadcasts: 1, Contents: []byte{1}},
			want: []string{
				"4371/0x0002 refused in SIB8: a text needs both contents and a data coding scheme",
			},
		},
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
	type slots = []rrc.Slot
	const period = 5 * time.Second
	tests := []struct {
		period            time.Duration
		count             int
		concurrent, alone slots // when the text is sent, with the indicator and without
	}{
		{period: 0, count: 0},
		{period: 0, count: 1, concurrent: slots{0}, alone: slots{0}},
		{period: 0, count: 2},
		{period: period, count: 0, concurrent: slots{0, 5000, 10000, 15000}},
		{period: period, count: 1, concurrent: slots{0}, alone: slots{0}},
		{period: period, count: 3, concurrent: slots{0, 5000, 10000}, alone: slots{0, 5000, 10000}},
	}
	for _, test := range tests {
		for concurrent, want := range map[bool]slots{true: test.concurrent, false: test.alone} {
			name := fmt.Sprintf("period %v, count %d, concurrent %t", test.period, test.count, concurrent)
			t.Run(name, func(t *testing.T) {
				request := text(4370, 1)
				request.RepetitionPeriod = test.period
				request.Broadcasts = test.count
				request.Concurrent = concurrent

				n := newNode(t)
				completed := n.WriteReplace(0, request).Cells != nil
				var got slots
				for now := rrc.Slot(0); now < 20_000; now += 100 {
					if n.broadcast(now) > 0 {
						got = append(got, now)
					}
				}
				if !slices.Equal(got, want) || completed != (want != nil) {
					t.Errorf("sent at %v, completed %t; want %v", got, completed, want)
				}

				n = newNode(t)
				request.WarningType = rrc.Some(cbs.Popup)
				completed = n.WriteReplace(0, request).Cells != nil
				if !completed || n.events[0].Kind != pws.Started || n.events[0].SIB != rrc.TypeSIB6 {
					t.Errorf("the primary does not go out: %v", n.log())
				}
			})
		}
	}
}

func TestAreas(t *testing.T) {
	cells := func(ids ...rrc.CellIdentity) []pws.CellReport {
		var reports []pws.CellReport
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
		{name: "no list", want: pws.Report{Cells: cells(1, 2, 3)}, started: 3},
		{name: "cells", area: pws.CellList{cgi(3), cgi(9), cgi(3)}, want: pws.Report{Cells: cells(3)}, started: 1},
		{
			name:    "E-UTRA cells",
			area:    pws.CellList{{RAT: rrc.EUTRA, PLMN: plmn, Cell: 1}},
			want:    pws.Report{},
			started: 0,
		},
		{
			name:    "another PLMN",
			area:    pws.TAIList{{PLMN: rrc.PLMN{MCC: "208", MNC: "093"}, TAC: 1}},
			want:    pws.Report{},
			started: 0,
		},
		{
			name:    "tracking areas",
			area:    pws.TAIList{tai, {PLMN: plmn, TAC: 9}, tai},
			want:    pws.Report{TAIs: []pws.AreaReport[rrc.TAI]{{ID: tai, Cells: cells(1, 2)}}},
			started: 2,
		},
		{
			name: "overlapping emergency areas",
			area: pws.EmergencyAreaList{8, 7, 9},
			want: pws.Report{
				EmergencyAreas: []pws.AreaReport[pws.EmergencyAreaID]{
					{ID: 8, Cells: cells(2, 3)},
					{ID: 7, Cells: cells(1, 2)},
				},
			},
			started: 3,
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			n := newNode(t)
			request := text(4370, 1)
			request.Area = test.area
			if diff := cmp.Diff(test.want, n.WriteReplace(0, request)); diff != "" {
				t.Errorf("completed:\n%s", diff)
			}
			noCell := errors.Is(n.events[0].Reason, pws.ErrNoCell)
			if len(n.events) != max(1, test.started) || noCell != (test.started == 0) {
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
		t.Run(fmt.Sprintf("all is %t", all), func(t *testing.T) {
			n := newNode(t)
			n.WriteReplace(0, text(4370, 1))
			n.WriteReplace(0, text(4371, 1))
			n.broadcast(0)
			n.broadcast(5000)

			report := n.Cancel(6000, pws.Cancel{Key: cbs.Key{ID: 4370, Serial: 1}, All: all})
			if got := report.Cells; len(got) != 3 || got[0].Broadcasts != want || got[1].Broadcasts != 0 {
				t.Errorf("got %v, want %d broadcasts in the first cell", got, want)
			}
			otherRuns := n.broadcast(10_000) == 1
			if otherRuns == all {
				t.Errorf("the other warning runs: %t", otherRuns)
			}
		})
	}
}

func TestAFinishedKeyStartsAnewOnlyWhenBothHalvesAreOver(t *testing.T) {
	n := newNode(t)
	request := both(1)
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
		"4352/0x0001 finished in SIB7 after 1 broadcast",
		"4352/0x0001 duplicate",
		"4352/0x0001 finished in SIB6 after 1 broadcast",
		"4352/0x0001 started in SIB6, 1 segment",
		"4352/0x0001 started in SIB7, 1 segment",
	}
	if diff := cmp.Diff(want, n.log()); diff != "" {
		t.Error(diff)
	}
}

func TestACellThatCannotSendItAllIsNotCompleted(t *testing.T) {
	n := newNode(t)
	request := both(1)
	request.Contents = make([]byte, 1246)
	for range 2 {
		report := n.WriteReplace(0, request)
		last := n.events[len(n.events)-1]
		tooLarge := last.Kind == pws.Refused && errors.Is(last.Reason, pws.ErrTooLarge)
		if len(report.Cells) != 2 || last.Cell != cgi(3) || !tooLarge {
			t.Errorf("completed %v, then %v", report.Cells, last)
		}
	}
}

func TestPrimaryDropsCoordinatesThatDoNotFit(t *testing.T) {
	for size, want := range map[int]error{358: nil, 359: pws.ErrAreaLeftOut} {
		t.Run(fmt.Sprintf("%d octets", size), func(t *testing.T) {
			n := newNode(t)
			request := both(1)
			request.Coordinates = make([]byte, size)
			n.WriteReplace(0, request)

			sib6 := n.events[0]
			sib7 := n.events[1]
			if sib6.Kind != pws.Started || !errors.Is(sib6.Reason, want) || sib7.Segments != 2 {
				t.Error(n.log())
			}
		})
	}
}

func TestConcurrentWarningsAreLimited(t *testing.T) {
	n := newNode(t)
	for serial := range cbs.SerialNumber(pws.MaxConcurrent + 1) {
		completed := n.WriteReplace(0, text(4370, serial)).Cells != nil
		if completed != (serial < pws.MaxConcurrent) {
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
