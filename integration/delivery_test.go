package integration

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

func newAir(t testing.TB, config plugin.Config) *air.Air {
	t.Helper()
	node, err := plugin.New(config)
	if err != nil {
		t.Fatal(err)
	}
	return &air.Air{Node: node}
}

func once(id cbs.MessageIdentifier, serial cbs.SerialNumber, octets int) pws.WriteReplace {
	return pws.WriteReplace{
		Key: cbs.Key{ID: id, Serial: serial}, Broadcasts: 1, Concurrent: true,
		CodingScheme: rrc.Some(cbs.SchemeOctets), Contents: make([]byte, octets),
	}
}

func everyIdentity(a *air.Air) {
	for id := range uint64(1024) {
		a.Add(fmt.Sprint("UE_ID ", id), ue.Config{ID: id})
	}
	a.Run(time.Second)
}

func TestAWarningSentOnceReachesEveryIdentity(t *testing.T) {
	for _, test := range []struct {
		scs    rrc.SubcarrierSpacing
		paging rrc.PCCHConfig
	}{
		{15, rrc.PCCHConfig{}},
		{30, rrc.PCCHConfig{DefaultPagingCycle: 32, FrameSpacing: 1, Ns: 4}},
		{60, rrc.PCCHConfig{DefaultPagingCycle: 256, FrameSpacing: 4, FrameOffset: 3, Ns: 2}},
		{120, rrc.PCCHConfig{DefaultPagingCycle: 64, FrameSpacing: 2, FrameOffset: 1, Ns: 2, FirstOccasions: []int{63, 700}}},
	} {
		config := plugin.DefaultConfig()
		config.SubcarrierSpacing, config.Cells[0].Paging = test.scs, test.paging
		a := newAir(t, config)
		everyIdentity(a)
		a.Run(8700 * time.Millisecond) // so that the broadcast spans the SFN wrap
		a.Node.WriteReplace(a.Now, once(cbs.National, 1, 1246))
		a.Node.WriteReplace(a.Now, once(cbs.National, 2, 84))
		a.Node.WriteReplace(a.Now, once(cbs.Earthquake, 3, 500))
		a.Run(5 * time.Second)
		for _, phone := range a.Phones {
			if len(phone.Shown) != 3 {
				t.Fatalf("%+v: %s shows %d of 3: %s", test, phone.Name, len(phone.Shown), phone.Status())
			}
		}
	}
}

func TestAPrimaryIsShownWithinFourSeconds(t *testing.T) {
	a := newAir(t, plugin.DefaultConfig())
	everyIdentity(a)
	var slowest time.Duration
	// Each request just misses a SIB1, and each at another place in the paging cycle.
	a.Run(121 * time.Millisecond)
	for serial := range cbs.SerialNumber(8) {
		asked := a.Now
		a.Node.WriteReplace(asked, pws.WriteReplace{Key: cbs.Key{ID: cbs.Earthquake, Serial: serial}, WarningType: rrc.Some(cbs.Popup)})
		a.Run(4 * time.Second)
		for _, phone := range a.Phones {
			if len(phone.Shown) != int(serial)+1 {
				t.Fatalf("%s has not shown primary %d after 4 s: %s", phone.Name, serial, phone.Status())
			}
			slowest = max(slowest, a.Elapsed(phone.Shown[serial].Slot-asked))
		}
	}
	t.Logf("the slowest UE took %v", slowest)
}

// A packing is a segmentation problem.
type packing struct {
	sib                      rrc.SIBType
	profile                  rrc.Profile
	limit, text, coordinates int
}

// textRoom measures with the encoder itself how much text fits beside each
// amount of coordinates.
func (p packing) textRoom(first bool) (room []int) {
	filler := make([]byte, 1024)
	text := p.limit
	for coordinates := 0; coordinates <= p.coordinates; coordinates++ {
		segment := rrc.Segment{DataCodingScheme: rrc.Optional[uint8]{Present: first}}
		if coordinates > 0 {
			segment.Coordinates = filler[:coordinates]
		}
		for ; text >= p.leastText(); text-- {
			segment.Contents = filler[:text]
			if message, _ := segment.AppendSI(nil, p.sib, p.profile); len(message) <= p.limit {
				break
			}
		}
		if text < p.leastText() {
			break
		}
		room = append(room, text)
	}
	return room
}

func (p packing) leastText() int {
	if p.profile == rrc.Draft {
		return 0
	}
	return 1
}

func (p packing) mostSegments() int {
	if p.profile == rrc.Draft {
		return rrc.MaxSegments
	}
	return min(rrc.MaxSegments, p.text)
}

