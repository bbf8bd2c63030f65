package air_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/internal/sim/orbit"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

const (
	passLength = 6 * time.Minute
	// longestBroadcast is more than the paging and the segments of any warning here take.
	longestBroadcast = 12 * time.Second
	mappedRadius     = 150_000
)

// A pass is one satellite's beams sweeping over a mapped cell that has a warning.
type pass struct {
	air.Air
	t       *testing.T
	sky     *orbit.Sky
	area    geo.Circle // of the warning, with the same centre as the mapped cell
	warning pws.WriteReplace
	beams   []*passingBeam
	// schedules says of each SIB1 so far whether it has a warning.
	schedules map[string]bool
	stays     map[*air.Phone]*stay
}

// A passingBeam is what the test has seen of a cell.
type passingBeam struct {
	cgi    rrc.CGI
	circle geo.Circle
	isOn   bool
	// lastNear is when it last may have touched the area, and overSince since when it surely does.
	lastNear, overSince rrc.Optional[time.Duration]
	// onAirSince is when SIB1 began to schedule a warning, and lastOnAir when it last did.
	onAirSince, lastOnAir rrc.Optional[time.Duration]
}

// A stay is a phone's time in one beam.
type stay struct {
	beam  *passingBeam
	since time.Duration
	// hadBroadcast is set once any beam has been the phone's for a whole broadcast.
	hadBroadcast bool
}

func TestAPassingBeamAlertsEachPhoneInTheAreaOnce(t *testing.T) {
	var owed, changes, departures int
	for seed := range uint64(40) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			p := newPass(t, rand.New(rand.NewPCG(seed, 19)))
			for p.now() < passLength && !t.Failed() {
				changes += p.step()
			}
			owed += p.checkPhones()
			for _, beam := range p.beams {
				if beam.lastOnAir.Present && p.now()-beam.lastNear.Value > longestBroadcast {
					departures++
				}
			}
		})
	}
	t.Logf("%d phones had a whole broadcast, %d changed beam, and %d beams left", owed, changes, departures)
	if owed < 300 || changes < 300 || departures < 40 {
		t.Error("that is too few to show anything")
	}
}

func newPass(t *testing.T, random *rand.Rand) *pass {
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	satellite := fmt.Sprintf("altitude: %.0fkm, inclination: %.1f, ascendingNode: %.1f, meanAnomaly: %.1f, "+
		"beamRadius: %.0fkm, beams: %d, beam: %s",
		between(550, 1500), between(20, 100), between(0, 359), between(0, 359),
		25*math.Pow(16, random.Float64()), []int{1, 7, 7}[random.IntN(3)],
		[]string{"earth-moving", "earth-moving", "quasi-earth-fixed, dwell: 20s"}[random.IntN(3)])
	t.Log(satellite)

	p := &pass{t: t, schedules: make(map[string]bool), stays: make(map[*air.Phone]*stay)}
	below, _ := satelliteNode(t, satellite, geo.Point{}).Beams[0].Coverage(100 * time.Second)
	p.area = geo.Circle{Centre: below.Centre, Radius: geo.Metres(between(20_000, 120_000))}
	gnb := satelliteNode(t, satellite, p.area.Centre)
	gnb.Node.Profile = []rrc.Profile{rrc.Standard, rrc.Draft, rrc.Extended}[random.IntN(3)]
	node, err := plugin.New(gnb.Node)
	if err != nil {
		t.Fatal(err)
	}
	p.Air = air.Air{Node: node, OnAir: p.hear}
	p.sky = orbit.NewSky(gnb.Beams, time.Date(2026, time.January, 1, 0, 0, 0, 0, time.UTC), 0)
	for _, beam := range gnb.Beams {
		p.beams = append(p.beams, &passingBeam{cgi: rrc.CGI{PLMN: gnb.Node.PLMN, Cell: beam.Cell}})
	}

	// Shapes grow a little on the air, so no phone is near the edge.
	for i := range 36 {
		share := []float64{between(0, 0.9), between(1.2, 4)}[i%2]
		position := awayFrom(p.area.Centre, share*float64(p.area.Radius), between(0, 2*math.Pi))
		model := ue.Models()[i%len(ue.Models())]
		config := ue.Config{Model: model, ID: random.Uint64(), Profile: gnb.Node.Profile, Position: &position}
		phone := &air.Phone{UE: ue.New(config), Name: fmt.Sprint(model, " phone ", i), Config: config}
		p.Phones = append(p.Phones, phone)
		p.stays[phone] = new(stay)
	}

	id := []cbs.MessageIdentifier{cbs.Tsunami, 4371}[random.IntN(2)]
	period := []time.Duration{10 * time.Second, 30 * time.Second, 10 * time.Minute}[random.IntN(3)]
	p.warning = airtest.Every(period, airtest.Once(id, 1, 1+random.IntN(9)))
	p.warning.Area = pws.CellList{{PLMN: gnb.Node.PLMN, Cell: 0x100}}
	if _, err := p.warning.SetShapes(p.area); err != nil {
		t.Fatal(err)
	}
	node.WriteReplace(0, p.warning)
	return p
}

