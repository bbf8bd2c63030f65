package cbc_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A sentTrigger is a geo-fencing trigger that a node has been asked for.
type sentTrigger struct {
	key   cbs.Key
	named []cbs.Key
}

// noteTrigger takes a repeated request for the same trigger.
func (n *fakeNode) noteTrigger(request pws.WriteReplace) {
	isRepeat := len(n.triggers) > 0 && n.triggers[len(n.triggers)-1].key == request.Key
	if request.ID == cbs.GeoFencingTrigger && !isRepeat {
		content, _ := cbs.DecodeTrigger(request.Contents) // a broken one names nothing
		n.triggers = append(n.triggers, sentTrigger{key: request.Key, named: content.Warnings})
	}
}

// triggersIn returns those that a node is asked for in the time to come.
func (f *field) triggersIn(d time.Duration, n *fakeNode) []sentTrigger {
	var triggers []sentTrigger
	f.amf.change(func() { n.triggers = nil })
	f.pass(d)
	f.amf.change(func() { triggers = n.triggers })
	return triggers
}

func (f *field) wantTriggers(count int, in time.Duration, n *fakeNode, named ...cbs.Key) {
	f.t.Helper()
	got := f.triggersIn(in, n)
	namesOthers := func(t sentTrigger) bool { return !slices.Equal(t.named, named) }
	if len(got) != count || slices.ContainsFunc(got, namesOthers) {
		f.t.Errorf("the triggers in %v are %v, want %d for %v", in, got, count, named)
	}
}

func fenced(text string, recheck time.Duration, tais ...string) alert.Request {
	request := inAreas(textAlert("severe", text), tais...)
	request.Circles = []string{"1,2,3km"}
	request.RecheckSeconds = rrc.Some(int(recheck.Seconds()))
	return request
}

func (f *field) keyOf(id uint64) cbs.Key { return f.get(id).Warnings[0].Key }

func TestTriggersGoWhereTheAlertGoesAndEndWithIt(t *testing.T) {
	ends := map[string]func(f *field){
		"cancel":  func(f *field) { f.wantProblem(f.cancel(1), "") },
		"replace": func(f *field) { f.sendConfirmed(replacing(inAreas(textAlert("severe", "Other"), "2"))) },
		"expiry":  func(f *field) { f.pass(time.Until(f.get(1).Warnings[0].Expires)) },
	}
	for name, end := range ends {
		for _, hasRoster := range []bool{true, false} {
			t.Run(fmt.Sprintf("%s, roster %t", name, hasRoster), func(t *testing.T) {
				inField(t, func(f *field) {
					inside := f.amf.add(1, 1, 2)
					f.sendConfirmed(timed(fenced("Go", time.Minute, "1"), 10*time.Second, 10*time.Minute))
					f.wantTriggers(3, 190*time.Second, inside, f.keyOf(1))
					if air := f.amf.air(inside); len(air[0]) != 2 || len(air[1]) != 0 {
						f.t.Errorf("the air is %v, want the alert and one trigger in the first cell", air)
					}
					f.wantText(f.get(1), "recheck every 60 s; trigger 4400/")

					end(f)
					if air := f.amf.air(inside); air[0] != nil {
						f.t.Errorf("after the end, the air is %v", air)
					}
					f.wantTriggers(0, time.Hour, inside)
					f.wantRequests(0, time.Hour)
				}, func(f *field) { f.amf.hasRoster = hasRoster })
			})
		}
	}
}

