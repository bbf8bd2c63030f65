package integration

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// A sabotage takes one safeguard of the value tags away.
type sabotage int

const (
	noSabotage   sabotage = iota
	reuseTags             // a counter that wraps, in place of the node's tags
	forgetLosses          // a restart that does not say that history was lost
)

// A simulation throws random work at a node of two cells and at its phones, and
// keeps its own account of what each phone has had the chance to receive.
type simulation struct {
	*airtest.Scene
	random   *rand.Rand
	sabotage sabotage
	phones   []*subject
	live     []pws.WriteReplace
	sent     map[cbs.Key]*sentWarning
	counters map[rrc.CGI]*[3]wrappingTag

	faults           []string
	chances, skipped int
	untagged         bool
}

type sentWarning struct {
	since  map[rrc.CGI]rrc.Slot
	period rrc.Slot // zero unless it rests between broadcasts
	fenced bool
}

// broadcastStart returns when the broadcast that is running at now was due.
func (w *sentWarning) broadcastStart(cell rrc.CGI, now rrc.Slot) rrc.Slot {
	if w.period == 0 {
		return w.since[cell]
	}
	return now - (now-w.since[cell])%w.period
}

type half struct {
	key     cbs.Key
	primary bool
}

type subject struct {
	*air.Phone
	id          rrc.Slot
	loss        float64
	asleepUntil rrc.Slot
	inside      bool

	called bool     // paged or just entered, and waiting for SIB1
	readAt rrc.Slot // the SIB1 that followed, or -1
	heard  map[half]map[int]rrc.Slot
	shown  map[half]bool
}

var simulatedArea = geo.Circle{Centre: geo.Point{Latitude: 35, Longitude: 139}, Radius: 5000}

func simulate(t *testing.T, profile rrc.Profile, seed uint64, sabotage sabotage) *simulation {
	s := &simulation{
		random: rand.New(rand.NewPCG(seed, 3)), sabotage: sabotage,
		sent: make(map[cbs.Key]*sentWarning), counters: make(map[rrc.CGI]*[3]wrappingTag),
	}
	s.Scene = airtest.New(t, func(c *plugin.Config) {
		c.Profile, c.PWSValidityTime = profile, []rrc.ValidityTime{1, 5, 60}[seed%3]
		c.Cells = append(c.Cells, plugin.CellConfig{ID: 0x20, TAC: 2})
		c.OnEvent = nil
	})
	s.OnAir = s.transmit
	for i := range 12 {
		phone := &air.Phone{UE: ue.New(ue.Config{ID: uint64(i), Profile: profile}), Name: fmt.Sprint("phone ", i)}
		s.phones = append(s.phones, &subject{Phone: phone, id: rrc.Slot(i), loss: 0.1 * float64(i%4), shown: make(map[half]bool)})
		s.enter(s.phones[i])
		s.walk(s.phones[i])
	}
	for range 900 {
		s.step()
		s.Run(time.Duration(s.random.IntN(2500)) * time.Millisecond)
	}
	return s
}

func (s *simulation) step() {
	switch phone, dice := s.phones[s.random.IntN(len(s.phones))], s.random.IntN(100); {
	case dice < 35 && len(s.live) < 5:
		s.send(s.newWarning())
	case dice < 60 && len(s.live) > 0:
		i := s.random.IntN(len(s.live))
		s.Cancel(s.live[i])
		s.live = slices.Delete(s.live, i, i+1)
	case dice < 70:
		s.enter(phone)
	case dice < 80:
		s.walk(phone)
	case dice < 90:
		phone.asleepUntil = s.Now + rrc.Slot(s.random.IntN(100_000))
	case dice < 91:
		s.restart()
	}
}

