package cbc_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

func TestNewStoresBeginAtDifferentSerialNumbers(t *testing.T) {
	seen := make(map[cbs.Key]bool)
	for range 5 {
		inField(t, func(f *field) {
			seen[f.send(textAlert("extreme", "Go")).Alert.Warnings[0].Key] = true
		}, func(f *field) { f.config.FirstSerial = 0 })
	}
	if len(seen) < 2 {
		t.Errorf("five stores have all begun with %v", seen)
	}
}

func TestAWarningGivesUpAKeyThatAnotherCBCIsUsing(t *testing.T) {
	inField(t, func(f *field) {
		node := f.amf.add(1, 1)
		f.amf.change(func() { f.amf.takenKey = cbs.Key{ID: 4371, Serial: 0x4010} })
		f.wantText(f.sendConfirmed(textAlert("extreme", "Go")), "4371/0x4020")
		f.crash()
		f.wantAir(node, "1")
	})
}

func TestReplacingALiveTextEndsTheOthersAndTakesTheNewDuration(t *testing.T) {
	inField(t, func(f *field) {
		node := f.amf.add(1, 1)
		longer := timed(textAlert("severe", "Go"), 0, 5*time.Hour)
		f.sendConfirmed(textAlert("severe", "Go"))
		f.sendConfirmed(textAlert("amber", "Other"))
		f.wantText(f.send(longer), "It still ends at 2000-01-01T01:00:00Z")

		f.wantText(f.sendConfirmed(replacing(longer)), "until 2000-01-01T05:00:00Z")
		f.wantAir(node, "3")
	})
}

func TestARehearsalEndsAndDisplacesNoRealAlert(t *testing.T) {
	inField(t, func(f *field) {
		node := f.amf.add(1, 1)
		f.sendConfirmed(textAlert("earthquake", "Drop"))
		f.sendConfirmed(capAlert("1", "Test", "Alert", "", "Extreme"))
		test := replacing(capAlert("2", "Test", "Alert", "", "Extreme"))
		f.wantText(f.sendConfirmed(test), "leaves 1 real alert live")
		f.wantAir(node, "1 3")

		drill := capAlert("3", "Exercise", "Alert", "", "Extreme")
		drill.Type = "etws-test"
		f.wantProblem(f.send(drill).Alert, "has its place")
		f.wantAir(node, "1 3")
	})
}

func TestReplacingLeavesTheWarningsOfOtherSenders(t *testing.T) {
	inField(t, func(f *field) {
		node := f.amf.add(1, 1)
		foreign := pws.WriteReplace{Key: cbs.Key{ID: cbs.National, Serial: 7}, Broadcasts: 1, Concurrent: true}
		check(f.t, foreign.SetText(cbs.Text{Body: "Theirs"}))
		f.amf.change(func() { node.all.WriteReplace(0, foreign) })
		f.sendConfirmed(replacing(textAlert("severe", "Ours")))
		if keys := f.amf.air(node)[0]; len(keys) != 2 {
			f.t.Errorf("the cell broadcasts %v, want both warnings", keys)
		}
	})
}

func TestETWSAlertsDisplaceEachOtherCellByCell(t *testing.T) {
	for name, change := range map[string]func(*field){"with a roster": func(*field) {}, "without": withoutRoster} {
		t.Run(name, func(t *testing.T) {
			inField(t, func(f *field) {
				node := f.amf.add(1, 1, 2)
				f.amf.change(func() { f.amf.isDown = true })
				earthquake := f.send(inAreas(textAlert("earthquake", "Drop"), "1", "2"))
				f.wantProblem(earthquake.Alert, "the AMF has not taken it")
				f.send(inAreas(textAlert("tsunami", "Climb"), "2"))
				f.amf.change(func() { f.amf.isDown = false })
				f.pass(10 * time.Minute)

				f.wantAir(node, "1", "2")
				f.wantText(f.get(1), "cell 0x10: on air\n    gNB 1 of 208/93, cell 0x11: displaced")
				f.wantProblem(f.get(2), "")
				if node.starts != 2 {
					f.t.Errorf("%d starts, want one in each cell", node.starts)
				}

				f.cancel(2)
				f.wantProblem(f.get(1), "")
				f.wantAir(node, "1", "1")
			}, change)
		})
	}
}

func TestAnETWSAlertGivesWayToAnotherCBCsAndReturns(t *testing.T) {
	inField(t, func(f *field) {
		node := f.amf.add(1, 1, 2)
		f.sendConfirmed(textAlert("earthquake", "Drop"))
		cells := []rrc.CGI{node.cells[1].Config().CGI}
		foreign := pws.WriteReplace{Key: cbs.Key{ID: cbs.Tsunami}, Broadcasts: 1, Concurrent: true}
		foreign.Area = pws.CellList(cells)
		foreign.WarningType = rrc.Some(cbs.WarningTsunami)
		check(f.t, foreign.SetText(cbs.Text{Body: "Theirs"}))
		f.amf.change(func() {
			node.all.WriteReplace(0, foreign)
			node.etws = []namf.ETWSWarning{{Caller: "other", Key: foreign.Key, Cells: cells}}
		})
		f.wantRequests(0, 10*time.Minute)
		f.wantAir(node, "1", "")
		f.wantText(f.get(1), "cell 0x11: displaced")

		f.amf.change(func() { node.etws = nil })
		f.wantAir(node, "1", "1")
	})
}

