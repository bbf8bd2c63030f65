package plugin_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// takeRandomStep moves a beam, sends or cancels a warning with a count, or fails a beam for a moment.
func (s *sky) takeRandomStep(r *rand.Rand) {
	beam := beamA + rrc.CellIdentity(r.IntN(2))
	area := []pws.Area{nil, cellList(west), cellList(east)}[r.IntN(3)]
	request := s.warning([]cbs.MessageIdentifier{tsunami, tsunami - 1, cbs.National}[r.IntN(3)], area)
	request.Serial += cbs.SerialNumber(r.IntN(2))

	switch r.IntN(8) {
	case 0, 1, 2:
		s.move(beam, []geo.Circle{overWest, overEast, overBoth, overSea}[r.IntN(4)])
	case 3, 4, 5:
		request.Concurrent = r.IntN(4) > 0
		request.Broadcasts = 1 + r.IntN(3)
		request.RepetitionPeriod = time.Duration(1+r.IntN(4)) * time.Second
		if request.ID.IsETWS() && r.IntN(3) > 0 {
			request.WarningType = rrc.Some(cbs.WarningTsunami)
		}
		s.send(request)
	case 6:
		s.Node.Cancel(s.Now, pws.Cancel{Key: request.Key, Area: area})
	default:
		_, err := s.Node.FailCells(s.Now, beam)
		s.check(err)
		_, err = s.Node.RestartCells(s.Now, beam)
		s.check(err)
	}
	s.run(time.Duration(r.IntN(1500)) * time.Millisecond)
}

func TestWhateverCameBeforeABeamThatLeavesFallsSilentAndOneThatStaysFinishesAll(t *testing.T) {
	for seed := range uint64(100) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			s := newSky(t)
			r := rand.New(rand.NewPCG(seed, 0))
			for range 40 {
				s.takeRandomStep(r)
			}
			warns := func(beam rrc.CellIdentity) bool {
				sibs := rrc.WarningSIBs()
				return slices.ContainsFunc(sibs[:], func(sib rrc.SIBType) bool { return s.sends(beam, sib) })
			}

			s.move(beamA, overSea)
			s.move(beamB, overBoth)
			s.run(5 * time.Second)
			s.run(3 * time.Minute)
			expect(t, "the beam that has left sends", warns(beamA), false)
			s.run(10 * time.Second)
			expect(t, "the beam that stays still sends", warns(beamB), false)
			expect(t, "still kept", idsIn(s.Node.Cancel(s.Now, pws.Cancel{All: true})), nil)
		})
	}
}
