package pws

import (
	"fmt"
	"slices"
	"sort"

	"github.com/nrcast/nrcast/internal/plural"
	"github.com/nrcast/nrcast/rrc"
)

// Segments returns the fewest SI messages that carry the request's contents and
// coordinates. They share one buffer, and no memory with the request.
func (f Format) Segments(request *WriteReplace) ([][]byte, error) {
	sib := request.textSIB()
	text, coordinates := request.Contents, f.coordinates(request, sib)
	var plan [rrc.MaxSegments]share
	shares, err := packer{f, sib}.plan(plan[:0], len(text), len(coordinates))
	if err != nil {
		return nil, err
	}

	size := 0
	for i, s := range shares {
		size += f.segmentSize(sib, i == 0, s.text, s.coordinates)
	}
	buffer, messages := make([]byte, 0, size), make([][]byte, len(shares))
	for i, s := range shares {
		segment := rrc.Segment{
			MessageIdentifier: uint16(request.ID),
			SerialNumber:      uint16(request.Serial),
			Last:              i == len(shares)-1,
			Number:            i,
			DataCodingScheme:  rrc.Optional[uint8]{Value: uint8(request.CodingScheme.Value), Present: i == 0},
		}
		segment.Contents, text = text[:s.text], text[s.text:]
		if s.coordinates > 0 {
			segment.Coordinates, coordinates = coordinates[:s.coordinates], coordinates[s.coordinates:]
		}
		message, err := f.appendSegment(buffer, sib, &segment)
		if err != nil {
			return nil, err
		}
		messages[i], buffer = slices.Clip(message), message[len(message):]
	}
	return messages, nil
}

// A share is the octets of each kind that go in one segment.
type share struct{ text, coordinates int }

// A packer shares out text and coordinates among segments.
type packer struct {
	Format
	sib rrc.SIBType
}

// leastText is what every segment must carry of the text (TS 38.331 §6.3.1).
// The draft lets coordinates travel alone.
func (p packer) leastText() int {
	if p.Profile == rrc.Draft {
		return 0
	}
	return 1
}

// textRoom returns how much text fits beside the coordinates, or -1 if not even
// none does.
func (p packer) textRoom(first bool, coordinates int) int {
	return sort.Search(p.MaxOctets, func(text int) bool {
		return p.segmentSize(p.sib, first, text, coordinates) > p.MaxOctets
	}) - 1
}

func (p packer) plan(shares []share, text, coordinates int) ([]share, error) {
	if coordinates == 0 {
		shares = p.roomForText(shares, text)
	} else {
		shares = append(shares, p.roomForBoth(text, coordinates)...)
	}
	switch {
	case len(shares) == 0:
		return nil, fmt.Errorf("%w: %d octets of text and %d of coordinates need more than %d segments of %d octets",
			ErrTooLarge, text, coordinates, rrc.MaxSegments, p.MaxOctets)
	case len(shares)*p.leastText() > text:
		return nil, fmt.Errorf("%w: %d octets of coordinates need %d segments, each with some of the text, which has %s",
			ErrTooLarge, coordinates, len(shares), plural.Of(text, "octet"))
	}
	for i := range shares {
		reserved := (len(shares) - 1 - i) * p.leastText()
		shares[i].text = min(shares[i].text, text-reserved)
		text -= shares[i].text
	}
	return shares, nil
}

// roomForText appends the fewest segments that hold the text, each with all the
// room that it has. It returns nil if there are too many.
func (p packer) roomForText(shares []share, text int) []share {
	first, later := p.textRoom(true, 0), p.textRoom(false, 0)
	if first < p.leastText() {
		return nil
	}
	shares = append(shares, share{text: first})
	for room := first; room < text; room += later {
		if len(shares) == rrc.MaxSegments {
			return nil
		}
		shares = append(shares, share{text: later})
	}
	return shares
}

// roomForBoth is roomForText with coordinates. What a slice costs in lengths and
// extension headers depends on its size, so filling segments one by one can take
// one too many. Instead this adds segments one at a time, and keeps for every
// amount of coordinates the split that leaves most room for text.
func (p packer) roomForBoth(text, coordinates int) []share {
	rooms := [2][]int{p.textRooms(true, coordinates), p.textRooms(false, coordinates)}
	const impossible = -1
	best := slices.Repeat([]int{impossible}, coordinates+1) // by coordinates placed
	best[0] = 0
	var taken [][]int // by segment, then by coordinates placed

	for len(taken) < rrc.MaxSegments && best[coordinates] < text {
		room := rooms[min(len(taken), 1)]
		next, take := slices.Repeat([]int{impossible}, len(best)), make([]int, len(best))
		for placed, before := range best {
			if before == impossible {
				break
			}
			for more, beside := range room[:min(len(room), len(best)-placed)] {
				if before+beside > next[placed+more] {
					next[placed+more], take[placed+more] = before+beside, more
				}
			}
		}
		best, taken = next, append(taken, take)
	}
	if best[coordinates] < text {
		return nil
	}

	shares := make([]share, len(taken))
	for i, take := range slices.Backward(taken) {
		shares[i] = share{text: rooms[min(i, 1)][take[coordinates]], coordinates: take[coordinates]}
		coordinates -= take[coordinates]
	}
	return shares
}

// textRooms lists textRoom for 0 to most octets of coordinates, as far as they fit.
func (p packer) textRooms(first bool, most int) (rooms []int) {
	for coordinates := range most + 1 {
		room := p.textRoom(first, coordinates)
		if room < p.leastText() {
			break
		}
		rooms = append(rooms, room)
	}
	return rooms
}