func TestATriggerNamesEveryLanguage(t *testing.T) {
	const info = `<info><language>%s</language><headline>%s</headline>
		<area><circle>1,2 3</circle></area></info>`
	document := `<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2"><identifier>1</identifier><sender>lab</sender>
		<sent>2000-01-01T00:00:00Z</sent><status>Actual</status><msgType>Alert</msgType>` +
		fmt.Sprintf(info, "en", "Go") + fmt.Sprintf(info, "de", "Geh") + `</alert>`
	inField(t, func(f *field) {
		n := f.amf.add(1, 1)
		request := alert.Request{Options: alert.Options{Type: "severe"}, CAP: []byte(document)}
		warnings := f.sendConfirmed(request).Alert.Warnings
		f.wantTriggers(2, 130*time.Second, n, warnings[0].Key, warnings[1].Key)
	}, func(f *field) { f.config.Network.Recheck = time.Minute })
}

func TestWithoutARecheckNothingMoreIsSent(t *testing.T) {
	inField(t, func(f *field) {
		f.amf.add(1, 1)
		f.sendConfirmed(fenced("Turned off", 0))
		f.sendConfirmed(textAlert("severe", "No shapes"))
		f.wantRequests(0, 30*time.Minute)
	}, func(f *field) { f.config.Network.Recheck = time.Minute })
}

func TestAlertsOfOneAreaShareATrigger(t *testing.T) {
	inField(t, func(f *field) {
		n := f.amf.add(1, 1)
		f.sendConfirmed(fenced("First", time.Minute))
		f.pass(90 * time.Second)
		f.sendConfirmed(fenced("Second", time.Minute))
		f.wantTriggers(2, 2*time.Minute, n, f.keyOf(1), f.keyOf(2))
		f.cancel(1)
		f.pass(10 * time.Second)
		f.wantTriggers(2, 2*time.Minute, n, f.keyOf(2))

		for i := range 2 * cbs.MaxTriggerKeys {
			f.sendConfirmed(fenced(fmt.Sprint(i), time.Minute))
		}
		f.pass(2 * time.Minute)
		named := make(map[cbs.Key]bool)
		triggers := f.triggersIn(time.Minute, n)
		for _, trigger := range triggers {
			for _, key := range trigger.named {
				named[key] = true
			}
		}
		if len(triggers) != 3 || len(named) != 41 {
			f.t.Errorf("%d triggers name %d warnings, want 3 and 41", len(triggers), len(named))
		}
	})
}

func TestTriggersGoOnAfterARestart(t *testing.T) {
	inField(t, func(f *field) {
		n := f.amf.add(1, 1)
		f.sendConfirmed(fenced("Go", time.Minute))
		before := f.triggersIn(61*time.Second, n)
		f.crash()
		after := f.triggersIn(10*time.Second, n)
		if len(before) != 1 || len(after) != 1 || before[0].key == after[0].key {
			f.t.Fatalf("the triggers are %v, and after a restart of the CBC %v", before, after)
		}

		f.amf.resetCell(n, false)
		if air := f.amf.air(n)[0]; !slices.Equal(air, []cbs.Key{f.keyOf(1), after[0].key}) {
			f.t.Errorf("after a restart of the cell, the air is %v", air)
		}
		f.isDiskFull.Store(true)
		f.wantTriggers(2, 2*time.Minute, n, f.keyOf(1))
		f.slept.Store(int64(-time.Hour))
		f.wantTriggers(2, 70*time.Second, n, f.keyOf(1))
	})
}

func TestNoSerialNumberComesTwiceInADayAndNothingPilesUp(t *testing.T) {
	inField(t, func(f *field) {
		n := f.amf.add(1, 1)
		f.sendConfirmed(timed(fenced("Go", alert.MinRecheck), time.Minute, alert.MaxDuration))
		stored, err := os.ReadFile(f.config.Store)
		check(f.t, err)

		const span = 24*time.Hour + 2*alert.MaxRecheck
		triggers := f.triggersIn(span, n)
		keys := make(map[cbs.Key]bool)
		for _, trigger := range triggers {
			keys[trigger.key] = true
		}
		if want := int(span/alert.MinRecheck) - 1; len(triggers) < want || len(keys) != len(triggers) {
			f.t.Errorf("%d triggers have %d serial numbers, want %d of each", len(triggers), len(keys), want)
		}
		if air := f.amf.air(n)[0]; len(air) != 2 {
			f.t.Errorf("the air is %v", air)
		}
		if now, err := os.ReadFile(f.config.Store); err != nil || !slices.Equal(now, stored) {
			f.t.Errorf("the store has been written (%v)", err)
		}
	})
}

