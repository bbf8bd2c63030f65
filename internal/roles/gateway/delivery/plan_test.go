package delivery_test

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/roles/gateway/delivery"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
)

// A scene has one session and one gNB, in TAC 1. Unlike ours, it refuses a Setup for a session that it has.
type scene struct {
	t       *testing.T
	now     time.Time
	known   delivery.Known
	session *delivery.Session

	unread []delivery.Request
	// has is the transfer of the version that the gNB has, or nil.
	has []byte
}

func newScene(t *testing.T) *scene {
	s := &scene{t: t, now: time.Unix(1e9, 0)}
	s.session = s.known.Add(free5gc.SessionID{})
	s.rejoin()
	return s
}

func (s *scene) rejoin() {
	s.known.Leave("only", s.now)
	s.unread = nil
	description := delivery.Description{Host: "127.0.0.1", TAIs: []rrc.TAI{{TAC: 1}}}
	s.known.Join(delivery.Node{Description: description, Instance: "only"}, s.now)
}

func (s *scene) plan() { s.unread = append(s.unread, s.session.Plan(s.now, true)...) }

func (s *scene) try(transfer byte, tac rrc.TAC) {
	area := free5gc.ServiceArea{{TAIs: []rrc.TAI{{TAC: tac}}}}
	s.session.Try(delivery.NewVersion(namf.Broadcast{Area: area, Transfer: []byte{transfer}}))
	s.plan()
}

// work has the gNB read its next request, if there is one.
func (s *scene) work(refuses bool) {
	if len(s.unread) == 0 {
		return
	}
	request := s.unread[0]
	s.unread = s.unread[1:]
	var answer free5gc.Message = new(free5gc.ErrorIndication)
	if !refuses {
		answer = s.carryOut(request.Message)
	}
	s.session.Answer(request, answer, s.now)
	s.plan()
}

func (s *scene) carryOut(request free5gc.Message) free5gc.Message {
	switch m := request.(type) {
	case *free5gc.BroadcastSessionSetupRequest:
		if s.has != nil {
			return new(free5gc.BroadcastSessionSetupFailure)
		}
		s.has = m.Transfer
		return new(free5gc.BroadcastSessionSetupResponse)
	case *free5gc.BroadcastSessionModificationRequest:
		if s.has == nil {
			outcome := free5gc.SessionOutcome{Cause: free5gc.UnknownSession}
			return &free5gc.BroadcastSessionModificationFailure{SessionOutcome: outcome}
		}
		s.has = m.Transfer
		return new(free5gc.BroadcastSessionModificationResponse)
	}
	s.has = nil
	return new(free5gc.BroadcastSessionReleaseResponse)
}

func (s *scene) wait(d time.Duration) {
	for _, request := range s.unread {
		s.session.TimeOut(request, s.now)
	}
	s.now = s.now.Add(d)
	s.plan()
}

func (s *scene) isListedOnAir() bool {
	statuses := s.session.Statuses()
	return len(statuses) == 1 && statuses[0].Entry.State == namf.SessionOnAir
}

func (s *scene) checkInvariants() {
	s.t.Helper()
	if s.has != nil && len(s.session.Holders(s.now)) == 0 {
		s.t.Fatal("the gNB has the session, and is not among its holders")
	}
	if s.isListedOnAir() && (s.has == nil || s.has[0] != s.session.Wanted.Transfer[0]) {
		s.t.Fatalf("the gNB is listed as on air with version %v, and has %v", s.session.Wanted.Transfer, s.has)
	}
}

func (s *scene) randomStep(random *rand.Rand, number byte) {
	switch random.IntN(10) {
	case 0, 1:
		s.try(number, rrc.TAC(1+random.IntN(4)/3))
		for range random.IntN(3) {
			s.work(random.IntN(4) == 0)
		}
		s.session.EndTrial()
	case 2:
		s.session.Stop()
	case 3:
		s.rejoin()
	case 4:
		s.wait(time.Duration(random.IntN(70)) * time.Second)
	default:
		s.work(random.IntN(4) == 0)
	}
	s.plan()
}

func TestAGNBThatRefusesAtRandomEndsUpWithWhatIsWanted(t *testing.T) {
	for seed := range uint64(2000) {
		random := rand.New(rand.NewPCG(seed, 0))
		s := newScene(t)
		for number := range byte(40) {
			s.randomStep(random, number)
			s.checkInvariants()
		}
		for range 3 {
			for range 100 {
				s.work(false)
			}
			s.wait(time.Minute)
		}

		isWanted := s.session.Wanted != nil && s.session.Wanted.MayCover(s.known.Nodes[0])
		s.checkInvariants()
		if len(s.unread) > 0 || s.isListedOnAir() != isWanted || (s.has != nil) != isWanted {
			t.Fatalf("seed %d: wanted %t, held %v, listed %+v", seed, isWanted, s.has, s.session.Statuses())
		}
	}
}

func TestAGNBIsNotSetUpBeforeItIsStored(t *testing.T) {
	s := newScene(t)
	s.session.Try(delivery.NewVersion(namf.Broadcast{Area: free5gc.ServiceArea{{}}}))
	if requests := s.session.Plan(s.now, false); requests != nil {
		t.Errorf("it is sent %+v", requests)
	}
	if requests := s.session.Plan(s.now, true); len(requests) != 1 {
		t.Errorf("once stored, it is sent %+v", requests)
	}
}

func TestAGNBThatHasLeftIsExpectedForADayOrUntilItHasReleased(t *testing.T) {
	for holds, want := range map[bool]int{false: 0, true: 1} {
		s := newScene(t)
		if holds {
			s.try(1, 1)
		}
		s.known.Leave("only", s.now)
		s.known.Prune(s.now.Add(23 * time.Hour))
		early := len(s.known.Nodes)
		s.known.Prune(s.now.Add(25 * time.Hour))
		if early != 1 || len(s.known.Nodes) != want {
			t.Errorf("holds is %t: got %d and then %d gNBs, want 1 and %d", holds, early, len(s.known.Nodes), want)
		}
	}
}
