package deliverysim

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/sim/scenario"
	"github.com/nrcast/nrcast/internal/testkit/chance"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// An act is a command of a story, as a step of a scenario and as a call of the CBC.
type act struct {
	at     time.Duration
	step   string
	send   alert.Request
	cancel uint64
}

const storyLasts = 150 * time.Second

func story() []act {
	tsunami := everywhere("tsunami", "Go uphill")
	quake := alert.Request{Options: alert.Options{Type: "earthquake"}, Text: "Take cover"}
	quake.Cells = []string{"0x11"}
	flood := everywhere("severe", "Flood")
	flood.Circles = []string{fence}
	flood.RecheckSeconds = rrc.Some(20)
	fire := everywhere("extreme", "Fire")
	fire.Replace = true
	fire.DurationSeconds = 25

	const floodKeys = "type: severe, text: Flood, circle: '" + fence + "', recheck: 20s"
	return []act{
		{at: 5 * time.Second, step: "send: {name: a, type: tsunami, text: Go uphill, everywhere: true}", send: tsunami},
		{at: 15 * time.Second, step: "send: {name: b, type: earthquake, text: Take cover, cell: 0x11}", send: quake},
		{at: 30 * time.Second, step: "cancel: b", cancel: 2},
		{at: 40 * time.Second, step: "send: {name: c, " + floodKeys + "}", send: flood},
		{at: 50 * time.Second, step: "send: {name: again, " + floodKeys + "}", send: flood},
		{
			at:   110 * time.Second,
			step: "send: {name: d, type: extreme, text: Fire, everywhere: true, replace: true, for: 25s}", send: fire,
		},
	}
}

// A change is a start or an end of a warning in one SIB of one cell.
type change struct {
	what string
	at   time.Duration
}

// triggerSerial is left out of a change, as each served CBC has its own.
var triggerSerial = regexp.MustCompile(`4400/\w+`)

func changeOf(cell, key, sib string, isStart bool, at time.Duration) change {
	key = triggerSerial.ReplaceAllString(key, "trigger")
	return change{what: fmt.Sprintf("%s: %s in %s, start: %t", cell, key, sib, isStart), at: at}
}

func TestAScenarioHasTheAirOfAServedLab(t *testing.T) {
	var served []change
	synctest.Test(t, func(t *testing.T) { served = serveStory(t) })
	simulated := simulateStory(t)
	for _, changes := range [][]change{served, simulated} {
		slices.SortStableFunc(changes, func(a, b change) int { return strings.Compare(a.what, b.what) })
	}

	// A served CBC looks once a second whether a trigger is due, and each period counts from the trigger before.
	const tolerance = time.Second
	isSame := func(a, b change) bool { return a.what == b.what && (a.at-b.at).Abs() <= tolerance }
	if len(served) == 0 || !slices.EqualFunc(served, simulated, isSame) {
		t.Errorf("served:\n%v\nsimulated:\n%v", served, simulated)
	}
}

func serveStory(t *testing.T) (changes []change) {
	config := nodeConfig(1, rrc.NR)
	addCell(&config, 1)
	addCell(&config, 1)
	began := time.Now()
	nodes := []plugin.Config{config}
	w := newWorld(t, chance.New(0, 0), layout{amf: ourGateway, cbcs: 1, nodes: nodes, latency: time.Millisecond})
	for _, a := range story() {
		time.Sleep(a.at - time.Since(began))
		var err error
		if a.cancel != 0 {
			_, err = w.cbcs[0].client().Cancel(context.Background(), a.cancel)
		} else {
			_, err = w.cbcs[0].client().Send(context.Background(), a.send)
		}
		w.must(err)
	}
	time.Sleep(storyLasts - time.Since(began))

	for _, c := range w.cells() {
		name := "cell " + c.cgi.Cell.String()
		for _, b := range c.history() {
			changes = append(changes, changeOf(name, b.key.String(), b.sib.String(), true, b.began.Sub(began)))
			if !b.running() {
				changes = append(changes, changeOf(name, b.key.String(), b.sib.String(), false, b.ended.Sub(began)))
			}
		}
	}
	return changes
}

func simulateStory(t *testing.T) (changes []change) {
	file := fmt.Sprintf("duration: %s\ngnb: {cells: [{nci: 0x10}, {nci: 0x11}]}\nphones: []\nsteps:\n", storyLasts)
	for _, a := range story() {
		file += fmt.Sprintf("  - {at: %s, %s}\n", a.at, a.step)
	}
	s, err := scenario.Parse("story.yaml", []byte(file))
	if err != nil {
		t.Fatal(err)
	}

	cellEvent := regexp.MustCompile(`^(\S+) (\w+) in (SIB\d)`)
	onEntry := func(e scenario.Entry) {
		if parts := cellEvent.FindStringSubmatch(e.What); parts != nil {
			at := time.Duration(e.Seconds * float64(time.Second))
			changes = append(changes, changeOf(e.Who, parts[1], parts[3], parts[2] == "started", at))
		}
	}
	if _, err := s.Run(t.Context(), scenario.Options{OnEntry: onEntry}); err != nil {
		t.Fatal(err)
	}
	return changes
}