func TestAMuteNodeIsAskedGentlyAndHoldsUpNoOther(t *testing.T) {
	inField(t, func(f *field) {
		sound := f.amf.add(1, 1)
		mute := f.amf.add(2, 1)
		f.amf.change(func() { mute.isMute = true })
		for id := range uint64(300) {
			f.send(textAlert("severe", fmt.Sprint(id)))
			f.cancel(id + 1)
		}
		f.wantProblem(f.send(textAlert("severe", "Last")).Alert, "gNB 2 of 208/93: no answer")
		f.wantAir(sound, "301")
		f.wantRequests(5, time.Minute)

		f.amf.change(func() { mute.isMute = false })
		f.pass(40 * time.Second)
		f.wantAir(mute, "301")
		f.wantProblem(f.get(301), "")
	})
}

func TestAWarningThatHasMadeItsLastBroadcastIsNotStartedAnew(t *testing.T) {
	for name, change := range map[string]func(*field){"with a roster": func(*field) {}, "without": withoutRoster} {
		t.Run(name, func(t *testing.T) {
			inField(t, func(f *field) {
				node := f.amf.add(1, 1)
				f.sendConfirmed(timed(textAlert("severe", "Once"), 30*time.Minute, 30*time.Minute))
				f.amf.countOut(node)
				f.wantRequests(0, 29*time.Minute)
				f.wantProblem(f.get(1), "")
			}, change)
		})
	}
}

func TestAWarningThatOutlivesTheLargestCountIsStartedAnew(t *testing.T) {
	inField(t, func(f *field) {
		node := f.amf.add(1, 1)
		f.sendConfirmed(timed(textAlert("severe", "Long"), time.Second, 24*time.Hour))
		f.amf.countOut(node)
		f.slept.Add(int64(65535 * time.Second))
		f.pass(time.Second)
		f.wantAir(node, "1")
		f.wantRequests(0, time.Minute)
	})
}

func TestTrackingAreasAndCellsAreBothAwaitedAndACellThatFailsIsDropped(t *testing.T) {
	inField(t, func(f *field) {
		node := f.amf.add(1, 1, 2)
		result := f.sendConfirmed(inCells(inAreas(textAlert("severe", "Go"), "1"), "0x11"))
		f.wantText(result, "cell 0x10: on air\n    gNB 1 of 208/93, cell 0x11: on air")

		f.amf.resetCell(node, true)
		f.wantProblem(f.get(1), "cell 0x10 does not broadcast it")
		if shown := f.get(1).String(); strings.Contains(shown, "cell 0x10: on air") {
			f.t.Errorf("the cell that has failed is shown as on the air:\n%s", shown)
		}
		f.amf.resetCell(node, false)
		f.wantAir(node, "1", "1")
	})
}

func TestNothingIsSentWhileNothingChanges(t *testing.T) {
	inField(t, func(f *field) {
		var last *fakeNode
		for id := range uint32(10) {
			last = f.amf.add(id+1, 1)
		}
		for i := range pws.MaxConcurrent + 6 {
			f.send(textAlert("severe", fmt.Sprint(i)))
		}
		logged := f.log.String()
		f.wantRequests(10*4, 10*time.Minute) // each full cell is tried every three minutes
		if f.log.String() != logged {
			f.t.Errorf("the log has grown by:\n%s", strings.TrimPrefix(f.log.String(), logged))
		}

		// Those that were turned away take the places that become free.
		_, err := f.CancelMany(f.t.Context(), cbc.Selection{IDs: []uint64{1, 2, 3}})
		check(f.t, err)
		f.wantRequests(0, time.Second)
		if got := len(f.amf.air(last)[0]); got != pws.MaxConcurrent {
			f.t.Errorf("the cell has %d warnings, want it full", got)
		}
	})
}

func TestTheAMFBehindTheGatewayIsNamedAsTheCause(t *testing.T) {
	inField(t, func(f *field) {
		check(f.t, f.Health())
		f.amf.change(func() { f.amf.coreFault = "the AMF cannot be reached" })
		const want = "at the gateway, the AMF cannot be reached"
		f.wantProblem(f.send(textAlert("severe", "Go")).Alert, want)
		if err := f.Health(); err == nil || err.Error() != want {
			f.t.Errorf("the health is %v, want %q", err, want)
		}
	})
}

func TestWithoutARosterIndicationsAndTheRefreshReachTheNodes(t *testing.T) {
	inField(t, func(f *field) {
		first := f.amf.add(1, 1)
		f.sendConfirmed(textAlert("severe", "Go"))
		f.amf.resetCell(first, false)
		f.wantAir(first, "1")

		second := f.amf.add(2, 1)
		f.pass(time.Minute)
		f.wantAir(second, "1")

		f.amf.disconnect(second)
		f.pass(70 * time.Second)
		f.wantProblem(f.get(1), "gNB 2 of 208/93: no answer")
		f.wantProblem(f.cancel(1), "gNB 2 of 208/93: not yet stopped")
		f.amf.connect(second)
		f.pass(20 * time.Second)
		f.wantAir(second, "")
		f.wantProblem(f.get(1), "")
	}, withoutRoster)
}

func TestWithoutARosterKnownNodesAreAskedAgainAfterAnOutage(t *testing.T) {
	inField(t, func(f *field) {
		f.amf.add(1, 1)
		mute := f.amf.add(2, 2)
		f.sendConfirmed(textAlert("severe", "Go"))
		f.amf.change(func() { mute.isMute = true })
		f.wantProblem(f.cancel(1), "not yet stopped")
		f.amf.change(func() { mute.isMute = false })
		f.crash()

		f.sendConfirmed(inAreas(textAlert("severe", "Here"), "1"))
		f.wantProblem(f.get(1), "")
	}, withoutRoster)
}
