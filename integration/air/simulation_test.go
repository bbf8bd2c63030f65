package air_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/chance"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

func TestNoUEMissesOrRepeatsAWarning(t *testing.T) {
	const seedsPerProfile = 2
	for _, profile := range allProfiles {
		for i := range uint64(seedsPerProfile) {
			seed := seedsPerProfile*uint64(profile) + i
			t.Run(fmt.Sprint(profile, "/seed ", seed), func(t *testing.T) {
				t.Parallel()
				s := simulate(t, profile, seed, noSabotage)
				t.Logf("%d complete receptions, %d SIBs skipped for their tag, %d alerts shown on a trigger",
					s.completeReceptions, s.skippedByTag, s.shownOnTrigger)

				if len(s.faults) > 0 {
					t.Errorf("there are %d faults, the first in %s", len(s.faults), s.faults[0])
				}
				if s.completeReceptions < 1000 {
					t.Error("too few warnings are received for the test to tell")
				}
				if s.shownOnTrigger == 0 {
					t.Error("no phone has walked into an area and then heard a trigger")
				}
				if !s.sawUntaggedSIB {
					t.Error("the value tags never run out")
				}
				if skipsOften := s.skippedByTag > 100; skipsOften != profile.HasWarningTags() {
					t.Error("phones should skip SIBs often if the profile has value tags, and only then")
				}
			})
		}
	}
}

func TestTheSimulationFailsWithoutTheSafeguards(t *testing.T) {
	tests := []struct {
		name     string
		sabotage sabotage
	}{
		{name: "tags are reused at once", sabotage: reuseTags},
		{name: "lost history is not declared", sabotage: hideLostHistory},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			s := simulate(t, rrc.Extended, 2, test.sabotage)
			if len(s.faults) == 0 {
				t.Error("no UE misses a warning")
			}
		})
	}
}

// A sabotage takes one safeguard of the value tags away.
type sabotage int

const (
	noSabotage sabotage = iota
	// reuseTags puts a counter that wraps round in the place of the node's tags.
	reuseTags
	// hideLostHistory restarts a node without its history, and does not tell it so.
	hideLostHistory
)

const (
	simulatedCells  = 2
	simulatedPhones = 12
	simulatedSteps  = 900
	maxLiveWarnings = 5
)

// simulatedArea is the area of every warning that has coordinates.
var simulatedArea = geo.Circle{Centre: geo.Point{Latitude: 35, Longitude: 139}, Radius: 5000}

// A simulation sends and cancels warnings at random and restarts the node, while phones
// of every kind move, sleep and lose transmissions. Its referee judges what the phones
// show, and it ends at the first fault.
type simulation struct {
	*airtest.Scene
	*referee
	random   chance.Dice
	sabotage sabotage
	phones   []*simulatedPhone
	live     []pws.WriteReplace
	fenced   []cbs.Key // the warnings so far that have coordinates

	lastSIB1       map[rrc.CGI][]byte
	naiveTags      map[cellSIB]naiveTag
	sawUntaggedSIB bool
}

type simulatedPhone struct {
	*air.Phone
	lossRate    float64
	asleepUntil rrc.Slot
	inArea      bool
	record      receptionRecord
}

func simulate(t *testing.T, profile rrc.Profile, seed uint64, sabotage sabotage) *simulation {
	validityTimes := []rrc.ValidityTime{1, 5, 60}
	scene := airtest.New(t, withoutEventLog, func(c *plugin.Config) {
		c.Profile = profile
		c.PWSValidityTime = validityTimes[seed%3]
		c.Cells = append(c.Cells, plugin.CellConfig{ID: 0x20, TAC: 2})
	})
	s := &simulation{
		Scene:     scene,
		referee:   &referee{warnings: make(map[cbs.Key]sentWarning)},
		random:    chance.New(seed, 3),
		sabotage:  sabotage,
		lastSIB1:  make(map[rrc.CGI][]byte),
		naiveTags: make(map[cellSIB]naiveTag),
	}
	s.OnAir = s.transmit
	for id := range simulatedPhones {
		s.addPhone(id, seed)
	}

	for range simulatedSteps {
		s.step()
		s.Run(s.random.MillisecondsBelow(2500))
		if len(s.faults) > 0 {
			break
		}
	}
	return s
}

// addPhone adds a phone that loses 0, 10, 20 or 30% of all transmissions. The seed says
// which kind of phone has which loss.
func (s *simulation) addPhone(id int, seed uint64) {
	kind := phoneKinds[(uint64(id)+seed)%uint64(len(phoneKinds))]
	config := kind.config(uint64(id), s.Config.Profile, randomSIB1Delay(s.random))
	phone := &simulatedPhone{
		Phone:    &air.Phone{UE: ue.New(config), Name: fmt.Sprint(kind, " phone ", id), Config: config},
		lossRate: 0.1 * float64(id%4),
		record:   newReceptionRecord(config),
	}
	s.phones = append(s.phones, phone)
	s.reselectCell(phone)
	s.move(phone)
}

