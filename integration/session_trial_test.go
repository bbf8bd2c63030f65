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
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// A sessionTrial changes sessions at random, and judges the air and the phones in
// every slot in which something is sent. Each version of a session has a G-RNTI
// of its own, by which the trial knows what areas it should have.
type sessionTrial struct {
	*airtest.Scene
	random    *rand.Rand
	versions  map[uint16][]geo.Shape
	running   map[uint32]uint16
	positions map[*air.Phone]geo.Point

	sib27    map[rrc.AreaID]geo.Shape // as last sent
	meant    map[rrc.AreaID]geo.Shape
	lastSent map[rrc.AreaID]rrc.Slot

	reused, resolved, received int
}

const trialServices, trialAreas = 5, 60

func sameShapes(a, b []geo.Shape) bool {
	within := func(some, all []geo.Shape) bool {
		return !slices.ContainsFunc(some, func(s geo.Shape) bool { return !slices.Contains(all, s) })
	}
	return within(a, b) && within(b, a)
}

func (s *sessionTrial) step() {
	service := uint32(1 + s.random.IntN(trialServices))
	switch phone, dice := s.Phones[s.random.IntN(len(s.Phones))], s.random.IntN(10); {
	case dice < 5:
		session := mbsarea.Session{TMGI: rrc.TMGI{Service: service}, GRNTI: uint16(len(s.versions) + 1)}
		for range s.random.IntN(7) {
			session.Areas = append(session.Areas, airtest.Area(s.random.IntN([]int{4, trialAreas, trialAreas}[s.random.IntN(3)])))
		}
		s.SetSession(session)
		s.versions[session.GRNTI], s.running[service] = session.Areas, session.GRNTI
	case dice < 7 && s.running[service] != 0:
		s.StopSession(service)
		delete(s.running, service)
	case dice < 9:
		s.positions[phone] = airtest.Area(s.random.IntN(5)).Centre
		phone.Move(s.Now, s.positions[phone])
	default:
		s.Enter(phone, 0)
	}
}

func (s *sessionTrial) judgeAir(tx plugin.Transmission) {
	switch tx.Channel {
	case rrc.ChannelSI:
		if sib, _ := s.FirstSIB(tx).(*rrc.EncodedSIB); sib.SIBType == rrc.TypeSIB27 {
			s.judgeSIB27(tx.Slot, sib.Bytes)
		}
	case rrc.ChannelMCCH:
		message, _ := rrc.ParseMCCH(tx.Payload, s.Config.Profile)
		for _, session := range message.Sessions {
			var shapes []geo.Shape
			for _, id := range session.Areas {
				shapes = append(shapes, s.sib27[id])
			}
			if !sameShapes(shapes, s.versions[session.GRNTI]) {
				s.T.Fatalf("slot %d: the MCCH names %v, which in SIB27 is %v, for %v", tx.Slot, session.Areas, shapes, s.versions[session.GRNTI])
			}
		}
	default:
	}
	for _, phone := range s.Phones {
		for _, service := range phone.Services() {
			if s.resolved++; !sameShapes(service.Areas, s.versions[service.GRNTI]) {
				s.T.Fatalf("slot %d: %s resolves %s to %v, and not %v", tx.Slot, phone.Name, service.TMGI, service.Areas, s.versions[service.GRNTI])
			}
		}
	}
}

func (s *sessionTrial) judgeSIB27(now rrc.Slot, encoded []byte) {
	sib27, _ := rrc.ParseSIB27(encoded, s.Config.Profile)
	clear(s.sib27)
	for _, area := range sib27.Areas {
		shape, _ := geo.ParseIntendedArea(area.Coordinates)
		if old := s.meant[area.ID]; old != nil && old != shape {
			if s.reused++; s.Elapsed(now-s.lastSent[area.ID]) < mbsarea.IDRest {
				s.T.Fatalf("slot %d: id %d had another meaning in slot %d", now, area.ID, s.lastSent[area.ID])
			}
		}
		s.sib27[area.ID], s.meant[area.ID], s.lastSent[area.ID] = shape, shape, now
	}
}

func (s *sessionTrial) judgeBearers(wanted map[*air.Phone][]rrc.TMGI) {
	for _, phone := range s.Phones {
		for _, tmgi := range wanted[phone] {
			version := s.running[tmgi.Service]
			want := version != 0 && geo.WarningArea{Shapes: s.versions[version]}.Contains(s.positions[phone])
			got := slices.ContainsFunc(phone.Services(), func(s ue.Service) bool { return s.Receiving && s.TMGI.Service == tmgi.Service && s.GRNTI == version })
			has := slices.ContainsFunc(phone.Services(), func(s ue.Service) bool { return s.Receiving && s.TMGI.Service == tmgi.Service })
			if got != want || has != want {
				s.T.Fatalf("slot %d: %s has %+v, and should receive %s: %t", s.Now, phone.Name, phone.Services(), tmgi, want)
			} else if want {
				s.received++
			}
		}
	}
}

func TestNoUEResolvesAnIDWronglyAndBearersSettle(t *testing.T) {
	for seed := range uint64(6) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			profile := []rrc.Profile{rrc.Standard, rrc.Extended, rrc.Draft}[seed%3]
			s := &sessionTrial{
				random: rand.New(rand.NewPCG(seed, 5)), versions: map[uint16][]geo.Shape{}, running: map[uint32]uint16{}, positions: map[*air.Phone]geo.Point{},
				sib27: map[rrc.AreaID]geo.Shape{}, meant: map[rrc.AreaID]geo.Shape{}, lastSent: map[rrc.AreaID]rrc.Slot{},
			}
			s.Scene = airtest.New(t, func(c *plugin.Config) {
				c.Profile, c.Cells[0].MBS.MCCH.ModificationPeriod = profile, []rrc.Frames{32, 512}[seed/3%2]
			})
			s.OnAir = s.judgeAir
			wanted := make(map[*air.Phone][]rrc.TMGI)
			for i := range uint32(8) {
				services := []rrc.TMGI{{Service: 1 + i%trialServices}, {Service: 1 + (i+2)%trialServices}}[:1+i%2]
				phone := s.Add(fmt.Sprint("phone ", i), ue.Config{ID: uint64(i), Profile: profile, Position: new(geo.Point), Services: services})
				wanted[phone] = services
				phone.Misses = func(tx plugin.Transmission) bool { // a slot is lost whole
					return rand.New(rand.NewPCG(uint64(tx.Slot), seed<<8|uint64(i))).Float64() < 0.1*float64(i%4)
				}
			}
			for range 12 {
				for range 25 {
					s.step()
					s.Run(time.Duration(s.random.IntN(3000)) * time.Millisecond)
				}
				s.Run(time.Minute)
				s.judgeBearers(wanted)
			}
			if s.reused < 20 || s.resolved < 10_000 || s.received < 10 {
				t.Errorf("it tests too little: %d ids reused, %d resolved, %d bearers", s.reused, s.resolved, s.received)
			}
		})
	}
}
