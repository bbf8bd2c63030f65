package deliverysim

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/roles/gateway"
	"github.com/nrcast/nrcast/internal/testkit/chance"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

const ocuduLabel = "gNB 9 of 208/93"

// An ocuduLab is a world with one CBC, and with OCUDU as its only node.
type ocuduLab struct {
	*world
	node *ocuduNode
}

func inOCUDULab(t *testing.T, seed uint64, configure func(*gateway.Config), scenario func(ocuduLab)) {
	synctest.Test(t, func(t *testing.T) {
		l := layout{amf: ourGateway, cbcs: 1, latency: 20 * time.Millisecond, configureGateway: configure}
		w := newWorld(t, chance.New(seed, 0), l)
		scenario(ocuduLab{world: w, node: newOCUDUNode(w)})
		if t.Failed() {
			t.Log(w.transcript)
		}
	})
}

func everywhere(alertType, text string) alert.Request {
	return alert.Request{Options: alert.Options{Type: alertType, Everywhere: true}, Text: text}
}

func (l ocuduLab) send(request alert.Request) cbc.Result {
	l.tb.Helper()
	result, err := l.cbcs[0].client().Send(context.Background(), request)
	l.must(err)
	l.transcript.printf("sent: %s", result)
	return result
}

func (l ocuduLab) cancel(id uint64) *cbc.Alert {
	l.tb.Helper()
	cancelled, err := l.cbcs[0].client().Cancel(context.Background(), id)
	l.must(err)
	l.transcript.printf("cancelled: %s", &cancelled)
	return &cancelled
}

func (l ocuduLab) want(holds bool, what string) {
	l.tb.Helper()
	if !holds {
		l.tb.Errorf("want that %s", what)
	}
}

func (l ocuduLab) wantText(shown fmt.Stringer, text string) {
	l.tb.Helper()
	l.want(strings.Contains(shown.String(), text), fmt.Sprintf("%q is in:\n%s", text, shown))
}

func statusAtOCUDU(a *cbc.Alert) cbc.NodeStatus { return a.Warnings[0].Nodes[ocuduLabel] }

func TestOCUDUAcceptsAnAlertAndACancelEndsIt(t *testing.T) {
	inOCUDULab(t, 0, nil, func(l ocuduLab) {
		result := l.send(everywhere("severe", "Go"))
		l.wantText(result, ocuduLabel+": accepted, cells not reported")
		l.wantText(result, "It drops coordinates, and takes a list of tracking areas for all its cells")
		l.want(!result.Complete() && !result.HasProblems(), "it is neither a success nor a failure")

		time.Sleep(61 * time.Second)
		l.want(len(l.node.turnsOf("Go")) == 7, "it is broadcast once in each period")
		began := time.Now()
		cancelled := l.cancel(result.Alert.ID)
		stopped := time.Now()
		l.want(cancelled.Problems == nil && statusAtOCUDU(cancelled).State == cbc.Stopped, "it has stopped")
		l.want(stopped.Sub(began) < alert.DefaultPeriod, "that takes less than a period")
		time.Sleep(time.Minute)
		l.want(!l.node.broadcastsAfter("Go", stopped), "it is off the air when the cancel returns")
	})
}

func TestACancelAtOCUDUSaysWhenALongBroadcastWillBeOver(t *testing.T) {
	slowCells := func(c *gateway.Config) { c.OCUDU.SIPeriod = 5120 * time.Millisecond }
	inOCUDULab(t, 0, slowCells, func(l ocuduLab) {
		result := l.send(everywhere("severe", strings.Repeat("long ", 250)))
		cancelled := l.cancel(result.Alert.ID)
		until := statusAtOCUDU(cancelled).Until
		l.wantText(cancelled, "not yet stopped: it takes no cancel, and its last broadcast will be over at "+
			until.Format(time.RFC3339))
		l.want(time.Until(until).Round(5*time.Second) == 50*time.Second, "it allows for eight segments")
		time.Sleep(time.Until(until))
		l.want(l.cancel(result.Alert.ID).Problems == nil, "it has stopped by then")
	})
}

func TestASlowOCUDUIsGivenItsTime(t *testing.T) {
	for _, restarts := range []bool{false, true} {
		inOCUDULab(t, 0, func(c *gateway.Config) { c.OCUDU.TimeScaling = 20 }, func(l ocuduLab) {
			l.node.timeScaling = 20
			text := strings.Repeat("long.", 270)
			id := l.send(everywhere("severe", text)).Alert.ID
			time.Sleep(10 * time.Minute)
			isCutShort := func(t turn) bool { return t.isCutShort }
			l.want(!slices.ContainsFunc(l.node.allTurns(), isCutShort), "none is cut short")
			if restarts { // the CBC then has only its store to go by
				l.cbcs[0].crash()
				l.gateway.crash()
				l.cbcs[0].start()
			}

			status := statusAtOCUDU(l.cancel(id))
			l.want(status.State == cbc.Stopping && !l.node.broadcastsAfter(text, status.Until), "it gives a true time")
			time.Sleep(time.Until(status.Until) + time.Second)
			l.wantText(l.cancel(id), "stopped goes by the clock")
		})
	}
}

