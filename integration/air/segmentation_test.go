package air_test

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/chance"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// These are the largest sizes, in octets.
const (
	maxSIMessage   = 372  // TS 38.331 §5.2.1
	maxText        = 9600 // Warning Message Contents in TS 38.413
	maxCoordinates = 1024 // Warning Area Coordinates in TS 38.413
)

func TestAnyWarningArrivesInTheFewestSegmentsOrIsRefused(t *testing.T) {
	const rounds = 400
	random := chance.New(2, 2026)
	noise := rand.NewChaCha8([32]byte{})

	refused := 0
	for range rounds {
		problem := randomSegmentation(random)
		var event pws.Event
		config := problem.nodeConfig(random)
		config.OnEvent = func(e pws.Event) { event = e }
		a := newAir(t, config)
		a.Add("", ue.Config{ID: random.Uint64(), Profile: problem.profile, PositionWait: time.Nanosecond})
		a.Run(time.Second)

		request := problem.request(noise)
		if completed := a.Node.WriteReplace(a.Now, request).Cells; completed == nil {
			refused++
			problem.checkRefusal(t, event)
			continue
		}
		if problem.fitsIn(event.Segments - 1) {
			t.Fatalf("%+v: %d segments, and fewer would do", problem, event.Segments)
		}
		problem.checkBroadcast(t, a, request)
	}

	if refused < rounds/20 || refused > rounds/2 {
		t.Errorf("%d of %d were refused, so one of the two cases is hardly tested", refused, rounds)
	}
}

// A segmentation is the problem of fitting a warning's text and coordinates into SI
// messages. Its sizes are in octets.
type segmentation struct {
	sib         rrc.SIBType
	profile     rrc.Profile
	limit       int // of an SI message
	text        int
	coordinates int
}

func randomSegmentation(random chance.Dice) segmentation {
	// Small sizes get more than their share, as they have the most special cases.
	upTo := func(most int) int {
		bound := chance.OneOf(random, min(most, 4), min(most, 300), most, most)
		return 1 + random.IntN(bound)
	}

	var s segmentation
	s.sib = chance.OneOf(random, rrc.TypeSIB7, rrc.TypeSIB8)
	s.profile = rrc.Profile(random.IntN(len(allProfiles)))

	// A length determinant takes a second octet from 128 on, so try limits that leave
	// room for about one or two fields of that size.
	anyLimit := 1 + random.IntN(maxSIMessage)
	aroundOneLongField := 130 + random.IntN(20)
	aroundTwoLongFields := 260 + random.IntN(20)
	s.limit = chance.OneOf(random, maxSIMessage, anyLimit, aroundOneLongField, aroundTwoLongFields)

	s.text = upTo(maxText)
	s.coordinates = upTo(maxCoordinates+1) - 1

	// Half of the texts end close to where another segment is needed.
	room := s.textRoom(false)
	if random.OneIn(2) && len(room) > 0 {
		segments := 1 + random.IntN(8)
		text := segments*room[0] - s.coordinates - random.IntN(12)
		s.text = min(maxText, max(1, text))
	}
	return s
}

// nodeConfig gives the cell the limit, with up to 7 bits more that are of no use.
func (s segmentation) nodeConfig(random chance.Dice) plugin.Config {
	config := plugin.DefaultConfig()
	config.Profile = s.profile
	config.Cells[0].MaxSIBits = min(8*s.limit+random.IntN(8), 8*maxSIMessage)
	return config
}

// request returns a warning of random octets.
func (s segmentation) request(noise *rand.ChaCha8) pws.WriteReplace {
	id := cbs.National
	if s.sib == rrc.TypeSIB7 {
		id = cbs.Tsunami
	}
	request := sentOnce(id, 1, s.text)
	request.Coordinates = make([]byte, s.coordinates)
	_, _ = noise.Read(request.Contents) // It never fails.
	_, _ = noise.Read(request.Coordinates)
	return request
}

func (s segmentation) checkRefusal(t *testing.T, event pws.Event) {
	t.Helper()
	if event.Kind != pws.Refused || !errors.Is(event.Reason, pws.ErrTooLarge) {
		t.Fatalf("%+v: no cell takes it, and the event is %v", s, event)
	}
	if s.fitsIn(s.mostSegments()) {
		t.Fatalf("%+v: it would fit, and the event is %v", s, event)
	}
}