// fits searches every way to share the coordinates among n segments.
func (p packing) fits(n int) bool {
	first, later := p.textRoom(true), p.textRoom(false)
	known := make([]int, (n+1)*(p.coordinates+1))
	var most func(segments, coordinates int) int // text, plus one; negative if impossible
	most = func(segments, coordinates int) int {
		if segments == 0 {
			return 1 - min(coordinates, 1)*1e6
		}
		best := &known[segments*(p.coordinates+1)+coordinates]
		if *best == 0 {
			*best = -1e6
			room := later
			if segments == n {
				room = first
			}
			for share, text := range room[:min(len(room), coordinates+1)] {
				*best = max(*best, text+most(segments-1, coordinates-share))
			}
		}
		return *best
	}
	return n >= 1 && n*p.leastText() <= p.text && most(n, p.coordinates) > p.text
}

func randomPacking(random *rand.Rand) packing {
	upTo := func(most int) int {
		return 1 + random.IntN([]int{min(most, 4), min(most, 300), most, most}[random.IntN(4)])
	}
	p := packing{
		sib: rrc.TypeSIB7 + rrc.SIBType(random.IntN(2)), profile: rrc.Profile(random.IntN(3)),
		limit: []int{372, 1 + random.IntN(372), 130 + random.IntN(20), 260 + random.IntN(20)}[random.IntN(4)],
		text:  upTo(9600), coordinates: upTo(1025) - 1,
	}
	if room := p.textRoom(false); random.IntN(2) == 0 && len(room) > 0 { // just where another segment is needed
		p.text = min(9600, max(1, (1+random.IntN(8))*room[0]-p.coordinates-random.IntN(12)))
	}
	return p
}

func TestAnyWarningArrivesInTheFewestSegmentsOrIsRefused(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2026))
	noise := rand.NewChaCha8([32]byte{})
	refused := 0
	const rounds = 400
	for range rounds {
		p := randomPacking(random)
		var event pws.Event
		config := plugin.DefaultConfig()
		config.Profile, config.Cells[0].MaxSIBits = p.profile, 8*p.limit+random.IntN(8)*min(1, 372-p.limit)
		config.OnEvent = func(e pws.Event) { event = e }
		a := newAir(t, config)
		phone := a.Add("", ue.Config{ID: random.Uint64(), Profile: p.profile, PositionWait: time.Nanosecond})
		a.Run(time.Second)

		request := once(map[rrc.SIBType]cbs.MessageIdentifier{7: cbs.Tsunami, 8: cbs.National}[p.sib], 1, p.text)
		request.Coordinates = make([]byte, p.coordinates)
		_, _ = noise.Read(request.Contents)
		_, _ = noise.Read(request.Coordinates)
		if completed := a.Node.WriteReplace(a.Now, request).Cells; completed == nil {
			if refused++; event.Kind != pws.Refused || !errors.Is(event.Reason, pws.ErrTooLarge) || p.fits(p.mostSegments()) {
				t.Fatalf("%+v: %v", p, event)
			}
			continue
		}
		if p.fits(event.Segments - 1) {
			t.Fatalf("%+v: %d segments, and fewer would do", p, event.Segments)
		}

		var got *ue.Alert
		a.OnEvent = func(_ *air.Phone, e ue.Event) {
			if e.Alert != nil {
				got = e.Alert
			}
		}
		a.OnAir = func(tx plugin.Transmission) {
			if tx.Channel == rrc.ChannelSI {
				checkSegment(t, p, tx.Payload)
			}
		}
		a.Run(7 * time.Second)
		if got == nil || !bytes.Equal(got.Message.Contents, request.Contents) || !bytes.Equal(got.Coordinates, request.Coordinates) {
			t.Fatalf("%+v: the phone has something else, or nothing: %s", p, phone.Status())
		}
	}
	if refused < rounds/20 || refused > rounds/2 {
		t.Errorf("%d of %d were refused, so one of the two cases is hardly tested", refused, rounds)
	}
}

func checkSegment(t *testing.T, p packing, payload []byte) {
	message, err := rrc.ParseSystemInformation(payload, p.profile)
	if err != nil || len(payload) > p.limit {
		t.Fatalf("%+v: an SI message of %d octets, %v", p, len(payload), err)
	}
	var segment rrc.Segment
	switch sib := message.SIBs[0].(type) {
	case *rrc.SIB7:
		segment = sib.Segment
	case *rrc.SIB8:
		segment = sib.Segment
	}
	if len(segment.Contents) < p.leastText() || segment.Coordinates != nil && len(segment.Coordinates) == 0 ||
		segment.DataCodingScheme.Present != (segment.Number == 0) {
		t.Fatalf("%+v: segment %+v", p, segment)
	}
}