func (s *simulation) newWarning() pws.WriteReplace {
	serial := cbs.SerialNumber(len(s.sent))
	request := airtest.Once([]cbs.MessageIdentifier{cbs.Earthquake, cbs.National, cbs.National}[s.random.IntN(3)], serial, 1+s.random.IntN(15))
	if period := []time.Duration{0, time.Second, 15 * time.Second}[s.random.IntN(3)]; period > 0 {
		request = airtest.Every(period, request)
	}
	if request.ID == cbs.Earthquake && s.random.IntN(2) == 0 {
		request.WarningType = rrc.Some(cbs.Popup)
	}
	if s.random.IntN(4) == 0 {
		request.Area = pws.CellList{s.Node.Identity().Cells[s.random.IntN(2)].CGI}
	}
	if s.random.IntN(3) == 0 {
		request.Coordinates, _, _ = geo.WarningArea{Shapes: []geo.Shape{simulatedArea}}.Encode()
	}
	if s.random.IntN(8) == 0 {
		request.Concurrent, request.Broadcasts = false, max(1, int(request.RepetitionPeriod/time.Second))
	}
	s.live = append(s.live, request)
	return request
}

func (s *simulation) send(request pws.WriteReplace) {
	w := &sentWarning{since: make(map[rrc.CGI]rrc.Slot), fenced: request.Coordinates != nil}
	if request.RepetitionPeriod > time.Second {
		w.period = rrc.Slot(request.RepetitionPeriod.Milliseconds())
	}
	for _, cell := range s.Node.WriteReplace(s.Now, request).AllCells() {
		w.since[cell.CGI] = s.Now
	}
	s.sent[request.Key] = w
}

// restart leaves the phones camped, none the wiser, and reloads the warnings.
func (s *simulation) restart() {
	history, lost := s.Node.History(s.Now), s.random.IntN(2) == 0
	s.Restart(func(c *plugin.Config) {
		if c.History, c.HistoryLost = history, false; lost {
			c.History, c.HistoryLost = nil, s.sabotage != forgetLosses
		}
	})
	for _, request := range s.live {
		s.send(request)
	}
}

func (s *simulation) enter(phone *subject) {
	s.Enter(phone.Phone, s.random.IntN(2))
	phone.called, phone.readAt, phone.heard = true, -1, make(map[half]map[int]rrc.Slot)
}

func (s *simulation) walk(phone *subject) {
	position := geo.Point{}
	if phone.inside, phone.readAt = s.random.IntN(4) > 0, -1; phone.inside {
		position = simulatedArea.Centre
	}
	s.observe(phone, phone.Move(s.Now, position))
}

func (s *simulation) transmit(tx plugin.Transmission) {
	if tx.Channel == rrc.ChannelSIB1 {
		tx.Payload = s.inspectSIB1(tx)
	}
	for _, phone := range s.phones {
		if phone.Cell != tx.Cell || tx.Slot < phone.asleepUntil || s.random.Float64() < phone.loss {
			continue
		}
		s.observe(phone, phone.Receive(tx.Slot, tx.Channel, tx.Payload))
		switch {
		case tx.Channel == rrc.ChannelShortMessage && tx.Slot%1280 == 160*(phone.id%8):
			phone.called = true
		case tx.Channel == rrc.ChannelSIB1 && phone.called:
			phone.called, phone.readAt = false, tx.Slot
		case tx.Channel == rrc.ChannelSI:
			s.account(phone, tx)
		}
	}
}

func (s *simulation) observe(phone *subject, events []ue.Event) {
	for _, e := range events {
		if e.Reason == ue.TagUnchanged {
			s.skipped++
		}
		if e.Kind != ue.Shown {
			continue
		}
		h := half{e.Alert.Key, e.Alert.Primary}
		if phone.shown[h] || s.sent[h.key].fenced && !phone.inside {
			s.faults = append(s.faults, fmt.Sprintf("slot %d: %s shows %v again, or outside its area", e.Slot, phone.Name, h))
		}
		phone.shown[h] = true
	}
}

