package pws

import "github.com/nrcast/nrcast/rrc"

// A search finds the fewest segments for a text with coordinates.
//
// What a slice of the coordinates costs in lengths and extension headers depends
// on its size, so filling the segments in order can take one too many. The search
// is by dynamic programming. It adds one segment at a time and keeps, for each
// amount of coordinates placed so far, the division that leaves most room for text.
//
// The fields are its working memory, which a [Buffer] keeps between uses.
type search struct {
	// rooms is the room for text in one segment, by the octets of coordinates in it.
	rooms []int
	// best is the most room for text in the segments so far, by the octets of
	// coordinates in them all. It ends where no more coordinates fit. next is the
	// same with one more segment.
	best, next []int
	// choices has a row for each segment. It tells, by the octets of coordinates
	// placed up to and including that segment, how many of them the segment takes.
	choices []int
}

// fewestSegments returns each segment's coordinates and its room for text, in the
// memory of the empty slice dst. It returns nil if the segments would be too many.
func (s *search) fewestSegments(dst []payload, p *packer) []payload {
	rowLength := p.total.coordinates + 1
	s.best = append(s.best[:0], 0) // no segments have no coordinates, and no room
	s.choices = s.choices[:0]

	for segments := 1; segments <= rrc.MaxSegments; segments++ {
		if segments <= 2 { // the second segment and all after it are alike
			s.listRooms(p, segments == 1)
		}
		if len(s.rooms) == 0 {
			return nil
		}
		s.addSegment(rowLength)

		allPlaced := len(s.best) == rowLength
		if allPlaced && s.best[p.total.coordinates] >= p.total.text {
			return s.traceBack(dst, p, segments)
		}
	}
	return nil
}

// listRooms fills in rooms for every amount of coordinates that a segment can take.
func (s *search) listRooms(p *packer, first bool) {
	s.rooms = s.rooms[:0]
	for coordinates := range p.total.coordinates + 1 {
		room := p.textRoom(first, coordinates)
		if room < p.minText() {
			return
		}
		s.rooms = append(s.rooms, room)
	}
}

// addSegment updates best for one more segment, and adds its row to choices.
func (s *search) addSegment(rowLength int) {
	mostBefore := len(s.best) - 1
	mostHere := len(s.rooms) - 1
	s.next = s.next[:0]

	for placed := range rowLength {
		const impossible = -1
		bestRoom := impossible
		choice := 0
		for here := min(placed, mostHere); here >= max(0, placed-mostBefore); here-- {
			if room := s.best[placed-here] + s.rooms[here]; room > bestRoom {
				bestRoom = room
				choice = here
			}
		}
		s.choices = append(s.choices, choice)
		if bestRoom != impossible {
			s.next = append(s.next, bestRoom)
		}
	}
	s.best, s.next = s.next, s.best
}

// traceBack follows the choices from the last segment to the first.
func (s *search) traceBack(dst []payload, p *packer, segments int) []payload {
	rowLength := p.total.coordinates + 1
	payloads := resize(dst, segments)
	placed := p.total.coordinates
	for number := segments - 1; number >= 0; number-- {
		here := s.choices[number*rowLength+placed]
		payloads[number] = payload{text: p.textRoom(number == 0, here), coordinates: here}
		placed -= here
	}
	return payloads
}