// checkBroadcast wants every SI message to be legal, and the phone to reassemble the warning.
func (s segmentation) checkBroadcast(t *testing.T, a *air.Air, request pws.WriteReplace) {
	t.Helper()
	var got *ue.Alert
	a.OnEvent = func(_ *air.Phone, e ue.Event) {
		if e.Alert != nil {
			got = e.Alert
		}
	}
	a.OnAir = func(tx plugin.Transmission) {
		if tx.Channel == rrc.ChannelSI {
			s.checkSIMessage(t, tx.Payload)
		}
	}
	a.Run(7 * time.Second)

	if got == nil {
		t.Fatalf("%+v: the phone has nothing: %s", s, a.Phones[0].Status())
	}
	if !bytes.Equal(got.Message.Contents, request.Contents) || !bytes.Equal(got.Coordinates, request.Coordinates) {
		t.Fatalf("%+v: the phone has another text or other coordinates", s)
	}
}

func (s segmentation) checkSIMessage(t *testing.T, payload []byte) {
	message, err := rrc.ParseSystemInformation(payload, s.profile)
	if err != nil {
		t.Fatalf("%+v: %v", s, err)
	}

	segment := airtest.SegmentOf(t, message.SIBs[0])
	isFirst := segment.Number == 0
	switch {
	case len(payload) > s.limit:
		t.Fatalf("%+v: an SI message has %d octets", s, len(payload))
	case len(segment.Contents) < s.leastText():
		t.Fatalf("%+v: a segment has no text: %+v", s, segment)
	case segment.Coordinates != nil && len(segment.Coordinates) == 0:
		t.Fatalf("%+v: a segment has empty coordinates: %+v", s, segment)
	case segment.DataCodingScheme.Present != isFirst:
		t.Fatalf("%+v: the coding scheme belongs in the first segment, and only there: %+v", s, segment)
	}
}

// leastText returns how much text a segment must have. Only the draft profile allows none.
func (s segmentation) leastText() int {
	if s.profile == rrc.Draft {
		return 0
	}
	return 1
}

func (s segmentation) mostSegments() int {
	if s.profile == rrc.Draft {
		return rrc.MaxSegments
	}
	return min(rrc.MaxSegments, s.text)
}

// textRoom returns how much text fits into the first or a later segment, indexed by the
// octets of coordinates beside it. It ends where too little text would fit. The sizes are
// measured with the encoder, and owe nothing to the arithmetic of package pws.
func (s segmentation) textRoom(first bool) []int {
	filler := make([]byte, maxCoordinates)
	fits := func(text, coordinates int) bool {
		segment := rrc.Segment{DataCodingScheme: rrc.Optional[uint8]{Present: first}, Contents: filler[:text]}
		if coordinates > 0 {
			segment.Coordinates = filler[:coordinates]
		}
		message, err := segment.AppendSI(nil, s.sib, s.profile)
		return err == nil && len(message) <= s.limit
	}

	var room []int
	text := s.limit
	for coordinates := 0; coordinates <= s.coordinates; coordinates++ {
		for text >= s.leastText() && !fits(text, coordinates) {
			text--
		}
		if text < s.leastText() {
			break
		}
		room = append(room, text)
	}
	return room
}

// fitsIn reports whether the warning fits into exactly n segments. It tries every way
// of dividing the coordinates among them.
func (s segmentation) fitsIn(n int) bool {
	if n < 1 || n*s.leastText() > s.text {
		return false
	}

	// mostText[c] is the most text that the segments so far hold beside c octets of
	// coordinates. It ends at the most coordinates that they hold.
	mostText := s.textRoom(true)
	laterRoom := s.textRoom(false)
	for range n - 1 {
		mostText = s.addSegment(mostText, laterRoom)
	}
	return s.coordinates < len(mostText) && mostText[s.coordinates] >= s.text
}

// addSegment returns the mostText of fitsIn after one more segment, which has this room.
func (s segmentation) addSegment(mostText, room []int) []int {
	if len(mostText) == 0 || len(room) == 0 {
		return nil
	}
	mostCoordinates := min(s.coordinates, len(mostText)-1+len(room)-1)
	next := make([]int, mostCoordinates+1)
	for before, textBefore := range mostText {
		for added, textAdded := range room {
			if total := before + added; total <= mostCoordinates {
				next[total] = max(next[total], textBefore+textAdded)
			}
		}
	}
	return next
}
