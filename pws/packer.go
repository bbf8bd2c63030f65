package pws

import (
	"fmt"
	"sort"

	"github.com/nrcast/nrcast/internal/text/plural"
	"github.com/nrcast/nrcast/rrc"
)

// A payload is a number of octets of text and a number of octets of coordinates.
type payload struct{ text, coordinates int }

func (p payload) octets() int { return p.text + p.coordinates }

// A packer divides the text and coordinates of a warning among the fewest segments
// that can carry them. It works on their sizes alone.
type packer struct {
	format *Format
	sib    rrc.SIBType
	total  payload
}

// pack returns the payload of each segment, in the memory of the empty slice dst.
func (p *packer) pack(dst []payload, search *search) ([]payload, error) {
	payloads := p.fillInOrder(dst)
	if p.mightFitFewer(len(payloads)) {
		payloads = search.fewestSegments(dst, p)
	}
	if len(payloads) == 0 {
		return nil, fmt.Errorf("%w: %d octets of text and %d of coordinates need more than %d segments of %d octets",
			ErrTooLarge, p.total.text, p.total.coordinates, rrc.MaxSegments, p.format.MaxOctets)
	}
	if len(payloads)*p.minText() > p.total.text {
		why := "each with some of the text, which has " + plural.Of(p.total.text, "octet")
		return nil, fmt.Errorf("%w: %d octets of coordinates need %d segments, %s",
			ErrTooLarge, p.total.coordinates, len(payloads), why)
	}

	// So far each payload has the room for text that its segment has. Fill that
	// room from the front, but keep back the minimum for each later segment.
	textLeft := p.total.text
	for i := range payloads {
		laterSegments := len(payloads) - 1 - i
		payloads[i].text = min(payloads[i].text, textLeft-laterSegments*p.minText())
		textLeft -= payloads[i].text
	}
	return payloads, nil
}

// minText returns how many octets of the text every segment must carry
// (TS 38.331 §6.3.1). The draft lets coordinates travel alone.
func (p *packer) minText() int {
	if p.format.Profile == rrc.Draft {
		return 0
	}
	return 1
}

// textRoom returns how many octets of text fit in a segment beside so many of
// coordinates. It is negative if the coordinates alone are too many. The first
// segment has less room, as it also has the data coding scheme.
func (p *packer) textRoom(first bool, coordinates int) int {
	limit := p.format.MaxOctets
	room := limit - p.format.segmentSize(p.sib, first, payload{coordinates: coordinates})
	for room > 0 && p.format.segmentSize(p.sib, first, payload{text: room, coordinates: coordinates}) > limit {
		room-- // a length of 128 or more takes a second octet
	}
	return room
}

// coordinatesRoom returns how many octets of coordinates, up to most, fit in a
// segment beside the minimum of text.
func (p *packer) coordinatesRoom(first bool, most int) int {
	tooMany := func(coordinates int) bool {
		content := payload{text: p.minText(), coordinates: coordinates}
		return p.format.segmentSize(p.sib, first, content) > p.format.MaxOctets
	}
	if !tooMany(most) {
		return most
	}
	return sort.Search(most, func(n int) bool { return tooMany(n + 1) })
}

// fillInOrder gives each segment as much of the coordinates as it can take, and
// the rest of its room for text, until there is room for everything. It appends
// the payloads to dst, and returns nil if they would be too many.
func (p *packer) fillInOrder(dst []payload) []payload {
	textOnly := payload{text: p.textRoom(false, 0)} // most segments are like this
	left := p.total
	for range rrc.MaxSegments {
		first := len(dst) == 0
		next := textOnly
		if left.coordinates > 0 {
			next.coordinates = p.coordinatesRoom(first, left.coordinates)
		}
		if first || next.coordinates > 0 {
			next.text = p.textRoom(first, next.coordinates)
		}
		if next.text < p.minText() {
			return nil
		}

		dst = append(dst, next)
		left.text -= next.text
		left.coordinates -= next.coordinates
		if left.text <= 0 && left.coordinates == 0 {
			return dst
		}
	}
	return nil
}

// mightFitFewer reports whether a search could beat fillInOrder, which took so
// many segments, or failed if that is 0. It is true only in borderline cases,
// where fewer segments would do if their lengths cost nothing.
func (p *packer) mightFitFewer(segments int) bool {
	if p.total.coordinates == 0 {
		return false // text alone can be divided in no better way
	}
	fewer := segments - 1
	if segments == 0 {
		fewer = rrc.MaxSegments
	}
	bestRoom := p.format.MaxOctets - p.format.segmentSize(p.sib, false, payload{})
	return fewer*bestRoom >= p.total.octets()
}
