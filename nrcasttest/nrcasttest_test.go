package nrcasttest_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/nrcasttest"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// A recorder stands in for a *testing.T, and keeps its failures.
type recorder struct{ failures []string }

func (*recorder) Helper() {}

func (r *recorder) Errorf(format string, args ...any) {
	r.failures = append(r.failures, fmt.Sprintf(format, args...))
}

func (r *recorder) Fatalf(format string, args ...any) { r.Errorf(format, args...) }

// The times that the documentation of Advance gives.
const (
	warningTime = 3 * time.Second
	sessionTime = 10 * time.Second
)

var (
	news       = rrc.TMGI{Service: 1}
	atTheCoast = geo.Circle{Centre: coast, Radius: 5000}
	inTheHills = geo.Circle{Centre: hills, Radius: 5000}
)

func TestEachWantFailsWhenItShould(t *testing.T) {
	tests := []struct {
		name string
		run  func(*nrcasttest.Lab, *nrcasttest.Phone) // with a phone at the coast that wants the news
		says string
	}{
		{
			name: "WantShown of another text",
			run: func(lab *nrcasttest.Lab, phone *nrcasttest.Phone) {
				lab.Send(cbs.National, "Flood")
				lab.Advance(warningTime)
				phone.WantShown("Fire")
			},
			says: `has shown "Fire" 0 times`,
		},
		{
			name: "WantShown of a text shown twice",
			run: func(lab *nrcasttest.Lab, phone *nrcasttest.Phone) {
				lab.Send(cbs.National, "Flood")
				lab.Send(cbs.National, "Flood")
				lab.Advance(warningTime)
				phone.WantShown("Flood")
			},
			says: `has shown "Flood" 2 times`,
		},
		{
			name: "WantPrimary of a text without one",
			run: func(lab *nrcasttest.Lab, phone *nrcasttest.Phone) {
				key := lab.Send(cbs.Earthquake, "Take cover")
				lab.Advance(warningTime)
				phone.WantShown("Take cover")
				phone.WantPrimary(key)
			},
			says: "the primary notification of 4352/0x4010 0 times",
		},
		{
			name: "WantPrimary outside the area, after another primary",
			run: func(lab *nrcasttest.Lab, phone *nrcasttest.Phone) {
				lab.SendETWS(cbs.WarningTsunami, "")
				lab.Advance(warningTime)
				key := lab.SendETWS(cbs.WarningTsunami, "", inTheHills)
				lab.Advance(warningTime)
				phone.WantPrimary(key)
			},
			says: "last said: outside the area",
		},
		{
			name: "WantSilent after a primary",
			run: func(lab *nrcasttest.Lab, phone *nrcasttest.Phone) {
				key := lab.SendETWS(cbs.WarningOther|cbs.Popup, "")
				lab.Advance(warningTime)
				phone.WantSilent(key, ue.OutsideArea)
			},
			says: "has shown 4356/0x5010",
		},
		{
			name: "WantSilent for another reason",
			run: func(lab *nrcasttest.Lab, phone *nrcasttest.Phone) {
				key := lab.SendETWS(cbs.WarningTest, "")
				lab.Advance(warningTime)
				phone.WantSilent(key, ue.OutsideArea)
			},
			says: `for the reason "test message"`,
		},
		{
			name: "WantReceiving outside the area",
			run: func(lab *nrcasttest.Lab, phone *nrcasttest.Phone) {
				lab.StartSession(news, inTheHills)
				lab.Advance(sessionTime)
				phone.WantReceiving(news)
			},
			says: "not receiving session 000001, which it knows to be for",
		},
		{
			name: "WantReceiving after a stop",
			run: func(lab *nrcasttest.Lab, phone *nrcasttest.Phone) {
				lab.StartSession(news)
				lab.Advance(sessionTime)
				lab.StopSession(news)
				lab.Advance(sessionTime)
				phone.WantReceiving(news)
			},
			says: "has not found it on the MCCH",
		},
		{
			name: "WantNotReceiving inside the area",
			run: func(lab *nrcasttest.Lab, phone *nrcasttest.Phone) {
				lab.StartSession(news, atTheCoast)
				lab.Advance(sessionTime)
				phone.WantNotReceiving(news.In(plugin.DefaultConfig().PLMN))
			},
			says: "is receiving session 000001-208-93",
		},
		{
			name: "WantReceiving of a session that the phone does not want",
			run:  func(_ *nrcasttest.Lab, phone *nrcasttest.Phone) { phone.WantReceiving(rrc.TMGI{Service: 2}) },
			says: "000002 is not in the Services",
		},
		{
			name: "WantNotReceiving of a session that the phone does not want",
			run:  func(_ *nrcasttest.Lab, phone *nrcasttest.Phone) { phone.WantNotReceiving(rrc.TMGI{Service: 2}) },
			says: "000002 is not in the Services",
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			var got recorder
			lab := nrcasttest.New(&got, plugin.DefaultConfig())
			test.run(lab, lab.AddPhone(ue.Config{Position: &coast, Services: []rrc.TMGI{news}}))
			got.wantOneFailure(t, test.says)
		})
	}
}