func TestARestartedCBCAllowsForTheBroadcastThatItAskedOCUDUForBefore(t *testing.T) {
	inOCUDULab(t, 0, nil, func(l ocuduLab) {
		result := l.send(everywhere("severe", "Go"))
		l.cbcs[0].crash()
		l.gateway.crash()
		l.cbcs[0].start()
		status := statusAtOCUDU(l.cancel(result.Alert.ID))
		l.want(status.State == cbc.Stopping && !l.node.broadcastsAfter("Go", status.Until), "it gives a true time")
		time.Sleep(time.Until(status.Until) + time.Second)
		l.want(l.cancel(result.Alert.ID).Problems == nil, "it stops though the node is out of reach")
	})
}

func TestNothingLeavesOCUDUBroadcasting(t *testing.T) {
	for name, end := range map[string]func(ocuduLab){
		"the expiry":             func(ocuduLab) { time.Sleep(time.Minute) },
		"a crash of the CBC":     func(l ocuduLab) { l.cbcs[0].crash() },
		"a crash of the gateway": func(l ocuduLab) { l.gateway.crash() },
	} {
		t.Run(name, func(t *testing.T) {
			inOCUDULab(t, 0, nil, func(l ocuduLab) {
				request := everywhere("severe", "Go")
				request.DurationSeconds = 60
				l.send(request)
				end(l)
				limit := time.Now().Add(alert.DefaultPeriod)
				time.Sleep(2 * time.Minute)
				l.want(l.node.turnsOf("Go") != nil && !l.node.broadcastsAfter("Go", limit), "it ends within a period")
			})
		})
	}
}

func TestAlertsTakeFairTurnsAtOCUDU(t *testing.T) {
	inOCUDULab(t, 0, nil, func(l ocuduLab) {
		texts := []string{"one", strings.Repeat("two.", 300), "three", "quake", "wave"}
		for i, alertType := range []string{"severe", "extreme", "amber", "earthquake", "tsunami"} {
			request := everywhere(alertType, texts[i])
			request.PeriodSeconds = 1
			began := time.Now()
			l.want(statusAtOCUDU(l.send(request).Alert).State == cbc.Accepted, "send waits for the first turn")
			l.want(i < 3 || time.Since(began) < time.Second, "a new ETWS warning waits for no other")
		}

		settled := time.Now()
		time.Sleep(5 * time.Minute)
		var counts []int
		for _, text := range texts {
			turns := slices.DeleteFunc(l.node.turnsOf(text), func(t turn) bool { return t.began.Before(settled) })
			l.want(!slices.ContainsFunc(turns, func(t turn) bool { return t.isCutShort }), "no broadcast is cut short")
			counts = append(counts, len(turns))
		}
		for _, rivals := range [][]int{counts[:3], counts[3:]} {
			isFair := slices.Min(rivals) >= 15 && slices.Max(rivals)-slices.Min(rivals) <= 1
			l.want(isFair, fmt.Sprint("the turns are fair: ", rivals))
		}
	})
}

func TestAnAlertDoesNotSilentlyReachFurtherThroughOCUDU(t *testing.T) {
	fence := []string{"24.78,120.99,5km"}
	ownCell := pws.CellList{{PLMN: rrc.PLMN{MCC: "208", MNC: "93"}, Cell: 0x91}}
	for name, test := range map[string]struct {
		places    alert.Places
		widening  string
		elsewhere bool
		area      pws.Area
	}{
		"a fence":              {places: alert.Places{Circles: fence}, widening: "drops the coordinates"},
		"one of its two areas": {places: alert.Places{TAIs: []string{"1"}}, widening: "takes the area list"},
		"both of its areas":    {places: alert.Places{TAIs: []string{"1", "2"}}},
		"one of its cells":     {places: alert.Places{Cells: []string{"0x91"}}, area: ownCell},
		"another area":         {places: alert.Places{TAIs: []string{"3"}}, elsewhere: true},
		"another node's cell":  {places: alert.Places{Cells: []string{"0x10"}, Circles: fence}, elsewhere: true},
	} {
		for _, isAllowed := range []bool{false, true} {
			t.Run(fmt.Sprintf("%s, allowed=%t", name, isAllowed), func(t *testing.T) {
				inOCUDULab(t, 0, func(c *gateway.Config) { c.OCUDU.AllowWider = isAllowed }, func(l ocuduLab) {
					request := everywhere("severe", "Go")
					request.Places = test.places
					if test.places.Circles != nil {
						request.RecheckSeconds = rrc.Some(10)
					}
					result := l.send(request)
					time.Sleep(35 * time.Second)
					turns := l.node.allTurns()

					switch {
					case test.elsewhere:
						l.want(turns == nil && len(result.Alert.Warnings[0].Nodes) == 0, "the node is left out")
					case test.widening != "" && !isAllowed:
						l.wantText(result, "held back: it "+test.widening)
						l.wantText(result, "set gateway.ocudu.allowWider")
						l.want(turns == nil && result.HasProblems(), "it is held back with a problem")
						l.want(l.cancel(result.Alert.ID).Problems == nil, "there is nothing to stop")
					default:
						l.want(len(turns) == 4 && !result.HasProblems(), "it is sent, and no trigger is")
						l.want(fmt.Sprint(turns[0].Area) == fmt.Sprint(test.area), "only cells are listed")
						isNoted := strings.Contains(result.String(), "through "+ocuduLabel+": it "+test.widening)
						l.want(isNoted == (test.widening != ""), "a note says so if it reaches further")
					}
				})
			})
		}
	}
}

