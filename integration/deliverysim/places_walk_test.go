package deliverysim

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/roles/gateway"
	"github.com/nrcast/nrcast/internal/roles/gnb"
	"github.com/nrcast/nrcast/internal/testkit/chance"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
)

// broadcastTime is the longest that a cell here takes for one broadcast.
const broadcastTime = 6 * time.Second

// A promise is an alert, with what the CBC has said of it.
type promise struct {
	id      uint64
	text    string
	places  []*place
	expires time.Time
	// cancelled is set by a cancel, and offSince is when the CBC first said that it is off the air.
	cancelled bool
	offSince  time.Time
}

func (p *promise) isLiveFor(d time.Duration) bool { return !p.cancelled && time.Until(p.expires) > d }

// A placesWalk takes random steps among a mapped cell, a DU and a stand-in.
type placesWalk struct {
	*simulation
	places   []*place
	promises []*promise
}

func TestWhatTheCBCSaysOfBeamsDUsAndStandInsIsTrue(t *testing.T) {
	for seed := range seedCount(t) {
		t.Run(fmt.Sprintf("seed=%d", seed), func(t *testing.T) {
			t.Parallel()
			synctest.Test(t, func(t *testing.T) {
				walk := newPlacesWalk(t, chance.New(seed, 0))
				walk.run()
				if walk.referee.objected {
					t.Error(walk.transcript)
				}
			})
		})
	}
}

func newPlacesWalk(t *testing.T, d chance.Dice) *placesWalk {
	log := &transcript{began: time.Now()}
	standIns, err := gnb.NewStandIns(t.Context(), endpoint.Host{Name: "127.0.0.1"}, nil,
		log.surroundings("the stand-in", logrus.ErrorLevel))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = standIns.Close() }) // nothing reads from its socket

	standIn := &gateway.StandIn{Nodes: []string{fmt.Sprint(simulatorID)}}
	w := newWorld(t, d, layout{
		amf: ourGateway, cbcs: 1, latency: 10 * time.Millisecond, mappedCells: []alert.MappedCell{mappedCell},
		configureGateway: func(c *gateway.Config) { c.StandIn = standIn },
		prepareGateway:   func(g *gateway.Gateway) { g.UseStandIns(standIns) },
	})
	simulator := newPlace(w, "the simulator", 7)
	standIns.OnStart = func(b *gnb.Broadcaster) func() {
		b.Watch(simulator.hearNow)
		return nil
	}
	simulator.simulate(w)

	walk := &placesWalk{simulation: &simulation{world: w, referee: &referee{world: w}}}
	walk.places = []*place{newMappedPlace(w), newDUPlace(w), simulator}
	for _, p := range walk.places {
		w.otherTroubles = append(w.otherTroubles, &p.trouble)
		t.Cleanup(p.stop)
	}
	time.Sleep(3 * time.Second)
	return walk
}

func (w *placesWalk) run() {
	wait := func() { time.Sleep(w.dice.UpTo(time.Minute)) }
	for range stormySteps {
		chance.OneOf(w.dice, w.send, w.send, w.cancel,
			w.placeFault, w.placeFault, w.gatewayFault, w.cbcFault, w.repair, wait)()
		w.pause()
		w.judge()
		if w.referee.objected {
			return
		}
	}
	w.endFaults()
	began := time.Now()
	time.Sleep(alert.DefaultPeriod + broadcastTime)
	for _, p := range w.promises {
		if p.isLiveFor(alert.DefaultPeriod) {
			w.expectHeard(p, p.places, began)
		}
	}
	if problems := w.judge(); problems != nil {
		w.referee.objectf("nothing is faulty, and the list has the problems %q", problems)
	}
}

func (w *placesWalk) placeFault() {
	p := chance.OneOf(w.dice, w.places...)
	w.inflict(&p.trouble, p.name, p.faults...)
}

func (w *placesWalk) send() {
	if !w.cbcs[0].running() {
		return
	}
	p := &promise{text: fmt.Sprint("A", len(w.promises)+1), places: w.places}
	request := everywhere("severe", p.text)
	request.DurationSeconds = chance.OneOf(w.dice, 5, 25, 60, 3600)
	if w.dice.OneIn(2) {
		p.places = []*place{chance.OneOf(w.dice, w.places...)}
		request.TAIs = []string{fmt.Sprint(int(p.places[0].tac))}
	}
	began := time.Now()
	result, err := w.cbcs[0].client().Send(context.Background(), request)
	w.transcript.printf("send --tai %v --for %ds: %v\n%s", request.TAIs, request.DurationSeconds, err, result)
	if err != nil {
		return
	}
	p.id = result.Alert.ID
	p.expires = result.Alert.Warnings[0].Expires
	w.promises = append(w.promises, p)

	if result.Complete() && p.isLiveFor(broadcastTime) {
		time.Sleep(broadcastTime)
		mayBeAway := func(p *place) bool { return p.mayVanish && (!p.recovered() || !w.gateway.recovered()) }
		w.expectHeard(p, slices.DeleteFunc(slices.Clone(p.places), mayBeAway), began)
	}
}

func (w *placesWalk) expectHeard(p *promise, places []*place, since time.Time) {
	for _, place := range places {
		if place.lastHeard(p.text).Before(since) {
			w.referee.objectf("%s has not had %s", place.name, p.text)
		}
	}
}

func (w *placesWalk) cancel() {
	if !w.cbcs[0].running() || w.promises == nil {
		return
	}
	p := chance.OneOf(w.dice, w.promises...)
	p.cancelled = true
	cancelled, err := w.cbcs[0].client().Cancel(context.Background(), p.id)
	w.must(err)
	w.transcript.printf("cancel %d\n%s", p.id, &cancelled)
	w.judge()
}

// judge holds the air against all that has been said, and returns the problems in the list.
func (w *placesWalk) judge() (problems []string) {
	var listed []*cbc.Alert
	if w.cbcs[0].running() {
		var err error
		listed, err = w.cbcs[0].client().List(context.Background(), math.MaxInt, false)
		w.must(err)
	}
	for _, a := range listed {
		problems = append(problems, a.Problems...)
		p := w.promises[a.ID-1]
		if a.State != cbc.Live && a.Problems == nil && p.offSince.IsZero() {
			p.offSince = time.Now()
		}
	}

	for _, p := range w.promises {
		for _, place := range w.places {
			w.judgeLastHeard(p, place)
		}
	}
	return problems
}

func (w *placesWalk) judgeLastHeard(p *promise, place *place) {
	last := place.lastHeard(p.text)
	wasHeldUp := w.gateway.hasThawedSince(p.expires)
	switch {
	case last.IsZero():
	case !slices.Contains(p.places, place):
		w.referee.objectf("%s has had %s, which is not for it", place.name, p.text)
	case !p.offSince.IsZero() && last.After(p.offSince):
		w.referee.objectf("%s has had %s after it was listed as off the air", place.name, p.text)
	case last.After(p.expires.Add(broadcastTime)) && !wasHeldUp:
		w.referee.objectf("%s has had %s after its expiry", place.name, p.text)
	}
}
