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
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

func TestNoUEResolvesAnIDWronglyAndBearersSettle(t *testing.T) {
	for i, modificationPeriod := range []rrc.Frames{32, 512} {
		for j, profile := range allProfiles {
			seed := uint64(i*len(allProfiles) + j)
			t.Run(fmt.Sprintf("%s, MCCH modified every %d frames", profile, modificationPeriod), func(t *testing.T) {
				t.Parallel()
				newSessionTrial(t, profile, modificationPeriod, seed).run()
			})
		}
	}
}

const (
	trialServices = 5
	trialAreas    = 60
	trialPhones   = 8
)

// A sessionTrial changes MBS sessions at random, and judges the air and the phones at
// every transmission. Each version of a session has a G-RNTI of its own, by which the
// trial knows what areas it should have.
type sessionTrial struct {
	*airtest.Scene
	random chance.Dice
	phones []*trialPhone

	areasOf map[uint16][]geo.Shape // by G-RNTI
	running map[uint32]uint16      // the G-RNTI of each running service

	sib27   map[rrc.AreaID]geo.Shape // as last sent
	lastUse map[rrc.AreaID]areaIDUse

	// These counts show that the trial has met the cases that it is for.
	idsReused, areasResolved, bearersUp int
}

type trialPhone struct {
	*air.Phone
	wants    []rrc.TMGI
	position geo.Point
}

// An areaIDUse is what an area id stood for in the SIB27 of a slot.
type areaIDUse struct {
	shape geo.Shape
	slot  rrc.Slot
}

func newSessionTrial(t *testing.T, profile rrc.Profile, modificationPeriod rrc.Frames, seed uint64) *sessionTrial {
	scene := airtest.New(t, func(c *plugin.Config) {
		c.Profile = profile
		c.Cells[0].MBS.MCCH.ModificationPeriod = modificationPeriod
	})
	s := &sessionTrial{
		Scene:   scene,
		random:  chance.New(seed, 5),
		areasOf: make(map[uint16][]geo.Shape),
		running: make(map[uint32]uint16),
		sib27:   make(map[rrc.AreaID]geo.Shape),
		lastUse: make(map[rrc.AreaID]areaIDUse),
	}
	s.OnAir = s.judgeTransmission
	for id := range uint32(trialPhones) {
		s.addPhone(id, seed)
	}
	return s
}

// addPhone adds a phone that wants one or two sessions, and loses 0, 10, 20 or 30% of all slots.
// The phones of a trial are of every kind, and the seed says which kind has which loss.
func (s *sessionTrial) addPhone(id uint32, seed uint64) {
	wants := []rrc.TMGI{{Service: 1 + id%trialServices}}
	if id%2 == 1 {
		wants = append(wants, rrc.TMGI{Service: 1 + (id+2)%trialServices})
	}
	kind := phoneKinds[(uint64(id)+seed)%uint64(len(phoneKinds))]
	config := kind.config(s.random.Uint64(), s.Config.Profile, randomSIB1Delay(s.random))
	config.Position = new(geo.Point)
	config.Services = wants
	phone := s.Add(fmt.Sprint(kind, " phone ", id), config)

	lossRate := 0.1 * float64(id%4)
	stream := seed<<8 | uint64(id)
	phone.Misses = func(tx plugin.Transmission) bool {
		// The slot is the seed, so that all transmissions of a slot are lost together.
		return chance.New(uint64(tx.Slot), stream).Float64() < lossRate
	}
	s.phones = append(s.phones, &trialPhone{Phone: phone, wants: wants})
}

// run alternates between bursts of changes and a quiet minute, after which every phone
// must have the right bearers.
func (s *sessionTrial) run() {
	for range 8 {
		for range 25 {
			s.step()
			s.Run(s.random.MillisecondsBelow(3000))
		}
		s.Run(time.Minute)
		for _, phone := range s.phones {
			s.judgeBearers(phone)
		}
	}

	s.T.Logf("%d ids reused, %d areas resolved, %d bearers up", s.idsReused, s.areasResolved, s.bearersUp)
	if s.idsReused < 20 || s.areasResolved < 10_000 || s.bearersUp < 10 {
		s.T.Error("that tests too little")
	}
}

// step makes one random thing happen.
func (s *sessionTrial) step() {
	service := uint32(1 + s.random.IntN(trialServices))
	phone := chance.OneOf(s.random, s.phones...)
	_, isRunning := s.running[service]

	tenths := s.random.IntN(10)
	switch {
	case tenths < 5:
		s.startNewVersion(service)
	case tenths < 7 && isRunning:
		s.StopSession(service)
		delete(s.running, service)
	case tenths < 9:
		phone.position = airtest.Area(s.random.IntN(5)).Centre
		phone.Move(s.Now, phone.position)
	default:
		s.Enter(phone.Phone, 0)
	}
}

