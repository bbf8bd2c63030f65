package cbc_test

import (
	"testing"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/rrc"
)

func TestAnUpdateThatNeverWentOutEndsNothing(t *testing.T) {
	inField(t, func(f *field) {
		node := f.amf.add(1, 1)
		f.sendConfirmed(alertOf("1", forADay()))
		f.sendConfirmed(updateOf("1", "2", inAnHour()))
		f.stop()
		f.pass(3 * time.Hour)
		f.start()
		f.wantStates("live expired")
		f.wantText(f.get(2), "never started")
		f.wantAir(node, "1")
	})
}

func TestACommandAnswersForWhatItsPredecessorFailedToStop(t *testing.T) {
	const noTimes = ""
	update := updateOf("1", "2", noTimes)
	inSecondArea := func(request alert.Request) alert.Request { return inAreas(request, "2") }
	for name, commands := range map[string][2]alert.Request{
		"the same Update":  {update, update},
		"the next Update":  {update, updateOf("2", "3", noTimes)},
		"a Cancel of it":   {update, cancelOf("2")},
		"--replace, twice": {replacing(textAlert("severe", "New")), replacing(textAlert("severe", "New"))},
	} {
		t.Run(name, func(t *testing.T) {
			inField(t, func(f *field) {
				away := f.amf.add(1, 1)
				f.amf.add(2, 2)
				f.sendConfirmed(alertOf("1", forADay()))
				f.amf.disconnect(away)
				for _, command := range commands {
					f.wantText(f.send(inSecondArea(command)), "gNB 1 of 208/93: not yet stopped")
					f.crash()
				}
				f.amf.connect(away)
				f.wantAir(away, "")
			})
		})
	}
}

func TestANodeThatRestartsBehindAHalfOpenAssociationStaysOneNode(t *testing.T) {
	for name, restart := range map[string]func(f *field, dead, back *fakeNode){
		"the CBC": func(f *field, dead, _ *fakeNode) {
			f.crash()
			f.amf.disconnect(dead)
		},
		"the gateway": func(f *field, dead, back *fakeNode) {
			f.amf.change(func() { f.amf.isDown = true })
			f.amf.disconnect(dead)
			f.amf.connect(back)
			f.amf.change(func() { f.amf.isDown = false })
		},
	} {
		t.Run(name, func(t *testing.T) {
			inField(t, func(f *field) {
				dead := f.amf.add(1, 1)
				f.sendConfirmed(textAlert("severe", "Before"))
				f.amf.change(func() { dead.isMute = true })
				restart(f, dead, f.amf.add(1, 1))
				f.sendConfirmed(textAlert("severe", "After"))
				if nodes := f.Nodes(f.t.Context()); len(nodes) != 1 || nodes[0].Name != "gNB 1 of 208/93" {
					f.t.Errorf("the nodes are %v", nodes)
				}
			})
		})
	}
}

// placeCells puts the cells 0x10, 0x11 and so on at these latitudes.
func placeCells(latitudes ...float64) func(*field) {
	return func(f *field) {
		f.config.Network.Cells = nil
		for i, latitude := range latitudes {
			cgi := rrc.CGI{PLMN: home, Cell: rrc.CellIdentity(0x10 + i)}
			coverage := &geo.Circle{Centre: geo.Point{Latitude: latitude, Longitude: 120}, Radius: 1000}
			f.config.Network.Cells = append(f.config.Network.Cells, alert.Cell{CGI: cgi, Coverage: coverage})
		}
	}
}

func TestAlertsFollowCellsThatHaveMoved(t *testing.T) {
	fenced := func(request alert.Request) alert.Request {
		request.Circles = []string{"24,120,5km"}
		return request
	}
	inField(t, func(f *field) {
		node := f.amf.add(1, 1, 1)
		live := fenced(timed(textAlert("severe", "Now"), 10*time.Second, 3*time.Hour))
		f.sendConfirmed(live)
		f.sendConfirmed(fenced(alertOf("1", inAnHour())))
		f.wantAir(node, "1", "")

		f.pass(time.Second)
		f.amf.disconnect(node)
		placeCells(25, 24)(f)
		f.crash()
		f.crash() // the move is still owed after a second restart
		f.wantProblem(f.get(1), "not yet stopped")
		f.amf.connect(node)
		f.wantAir(node, "", "1")
		if !f.sendConfirmed(live).Duplicate {
			f.t.Error("the same command makes a second alert")
		}

		starts := f.amf.startsAt(node)
		f.crash()
		if f.amf.startsAt(node) != starts {
			f.t.Error("a later restart has started it anew")
		}
		f.pass(time.Hour)
		f.wantAir(node, "", "1 2")

		placeCells(25, 25)(f)
		f.crash()
		f.wantAir(node, "", "")
		f.wantProblem(f.get(1), "no cell touches its area")
	}, placeCells(24, 25))
}

func TestARepeatedSendRestsOnAFreshAnswer(t *testing.T) {
	inField(t, func(f *field) {
		node := f.amf.add(1, 1)
		f.sendConfirmed(textAlert("severe", "Go"))
		f.sendConfirmed(textAlert("severe", "Go"))
		f.amf.change(func() { node.isMute = true })
		f.wantProblem(f.send(textAlert("severe", "Go")).Alert, "no answer")
	})
}

func TestNothingIsOnTheAirByTheWordOfAFrozenGateway(t *testing.T) {
	inField(t, func(f *field) {
		f.amf.add(1, 1)
		f.sendConfirmed(textAlert("severe", "Go"))
		f.amf.mu.Lock()
		f.amf.onWatch = neverAnswers
		f.amf.mu.Unlock()
		f.Nodes(f.t.Context())
		f.wantProblem(f.get(1), "the gateway does not answer")

		f.amf.change(func() { f.amf.onWatch = nil })
		if problems := f.get(1).Problems; problems != nil {
			f.t.Errorf("after the thaw, it has the problems %q", problems)
		}
	})
}

func TestAFinishedWarningIsNotStartedAgainByARestart(t *testing.T) {
	for name, hasLostIt := range map[string]bool{"the node has kept running": false, "the node has restarted": true} {
		t.Run(name, func(t *testing.T) {
			inField(t, func(f *field) {
				node := f.amf.add(1, 1)
				f.pass(time.Second)
				f.sendConfirmed(timed(textAlert("severe", "Go"), time.Minute, 3*time.Minute))
				f.stop()
				f.pass(150 * time.Second)
				f.amf.countOut(node)
				wantStarts := 1
				if hasLostIt {
					f.amf.resetCell(node, false)
					wantStarts = 2
				}
				f.start()
				starts := f.amf.startsAt(node)
				if problems := f.get(1).Problems; starts != wantStarts || problems != nil {
					f.t.Errorf("it has had %d starts, want %d; problems: %q", starts, wantStarts, problems)
				}
			})
		})
	}
}