// account finds a fault if the phone was called during this broadcast, has read
// SIB1, has since been offered every segment, and still shows nothing.
func (s *simulation) account(phone *subject, tx plugin.Transmission) {
	segment := rrc.Segment{Last: true}
	var h half
	switch sib := s.FirstSIB(tx).(type) {
	case *rrc.SIB6:
		segment.MessageIdentifier, segment.SerialNumber, h.primary = sib.MessageIdentifier, sib.SerialNumber, true
	case *rrc.SIB7:
		segment = sib.Segment
	case *rrc.SIB8:
		segment = sib.Segment
	}
	h.key = cbs.Key{ID: cbs.MessageIdentifier(segment.MessageIdentifier), Serial: cbs.SerialNumber(segment.SerialNumber)}
	w := s.sent[h.key]
	start := w.broadcastStart(tx.Cell, tx.Slot)
	if phone.readAt < start || w.fenced && !phone.inside || h.primary && phone.shown[half{key: h.key}] {
		delete(phone.heard, h)
		return
	}
	if phone.heard[h] == nil {
		phone.heard[h] = make(map[int]rrc.Slot)
	}
	if phone.heard[h][segment.Number] = tx.Slot; !segment.Last {
		return
	}
	for number := range segment.Number {
		if at, heard := phone.heard[h][number]; !heard || at < start {
			return
		}
	}
	if s.chances++; !phone.shown[h] {
		s.faults = append(s.faults, fmt.Sprintf("slot %d: %s misses %v: %s", tx.Slot, phone.Name, h, phone.Why(h.key)))
	}
}

// A wrappingTag goes up by one with each change, as a naive cell's would.
type wrappingTag struct {
	nodes rrc.Optional[int]
	tag   int
}

func (s *simulation) inspectSIB1(tx plugin.Transmission) []byte {
	template, sib1, err := rrc.NewSIB1Template(tx.Payload)
	if err != nil || sib1.Scheduling == nil {
		return tx.Payload
	}
	if s.counters[tx.Cell] == nil {
		s.counters[tx.Cell] = new([3]wrappingTag)
	}
	for _, message := range sib1.Scheduling.Messages {
		sib := &message.SIBs[0]
		s.untagged = s.untagged || !sib.ValueTag.Present
		counter := &s.counters[tx.Cell][sib.Type-rrc.TypeSIB6]
		if counter.nodes != sib.ValueTag || !sib.ValueTag.Present && s.random.IntN(10) == 0 {
			counter.nodes, counter.tag = sib.ValueTag, (counter.tag+1)%rrc.ValueTags
		}
		sib.ValueTag = rrc.Some(counter.tag)
	}
	if s.sabotage != reuseTags {
		return tx.Payload
	}
	payload, _ := template.WithScheduling(sib1.Scheduling, nil)
	return payload
}

func TestNoUEMissesOrRepeatsAWarning(t *testing.T) {
	for _, profile := range []rrc.Profile{rrc.Standard, rrc.Extended, rrc.Draft} {
		t.Run(profile.String(), func(t *testing.T) {
			t.Parallel()
			for seed := range uint64(3) {
				s := simulate(t, profile, seed+3*uint64(profile), noSabotage)
				if len(s.faults) > 0 {
					t.Errorf("seed %d has %d faults, the first in %s", seed, len(s.faults), s.faults[0])
				}
				if s.chances < 1000 || !s.untagged || (s.skipped > 100) != profile.HasWarningTags() {
					t.Errorf("seed %d tests too little: %d chances, %d skips, tags ran out: %t", seed, s.chances, s.skipped, s.untagged)
				}
			}
		})
	}
}

func TestTheSimulationFailsWithoutTheSafeguards(t *testing.T) {
	for name, sabotage := range map[string]sabotage{"tags are reused at once": reuseTags, "lost history is not declared": forgetLosses} {
		if s := simulate(t, rrc.Extended, 2, sabotage); len(s.faults) == 0 {
			t.Errorf("no UE misses a warning although %s", name)
		}
	}
}