func satelliteNode(t *testing.T, satellite string, mapped geo.Point) *config.GNB {
	const file = `mappedCells: [{nci: 0x100, position: "%f,%f", radius: %dm}]
cells: [{nci: 0x200, satellite: {%s}}]`
	var document config.Document
	gnb := new(config.GNB)
	text := fmt.Appendf(nil, file, mapped.Latitude, mapped.Longitude, mappedRadius, satellite)
	if err := document.Read(text, document.GNB(gnb)); err != nil {
		t.Fatal(err)
	}
	return gnb
}

func (p *pass) now() time.Duration { return p.Elapsed(p.Now) }

// step moves the beams, and runs until they next move. It returns how many phones went from one to another.
func (p *pass) step() (changes int) {
	next, err := p.sky.Move(p.Node, p.Now)
	if err != nil {
		p.t.Fatal(err)
	}
	for _, beam := range p.beams {
		beam.circle, beam.isOn = p.sky.Coverage(beam.cgi.Cell)
	}
	for _, phone := range p.Phones {
		if p.camp(phone) {
			changes++
		}
	}

	length := p.Elapsed(min(next-p.Now, 1000))
	for _, beam := range p.beams {
		p.watch(beam, p.now()+length)
	}
	p.Run(length)

	for _, s := range p.stays {
		// Broadcasts that follow each other closely look like one.
		if s.beam != nil && p.now()-s.since > p.warning.RepetitionPeriod+longestBroadcast {
			s.hadBroadcast = true
		}
	}
	return changes
}

// camp reports whether the phone has gone straight from one beam to another.
func (p *pass) camp(phone *air.Phone) bool {
	s := p.stays[phone]
	covers := func(beam *passingBeam) bool {
		return beam.isOn && metresBetween(beam.circle.Centre, *phone.Config.Position) < float64(beam.circle.Radius)
	}
	hadBeam := s.beam != nil
	if hadBeam && covers(s.beam) {
		return false
	}

	s.beam = nil
	phone.LeaveCoverage()
	for _, beam := range p.beams {
		if covers(beam) {
			s.beam = beam
			s.since = p.now()
			phone.Cell = beam.cgi
			phone.EnterCell(p.Now)
			return hadBeam
		}
	}
	return false
}

// watch notes where a beam is until a time, and checks that one which has arrived has begun to broadcast.
func (p *pass) watch(beam *passingBeam, until time.Duration) {
	const doubt = 0.03 // for the ellipsoid, and for the growth of the area on the air
	reach := metresBetween(beam.circle.Centre, p.area.Centre) / float64(beam.circle.Radius+p.area.Radius)
	if beam.isOn && reach < 1+doubt {
		beam.lastNear = rrc.Some(until)
	}
	switch {
	case !beam.isOn || reach > 1-doubt:
		beam.overSince = rrc.Optional[time.Duration]{}
	case !beam.overSince.Present:
		beam.overSince = rrc.Some(p.now())
	case p.now()-beam.overSince.Value >= time.Second && !beam.lastOnAir.Present:
		p.t.Errorf("%s arrived at %s, and is silent at %s", beam.cgi, beam.overSince.Value, p.now())
	}
}

// hear follows each beam's broadcasts in its SIB1.
func (p *pass) hear(tx plugin.Transmission) {
	if tx.Channel != rrc.ChannelSIB1 {
		return
	}
	beam := p.beams[tx.Cell.Cell-p.beams[0].cgi.Cell]
	now := p.Elapsed(tx.Slot)
	if !p.schedulesWarning(tx.Payload) {
		for _, s := range p.stays {
			if s.beam == beam && beam.onAirSince.Present && s.since <= beam.onAirSince.Value {
				s.hadBroadcast = true
			}
		}
		beam.onAirSince = rrc.Optional[time.Duration]{}
		return
	}

	allowed := longestBroadcast
	if !beam.onAirSince.Present {
		beam.onAirSince = rrc.Some(now)
		allowed = rrc.SIB1Period.Duration() // one that was due may wait for the next SIB1
	}
	beam.lastOnAir = rrc.Some(now)
	if !beam.lastNear.Present || now-beam.lastNear.Value > allowed {
		p.t.Fatalf("%s broadcasts at %s, and was last over the area at %v", beam.cgi, now, beam.lastNear)
	}
}

func (p *pass) schedulesWarning(payload []byte) bool {
	if answer, isKnown := p.schedules[string(payload)]; isKnown {
		return answer
	}
	sib1, err := rrc.ParseSIB1(payload)
	if err != nil {
		p.t.Fatal(err)
	}
	isWarning := func(sib rrc.SIBTypeInfo) bool { return sib.Type.IsWarning() }
	answer := false
	for _, message := range sib1.Scheduling.Messages {
		answer = answer || slices.ContainsFunc(message.SIBs, isWarning)
	}
	p.schedules[string(payload)] = answer
	return answer
}

// checkPhones returns how many phones had to show the alert.
func (p *pass) checkPhones() (owed int) {
	for _, phone := range p.Phones {
		isInside := metresBetween(p.area.Centre, *phone.Config.Position) < float64(p.area.Radius)
		isOwed := isInside && p.stays[phone].hadBroadcast
		if isOwed {
			owed++
		}
		shown := len(phone.Shown)
		if shown > 1 || (isOwed && shown == 0) || (!isInside && shown > 0) {
			p.t.Errorf("%s (inside: %t) has shown the alert %d times", phone.Name, isInside, shown)
		}
	}
	return owed
}
