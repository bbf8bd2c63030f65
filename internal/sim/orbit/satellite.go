package orbit

import (
	"math"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/rrc"
)

// A Satellite is where one of a sky's is at some time.
type Satellite struct {
	// Cell is the first of its beams.
	Cell rrc.CellIdentity
	// Position is the ground below it.
	Position geo.Point
	// Track is that ground from a twentieth of a turn earlier to as much later.
	Track []geo.Point
}

// Satellites returns them as they are in a slot, in the order of their beams. Beams with one orbit share a satellite.
func (s *Sky) Satellites(spacing rrc.SubcarrierSpacing, now rrc.Slot) []Satellite {
	date := s.start.Add(spacing.Duration(now - s.startSlot))
	var satellites []Satellite
	isListed := make(map[Orbit]bool)
	for i := range s.tracks {
		o := s.tracks[i].Orbit
		if isListed[o] {
			continue
		}
		isListed[o] = true
		since := date.Sub(o.Epoch)
		satellites = append(satellites, Satellite{
			Cell: s.tracks[i].Cell, Position: o.groundBelow(since), Track: o.groundTrack(since),
		})
	}
	return satellites
}

func (o Orbit) groundBelow(t time.Duration) geo.Point {
	position, _ := o.inertialState(t)
	return pointWithZenith(zenithBelow(position))
}

func (o Orbit) groundTrack(t time.Duration) []geo.Point {
	const (
		stepsPerTurn = 80
		stepsEachWay = 4
	)
	step := time.Duration(2 * math.Pi / o.meanMotion() / stepsPerTurn * float64(time.Second))
	var points []geo.Point
	for i := -stepsEachWay; i <= stepsEachWay; i++ {
		points = append(points, o.groundBelow(t+time.Duration(i)*step))
	}
	return points
}