// startNewVersion starts or changes a session, with up to six areas.
func (s *sessionTrial) startNewVersion(service uint32) {
	session := mbsarea.Session{TMGI: rrc.TMGI{Service: service}, GRNTI: uint16(len(s.areasOf) + 1)}
	var onAir []geo.Shape
	for range s.random.IntN(7) {
		// A third of the areas are among the first four, where the phones are.
		choices := chance.OneOf(s.random, 4, trialAreas, trialAreas)
		circle := airtest.Area(s.random.IntN(choices))
		session.Areas = append(session.Areas, circle)
		onAir = append(onAir, geo.Circle{Centre: circle.Centre, Radius: airtest.AreaRadiusOnAir})
	}

	s.SetSession(session)
	s.areasOf[session.GRNTI] = onAir
	s.running[service] = session.GRNTI
}

func (s *sessionTrial) judgeTransmission(tx plugin.Transmission) {
	switch tx.Channel {
	case rrc.ChannelSI:
		if sib, ok := s.FirstSIB(tx).(*rrc.EncodedSIB); ok && sib.SIBType == rrc.TypeSIB27 {
			s.judgeSIB27(tx.Slot, sib.Bytes)
		}
	case rrc.ChannelMCCH:
		s.judgeMCCH(tx.Slot, tx.Payload)
	default:
	}

	for _, phone := range s.phones {
		s.judgeResolvedAreas(tx.Slot, phone)
	}
}

// judgeSIB27 checks that an area id is off the air for long enough before it gets a new meaning.
func (s *sessionTrial) judgeSIB27(now rrc.Slot, encoded []byte) {
	sib27, err := rrc.ParseSIB27(encoded, s.Config.Profile)
	check(s.T, err)

	clear(s.sib27)
	for _, area := range sib27.Areas {
		shape, err := geo.ParseIntendedArea(area.Coordinates)
		check(s.T, err)

		last, usedBefore := s.lastUse[area.ID]
		if usedBefore && last.shape != shape {
			s.idsReused++
			if s.Elapsed(now-last.slot) < mbsarea.IDRest {
				s.T.Fatalf("slot %d: id %d had another meaning in slot %d", now, area.ID, last.slot)
			}
		}
		s.sib27[area.ID] = shape
		s.lastUse[area.ID] = areaIDUse{shape: shape, slot: now}
	}
}

// judgeMCCH checks that the area ids of each session stand for its areas in the last SIB27.
func (s *sessionTrial) judgeMCCH(now rrc.Slot, encoded []byte) {
	mcch, err := rrc.ParseMCCH(encoded, s.Config.Profile)
	check(s.T, err)

	for _, session := range mcch.Sessions {
		var got []geo.Shape
		for _, id := range session.Areas {
			got = append(got, s.sib27[id])
		}
		if want := s.areasOf[session.GRNTI]; !sameShapes(got, want) {
			s.T.Fatalf("slot %d: the MCCH names %v, which in SIB27 is %v, want %v", now, session.Areas, got, want)
		}
	}
}

// judgeResolvedAreas checks that a phone has the right areas for whichever version of a
// session it knows.
func (s *sessionTrial) judgeResolvedAreas(now rrc.Slot, phone *trialPhone) {
	for _, service := range phone.Services() {
		s.areasResolved++
		if want := s.areasOf[service.GRNTI]; !sameShapes(service.Areas, want) {
			s.T.Fatalf("slot %d: %s resolves %s to %v, want %v", now, phone.Name, service.TMGI, service.Areas, want)
		}
	}
}

// judgeBearers checks that a phone receives the current version of each session that it
// wants and whose area it is in, and no version of the others.
func (s *sessionTrial) judgeBearers(phone *trialPhone) {
	for _, tmgi := range phone.wants {
		grnti, isRunning := s.running[tmgi.Service]
		area := geo.WarningArea{Shapes: s.areasOf[grnti]}

		var want []uint16
		if isRunning && area.Contains(phone.position) {
			want = []uint16{grnti}
			s.bearersUp++
		}
		if got := phone.receivedGRNTIs(tmgi.Service); !slices.Equal(got, want) {
			s.T.Fatalf("slot %d: %s receives %s on the G-RNTIs %v, want %v", s.Now, phone.Name, tmgi, got, want)
		}
	}
}

func (p *trialPhone) receivedGRNTIs(serviceID uint32) []uint16 {
	var grntis []uint16
	for _, service := range p.Services() {
		if service.Receiving && service.TMGI.Service == serviceID {
			grntis = append(grntis, service.GRNTI)
		}
	}
	return grntis
}

// sameShapes compares two lists as sets.
func sameShapes(a, b []geo.Shape) bool { return isSubset(a, b) && isSubset(b, a) }

func isSubset(some, all []geo.Shape) bool {
	for _, shape := range some {
		if !slices.Contains(all, shape) {
			return false
		}
	}
	return true
}