func TestACountFromBeforeOCUDUWasRecognisedIsNotTakenForStopped(t *testing.T) {
	var patterns []string
	inOCUDULab(t, 0, func(c *gateway.Config) { c.OCUDUNodes = patterns }, func(l ocuduLab) {
		request := everywhere("severe", "Go")
		request.Circles = []string{"24.78,120.99,5km"}
		result := l.send(request)
		l.wantText(result, "on the air nowhere")

		patterns = []string{"9"}
		l.gateway.crash()
		l.gateway.start()
		time.Sleep(time.Minute)
		l.want(statusAtOCUDU(l.cancel(result.Alert.ID)).State == cbc.Stopping, "it is not yet stopped")
	})
}

// Whatever goes wrong, no alert is on the air after the time that its cancel has given, and the live ones come back.
func TestWhatTheCBCSaysOfOCUDUIsTrue(t *testing.T) {
	for seed := range seedCount(t) {
		t.Run(fmt.Sprintf("seed=%d", seed), func(t *testing.T) {
			t.Parallel()
			inOCUDULab(t, seed, nil, walkWithOCUDU)
		})
	}
}

func walkWithOCUDU(l ocuduLab) {
	var live []*cbc.Alert
	overAt := make(map[string]time.Time)
	for step := range stormySteps {
		switch choice := l.dice.IntN(3); {
		case choice == 0:
			l.troubleOCUDU()
		case choice == 1 && len(live) > 0:
			cancelled := l.cancel(live[0].ID)
			live = live[1:]
			overAt[cancelled.Warnings[0].Text] = time.Now()
			if cancelled.Problems != nil {
				overAt[cancelled.Warnings[0].Text] = statusAtOCUDU(cancelled).Until
			}
		default:
			text := fmt.Sprint(step, strings.Repeat(".", chance.OneOf(l.dice, 1, 200, 1300)))
			request := everywhere(chance.OneOf(l.dice, "severe", "amber", "earthquake"), text)
			request.PeriodSeconds = chance.OneOf(l.dice, 1, 10, 30)
			result := l.send(request)
			l.want(statusAtOCUDU(result.Alert).State != cbc.Accepted || l.node.turnsOf(text) != nil, "it is accepted")
			live = append(live, result.Alert)
		}
		l.pause()
	}

	l.node.losesAnswers.Store(false)
	time.Sleep(recovery)
	recovered := time.Now()
	time.Sleep(4 * time.Minute)
	for text, at := range overAt {
		l.want(!l.node.broadcastsAfter(text, at), fmt.Sprintf("%.5q is off the air at %v", text, at))
	}
	open, err := l.cbcs[0].client().List(context.Background(), stormySteps, true)
	l.must(err)
	l.want(len(open) == len(live), "only the live alerts are open")
	for _, a := range open {
		isBack := statusAtOCUDU(a).State == cbc.Accepted && l.node.broadcastsAfter(a.Warnings[0].Text, recovered)
		l.want(isBack, fmt.Sprintf("this is broadcast: %s", a))
	}
}

func (l ocuduLab) troubleOCUDU() {
	switch fault := chance.OneOf(l.dice, "CBC", "gateway", "association", "answers"); fault {
	case "CBC":
		l.cbcs[0].crash()
		l.cbcs[0].start()
	case "gateway":
		l.gateway.crash()
		l.gateway.start()
	case "association":
		l.node.stop()
		l.node.start()
	default:
		l.node.losesAnswers.Store(!l.node.losesAnswers.Load())
	}
}