// step makes one random thing happen, or nothing.
func (s *simulation) step() {
	phone := chance.OneOf(s.random, s.phones...)
	percent := s.random.IntN(100)
	switch {
	case percent < 35 && len(s.live) < maxLiveWarnings:
		request := s.randomWarning()
		s.live = append(s.live, request)
		s.send(request)
	case percent < 60 && len(s.live) > 0:
		i := s.random.IntN(len(s.live))
		s.Cancel(s.live[i])
		s.live = slices.Delete(s.live, i, i+1)
	case percent < 70:
		s.reselectCell(phone)
	case percent < 80:
		s.move(phone)
	case percent < 90:
		phone.asleepUntil = s.Now + rrc.Slot(s.random.IntN(100_000))
	case percent < 91:
		s.restartNode()
	}
}

func (s *simulation) randomWarning() pws.WriteReplace {
	id := chance.OneOf(s.random, cbs.Earthquake, cbs.National, cbs.National)
	serial := cbs.SerialNumber(len(s.warnings))
	if len(s.fenced) > 0 && s.random.OneIn(8) {
		return s.randomTrigger(serial)
	}
	pages := 1 + s.random.IntN(15)
	request := airtest.Once(id, serial, pages)

	if period := chance.OneOf(s.random, 0, time.Second, 15*time.Second); period > 0 {
		request = airtest.Every(period, request)
	}
	if id == cbs.Earthquake && s.random.OneIn(2) {
		request.WarningType = rrc.Some(cbs.Popup)
	}
	if s.random.OneIn(4) {
		cell := chance.OneOf(s.random, s.Node.Identity().Cells...)
		request.Area = pws.CellList{cell.CGI}
	}
	if s.random.OneIn(3) {
		coordinates, _, err := geo.WarningArea{Shapes: []geo.Shape{simulatedArea}}.Encode()
		check(s.T, err)
		request.Coordinates = coordinates
		s.fenced = append(s.fenced, request.Key)
	}
	if s.random.OneIn(8) {
		// Without the concurrent indicator, it replaces every other warning in its cells.
		request.Concurrent = false
		request.Broadcasts = max(1, int(request.RepetitionPeriod/time.Second))
	}
	return request
}

// randomTrigger returns a geo-fencing trigger for the latest warnings that have an area.
func (s *simulation) randomTrigger(serial cbs.SerialNumber) pws.WriteReplace {
	latest := s.fenced[max(0, len(s.fenced)-cbs.MaxTriggerKeys):]
	message, err := cbs.Trigger{Warnings: latest}.Encode()
	check(s.T, err)

	request := airtest.Once(cbs.GeoFencingTrigger, serial, 1)
	request.CodingScheme = rrc.Some(message.Scheme)
	request.Contents = message.Contents
	if period := chance.OneOf(s.random, 0, time.Second, 15*time.Second); period > 0 {
		request = airtest.Every(period, request)
	}
	return request
}

func (s *simulation) send(request pws.WriteReplace) {
	warning := sentWarning{started: make(map[rrc.CGI]rrc.Slot), hasArea: request.Coordinates != nil}
	if request.ID == cbs.GeoFencingTrigger {
		trigger, err := cbs.DecodeTrigger(request.Contents)
		check(s.T, err)
		warning.triggers = trigger.Warnings
	}
	if request.RepetitionPeriod > time.Second {
		warning.period = s.Node.SubcarrierSpacing().Slots(request.RepetitionPeriod)
	}
	for _, cell := range s.Node.WriteReplace(s.Now, request).AllCells() {
		warning.started[cell.CGI] = s.Now
	}
	s.warnings[request.Key] = warning
}

// restartNode replaces the node, half of the time without its history of value tags, and
// sends it the live warnings again. The phones stay camped, and notice nothing.
func (s *simulation) restartNode() {
	history := s.Node.History(s.Now)
	lost := s.random.OneIn(2)
	if lost {
		history = nil
	}
	s.Restart(func(c *plugin.Config) {
		c.History = history
		c.HistoryLost = lost && s.sabotage != hideLostHistory
	})

	for _, request := range s.live {
		s.send(request)
	}
}

func (s *simulation) reselectCell(phone *simulatedPhone) {
	s.Enter(phone.Phone, s.random.IntN(simulatedCells))
	phone.record.enterCell()
}

// move puts a phone into the warning area three times in four, and otherwise far from it.
func (s *simulation) move(phone *simulatedPhone) {
	phone.inArea = !s.random.OneIn(4)
	var position geo.Point
	if phone.inArea {
		position = simulatedArea.Centre
	}

	phone.record.forgetSIB1() // Only the next paging obliges it to look at a warning again.
	s.judgeEvents(phone, phone.Move(s.Now, position))
}

// transmit gives a transmission to the phones that hear it, and tells the referee.
func (s *simulation) transmit(tx plugin.Transmission) {
	if tx.Channel == rrc.ChannelSIB1 {
		tx.Payload = s.followValueTags(tx)
	}

	var sib rrc.SIB
	var segment rrc.Segment
	if tx.Channel == rrc.ChannelSI {
		sib = s.FirstSIB(tx)
		segment = airtest.SegmentOf(s.T, sib)
	}

	for _, phone := range s.phones {
		if !s.hears(phone, tx) {
			continue
		}
		s.judgeEvents(phone, phone.Receive(tx.Slot, tx.Channel, tx.Payload))
		phone.record.hear(tx)
		if sib != nil {
			s.judgeSegment(phone, tx, sib.Type(), segment)
		}
	}
}

func (s *simulation) hears(phone *simulatedPhone, tx plugin.Transmission) bool {
	if phone.Cell != tx.Cell || tx.Slot < phone.asleepUntil {
		return false
	}
	return s.random.Float64() >= phone.lossRate
}