func TestATriggerThatFailsIsTold(t *testing.T) {
	const failed = "its trigger has failed at gNB 1 of 208/93: "
	t.Run("no answer", func(t *testing.T) {
		inField(t, func(f *field) {
			n := f.amf.add(1, 1)
			f.sendConfirmed(fenced("Go", time.Minute))
			f.amf.change(func() { n.isMute = true })
			f.pass(65 * time.Second)
			for range 130 {
				f.wantProblem(f.get(1), failed+"no answer")
				f.pass(time.Second)
			}
			if logged := strings.Count(f.log.String(), failed); logged != 1 {
				f.t.Errorf("it is logged %d times", logged)
			}
		})
	})
	t.Run("never broadcast", func(t *testing.T) {
		inField(t, func(f *field) {
			n := f.amf.add(1, 1)
			f.sendConfirmed(fenced("Go", time.Minute))
			f.pass(130 * time.Second)
			f.wantProblem(f.get(1), failed+"a cell has not broadcast it")
			f.amf.countOut(n)
			f.pass(time.Minute)
			f.wantProblem(f.get(1), "")
		})
	})
	t.Run("a full cell", func(t *testing.T) {
		inField(t, func(f *field) {
			f.amf.add(1, 1)
			for i := range pws.MaxConcurrent {
				f.sendConfirmed(fenced(fmt.Sprint(i), time.Minute))
			}
			f.pass(100 * time.Second)
			f.wantProblem(f.get(1), "has turned it away")
		})
	})
	t.Run("too many areas", func(t *testing.T) {
		inField(t, func(f *field) {
			n := f.amf.add(1, 1, 2, 3, 4, 5)
			for tac := range 5 {
				f.sendConfirmed(fenced("Go", alert.MinRecheck, fmt.Sprint(tac+1)))
			}
			f.pass(time.Minute)
			f.wantProblem(f.get(1), "its triggers are late")
			served := make(map[cbs.Key]bool)
			for _, trigger := range f.triggersIn(31*time.Second, n) {
				served[trigger.named[0]] = true
			}
			if len(served) != 5 {
				f.t.Errorf("only %v have had their turn", served)
			}
		})
	})
}

func TestTriggersLeaveTheLastPlaceInACellToAnAlert(t *testing.T) {
	inField(t, func(f *field) {
		f.amf.add(1, 1)
		f.sendConfirmed(fenced("Go", time.Minute))
		for i := range pws.MaxConcurrent - 2 {
			f.sendConfirmed(textAlert("severe", fmt.Sprint(i)))
		}
		f.pass(70 * time.Second)
		last := f.send(textAlert("severe", "Last")).Alert
		f.pass(time.Minute)
		f.wantProblem(f.get(last.ID), "")
	})
}

func TestATriggerAvoidsTheSerialNumberOfAnotherCBC(t *testing.T) {
	inField(t, func(f *field) {
		n := f.amf.add(1, 1)
		f.sendConfirmed(fenced("Go", time.Minute))
		first := f.triggersIn(61*time.Second, n)[0].key
		for i := range alert.SerialCount {
			if alert.SerialNumber(first.ID, i) == first.Serial {
				aMinuteLater := cbs.Key{ID: first.ID, Serial: alert.SerialNumber(first.ID, i+10)}
				f.amf.change(func() { f.amf.takenKey = aMinuteLater })
			}
		}
		f.wantTriggers(0, 62*time.Second, n)
		f.wantTriggers(1, 6*time.Second, n, f.keyOf(1))
	})
}
