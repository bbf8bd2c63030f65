package cbc_test

import (
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// inAnHour returns the times of an <info> that is on the air from then for an hour.
func inAnHour() string { return between(time.Hour, 2*time.Hour) }

// forADay returns the times of an <info> that is on the air at once.
func forADay() string { return between(0, 24*time.Hour) }

func TestAScheduledUpdateTakesOverAtItsTime(t *testing.T) {
	waits := map[string]func(f *field){
		"running":          func(f *field) { f.pass(time.Minute) },
		"after a restart":  func(f *field) { f.crash(); f.pass(time.Minute) },
		"down at the time": func(f *field) { f.stop(); f.pass(2 * time.Minute); f.start() },
		"suspended":        func(f *field) { f.slept.Add(int64(10 * time.Minute)); f.pass(time.Second) },
		"with a full disk": func(f *field) { f.isDiskFull.Store(true); f.pass(time.Minute) },
	}
	for name, wait := range waits {
		t.Run(name, func(t *testing.T) {
			inField(t, func(f *field) {
				node := f.amf.add(1, 1)
				f.sendConfirmed(alertOf("1", forADay()))
				result := f.sendConfirmed(updateOf("1", "2", inAnHour()))
				f.wantText(result, "alert 2: scheduled")
				f.wantText(result, "replaces alert 1 then")
				f.wantRequests(0, 59*time.Minute)
				f.wantAir(node, "1")

				wait(f)
				f.wantAir(node, "2")
				f.crash()
				f.wantStates("replaced live")
				f.wantAir(node, "2")
				f.wantProblem(f.get(2), "")
				if key := f.get(2).Warnings[0].Key; key != result.Alert.Warnings[0].Key || node.starts != 2 {
					f.t.Errorf("it goes out as %s, and there were %d starts, want 2", key, node.starts)
				}

				f.pass(time.Hour)
				f.wantStates("replaced expired")
				f.wantAir(node, "")
			})
		})
	}
}

func TestAScheduledAlertNamesOnlyThoseThatItsStartEnds(t *testing.T) {
	inField(t, func(f *field) {
		away := f.amf.add(1, 1)
		f.sendConfirmed(alertOf("stopping", forADay()))
		f.sendConfirmed(alertOf("over by then", between(0, time.Minute)))
		f.sendConfirmed(alertOf("cancelled later", forADay()))
		f.sendConfirmed(alertOf("live", forADay()))
		f.amf.disconnect(away)
		f.cancel(1)

		const before = "not on the air before\n"
		scheduled := f.send(replacing(alertOf("5", inAnHour()))).Alert
		f.wantText(scheduled, before+"  replaces alert 3 then\n  replaces alert 4 then\n")
		f.cancel(3)
		f.wantText(f.get(5), before+"  replaces alert 4 then\n")
	})
}

func TestWhatBecomesOfAScheduledUpdate(t *testing.T) {
	tests := map[string]struct {
		act                  func(f *field)
		states               string
		air, at1h, afterward string
	}{
		"the operator cancels it": {
			act:    func(f *field) { f.wantText(f.cancel(2), "never started") },
			states: "live cancelled", air: "1", at1h: "1", afterward: "1",
		},
		"the sender cancels it": {
			act:    func(f *field) { f.sendConfirmed(cancelOf("2")) },
			states: "cancelled cancelled",
		},
		"it is brought forward": {
			act:    func(f *field) { f.sendConfirmed(updateOf("2", "3", forADay())) },
			states: "replaced replaced live", air: "3", at1h: "3", afterward: "3",
		},
		"it is put off": {
			act:    func(f *field) { f.sendConfirmed(updateOf("2", "3", between(2*time.Hour, 3*time.Hour))) },
			states: "live replaced scheduled", air: "1", at1h: "1", afterward: "3",
		},
		"a text replaces all": {
			act:    func(f *field) { f.sendConfirmed(replacing(textAlert("severe", "Only"))) },
			states: "replaced replaced live", air: "3",
		},
		"a blocked Update follows": {
			act:    func(f *field) { f.sendConfirmed(updateOf("2", "3", blocked)) },
			states: "live scheduled", air: "1", at1h: "2",
		},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			inField(t, func(f *field) {
				node := f.amf.add(1, 1)
				f.sendConfirmed(alertOf("1", forADay()))
				f.sendConfirmed(updateOf("1", "2", inAnHour()))
				test.act(f)
				f.crash()
				f.wantStates(test.states)
				for _, air := range []string{test.air, test.at1h, test.afterward} {
					f.wantAir(node, air)
					f.pass(time.Hour)
				}
			})
		})
	}
}

