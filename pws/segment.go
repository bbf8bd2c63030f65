package pws

import (
	"fmt"
	"slices"
	"sort"

	"github.com/nrcast/nrcast/internal/text/plural"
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

	const mostOverhead = 18 // of a segment: its header, lengths and extension group
	size := len(text) + len(coordinates) + len(shares)*mostOverhead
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
	room := p.MaxOctets - p.segmentSize(p.sib, first, 0, coordinates)
	for room > 0 && p.segmentSize(p.sib, first, room, coordinates) > p.MaxOctets {
		room-- // a length takes a second octet
	}
	return max(room, -1)
}

func (p packer) plan(shares []share, text, coordinates int) ([]share, error) {
	if filled := p.fillInTurn(shares, text, coordinates); coordinates == 0 || p.areFewest(len(filled), text+coordinates) {
		shares = filled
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

// fillInTurn appends segments that each take what they can of the coordinates, and
// have the rest of their room for text. It returns nil if there are too many.
func (p packer) fillInTurn(shares []share, text, coordinates int) []share {
	rooms := [...]int{p.textRoom(true, 0), p.textRoom(false, 0)}
	for len(shares) == 0 || text > 0 || coordinates > 0 {
		first, next := len(shares) == 0, share{text: rooms[min(len(shares), 1)]}
		if coordinates > 0 {
			next.coordinates = sort.Search(coordinates, func(n int) bool { return p.textRoom(first, n+1) < p.leastText() })
			next.text = p.textRoom(first, next.coordinates)
		}
		if len(shares) == rrc.MaxSegments || next.text < p.leastText() {
			return nil
		}
		shares, text, coordinates = append(shares, next), text-next.text, coordinates-next.coordinates
	}
	return shares
}

// areFewest is true if one segment less could not hold the octets even with no
// cost for their lengths. That spares all but borderline cases the search below.
func (p packer) areFewest(segments, octets int) bool {
	return segments > 0 && (segments-1)*(p.MaxOctets-p.segmentSize(p.sib, false, 0, 0)) < octets
}

// roomForBoth finds the fewest segments. What a slice costs in lengths and extension
// headers depends on its size, so filling segments in turn can take one too many.
// Instead this keeps, for every amount of coordinates, the split that leaves most
// room for text.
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