func (r *recorder) wantOneFailure(t *testing.T, says string) {
	t.Helper()
	if len(r.failures) != 1 || !strings.Contains(r.failures[0], says) {
		t.Errorf("the failures are %q, want one with %q", r.failures, says)
	}
}

func TestARequestThatIsRefusedFailsTheTest(t *testing.T) {
	var circles []geo.Shape // too many for the second cell
	for i := range 5 {
		circles = append(circles, geo.Circle{Centre: coast, Radius: geo.Metres(1000 * (i + 1))})
	}
	noShape := geo.Polygon{}
	bySays := map[string]func(*nrcasttest.Lab){
		"session 000001 is refused: area 1":    func(lab *nrcasttest.Lab) { lab.StartSession(news, noShape) },
		"session 000001 is refused: cell 0x20": func(lab *nrcasttest.Lab) { lab.StartSession(news, circles...) },
		"no such session: 000001":              func(lab *nrcasttest.Lab) { lab.StopSession(news) },
		"ETWS has no warning type 0xfe00":      func(lab *nrcasttest.Lab) { lab.SendETWS(0xfe00, "") },
		"unusable shape":                       func(lab *nrcasttest.Lab) { lab.SendETWS(cbs.Popup, "", noShape) },
		"text is too long": func(lab *nrcasttest.Lab) {
			lab.SendETWS(cbs.Popup, strings.Repeat("a", 2000))
		},
	}
	for says, request := range bySays {
		t.Run(says, func(t *testing.T) {
			config := plugin.DefaultConfig()
			config.Cells = append(config.Cells, plugin.CellConfig{ID: 0x20, MaxSIBits: 200})
			var got recorder
			request(nrcasttest.New(&got, config))
			got.wantOneFailure(t, says)
		})
	}
}

func TestTheTimesOfAdvanceAreEnoughInEveryProfile(t *testing.T) {
	for _, profile := range []rrc.Profile{rrc.Standard, rrc.Extended, rrc.Draft} {
		t.Run(profile.String(), func(t *testing.T) {
			config := plugin.DefaultConfig()
			config.Profile = profile
			lab := nrcasttest.New(t, config)

			// Each round starts at another point of the modification periods.
			for round := range uint64(20) {
				phone := lab.AddPhone(ue.Config{ID: round, Position: &coast, Services: []rrc.TMGI{news}})
				lab.Advance(time.Second)

				lab.StartSession(news, atTheCoast)
				lab.Advance(sessionTime)
				phone.WantReceiving(news)

				lab.StartSession(news, inTheHills)
				lab.Advance(sessionTime)
				phone.WantNotReceiving(news)
				lab.StopSession(news)

				key := lab.SendETWS(cbs.WarningEarthquake|cbs.UserAlert, "Take cover", atTheCoast)
				lab.Advance(warningTime)
				phone.WantPrimary(key)
				phone.WantShown("Take cover")
				lab.Cancel(key)
			}
		})
	}
}