func TestAScheduledReplaceEndsOnlyWhatWasThereBeforeIt(t *testing.T) {
	inField(t, func(f *field) {
		node := f.amf.add(1, 1)
		f.sendConfirmed(alertOf("1", forADay()))
		f.sendConfirmed(replacing(alertOf("2", inAnHour())))
		f.sendConfirmed(alertOf("3", forADay()))
		f.wantAir(node, "1 3")
		f.pass(time.Hour)
		f.wantAir(node, "2 3")
	})
}

func TestAnAlertWhoseTimePassesInASuspendNeverGoesOut(t *testing.T) {
	inField(t, func(f *field) {
		f.amf.add(1, 1)
		f.sendConfirmed(alertOf("1", inAnHour()))
		f.slept.Add(int64(3 * time.Hour))
		f.wantRequests(0, time.Minute)
		f.wantStates("expired")
		if open := f.openCount(); open != 0 {
			f.t.Errorf("%d alerts are still open", open)
		}
	})
}

func TestAStartThatIsNotStoredIsStillCancelled(t *testing.T) {
	inField(t, func(f *field) {
		node := f.amf.add(1, 1)
		f.sendConfirmed(alertOf("1", inAnHour()))
		f.isDiskFull.Store(true)
		f.pass(time.Hour)
		f.wantAir(node, "1")

		f.amf.disconnect(node)
		f.crash()
		f.wantProblem(f.cancel(1), "not yet stopped")
		f.amf.connect(node)
		f.wantAir(node, "")
	})
}

func TestAScheduledETWSAlertRanksByItsStart(t *testing.T) {
	inField(t, func(f *field) {
		node := f.amf.add(1, 1)
		f.sendConfirmed(ofType("tsunami", alertOf("1", inAnHour())))
		f.sendConfirmed(ofType("earthquake", alertOf("2", forADay())))
		f.wantAir(node, "2")
		f.pass(time.Hour)
		f.wantAir(node, "1")
		f.crash()
		f.wantAir(node, "1")

		f.pass(time.Minute)
		f.sendConfirmed(timed(textAlert("earthquake", "Newer"), time.Second, time.Minute))
		f.crash()
		f.wantAir(node, "3")
		f.pass(time.Hour)
		f.wantAir(node, "2")
	})
}

func TestAScheduledETWSAlertIsNewerThanAnotherCBCsOfTheMeantime(t *testing.T) {
	inField(t, func(f *field) {
		node := f.amf.add(1, 1)
		f.sendConfirmed(ofType("tsunami", alertOf("1", inAnHour())))
		f.sendConfirmed(alertOf("2", forADay()))
		cells := []rrc.CGI{node.cells[0].Config().CGI}
		f.amf.change(func() {
			node.etws = []namf.ETWSWarning{{Caller: "other", Key: cbs.Key{ID: cbs.Earthquake}, Cells: cells}}
		})
		f.pass(time.Hour)
		f.wantAir(node, "1 2")
	})
}

func TestRechecksCountFromTheStart(t *testing.T) {
	inField(t, func(f *field) {
		node := f.amf.add(1, 1)
		request := alertOf("1", inAnHour()+circle)
		request.RecheckSeconds = rrc.Some(60)
		f.sendConfirmed(request)
		for _, step := range []struct {
			wait     time.Duration
			triggers int
		}{{time.Hour + 50*time.Second, 0}, {20 * time.Second, 1}} {
			if triggers := f.triggersIn(step.wait, node); len(triggers) != step.triggers {
				f.t.Errorf("%d triggers, want %d", len(triggers), step.triggers)
			}
		}
	})
}

func TestEachInfoStartsAtItsOwnTime(t *testing.T) {
	// In a cell, the later ETWS text takes the place of the earlier.
	for alertType, together := range map[string]int{"extreme": 2, "tsunami": 1} {
		t.Run(alertType, func(t *testing.T) {
			inField(t, func(f *field) {
				node := f.amf.add(1, 1)
				a := f.sendConfirmed(ofType(alertType, alertOf("1", inAnHour(), forADay()))).Alert
				f.wantStates("live")
				f.wantText(a, "every 10 s from")
				f.crash()
				f.wantProblem(f.get(1), "")
				f.wantWarnings(node, 1, a.Warnings[1].Key)
				f.pass(time.Hour)
				f.wantWarnings(node, together, a.Warnings[0].Key)
				f.pass(time.Hour)
				f.wantWarnings(node, 1, a.Warnings[1].Key)
			})
		})
	}
}

// wantWarnings wants the first cell of a node to broadcast so many warnings, and one of them to have the key.
func (f *field) wantWarnings(n *fakeNode, count int, key cbs.Key) {
	f.t.Helper()
	keys := make(map[cbs.Key]bool)
	for _, onAir := range f.amf.air(n)[0] {
		keys[onAir] = true
	}
	if len(keys) != count || !keys[key] {
		f.t.Errorf("the cell broadcasts %v, want %d with %s", keys, count, key)
	}
}
