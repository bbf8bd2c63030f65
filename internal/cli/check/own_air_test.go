package check_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/macnr"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

var (
	profiles = []rrc.Profile{rrc.Standard, rrc.Extended, rrc.Draft}
	radios   = map[string]func(*plugin.Config){
		"NR at 15 kHz": func(*plugin.Config) {},
		"NR at 30 kHz": func(c *plugin.Config) { c.SubcarrierSpacing = 30 },
		"LTE":          airtest.LTE,
	}
)

func forEachNode(t *testing.T, test func(*testing.T, *airtest.Scene)) {
	for name, radio := range radios {
		for _, profile := range profiles {
			t.Run(fmt.Sprint(name, "/", profile), func(t *testing.T) {
				test(t, airtest.New(t, radio, func(c *plugin.Config) { c.Profile = profile }))
			})
		}
	}
}

func airOf(s *airtest.Scene) air { return air{spacing: s.Node.SubcarrierSpacing(), sent: s.Sent} }

func fenced(request pws.WriteReplace) pws.WriteReplace {
	must(request.SetShapes(geo.Circle{Centre: geo.Point{Latitude: 35, Longitude: 139}, Radius: 5000}))
	return request
}

func earthquake(serial cbs.SerialNumber, pages int) pws.WriteReplace {
	request := airtest.Once(cbs.Earthquake, serial, pages)
	request.WarningType = rrc.Some(cbs.WarningEarthquake | cbs.Popup)
	return request
}

// busyDay has concurrent alerts, an earthquake, a cancel and a replacement, which make 6 warnings.
func busyDay(s *airtest.Scene) air {
	s.Restart(func(c *plugin.Config) { c.PrimaryDuration = 4 * time.Second })
	first := airtest.Every(5*time.Second, fenced(airtest.Once(cbs.National, 1, 15)))
	s.Send(first, airtest.Once(cbs.PublicSafety, 2, 1))
	s.Run(3 * time.Second)
	s.Send(earthquake(3, 9), airtest.Every(time.Second, airtest.Once(cbs.ChildAbduction, 4, 5)))
	s.Run(9 * time.Second)
	s.Cancel(first)
	replacement := airtest.Once(cbs.National, 5, 2)
	replacement.Concurrent = false
	s.Send(replacement)
	s.Run(7 * time.Second)
	return airOf(s)
}

func TestOurOwnAirHasNoFindingAndIsJudgedInFull(t *testing.T) {
	forEachNode(t, func(t *testing.T, s *airtest.Scene) {
		sent := busyDay(s)
		for _, profile := range []rrc.Optional[rrc.Profile]{{}, rrc.Some(s.Config.Profile)} {
			r := judgeAs(t, sent.native(), profile)
			r.wantNoFinding(t)
			r.wantUnjudged(t)
			warnings := r.entries["warning"]
			if len(warnings) != 6 || slices.ContainsFunc(warnings, func(e entry) bool { return !e.Complete }) {
				t.Fatalf("warnings: %+v", warnings)
			}
		}
	})
}

func TestOurOwnAirHasNoFindingWhereverTheCaptureStartsOrEnds(t *testing.T) {
	forEachNode(t, func(t *testing.T, s *airtest.Scene) {
		day := busyDay(s)
		for cut := 1; cut < len(day.sent); cut += 11 {
			for _, part := range [][]plugin.Transmission{day.sent[:cut], day.sent[cut:]} {
				judge(t, air{spacing: day.spacing, sent: part}.native()).wantNoFinding(t)
			}
		}
	})
}

func TestOurOwnAirWithoutItsPagingOrOutOfItsWindows(t *testing.T) {
	forEachNode(t, func(t *testing.T, s *airtest.Scene) {
		s.Send(airtest.Once(cbs.National, 1, 5))
		s.Run(8 * time.Second)
		sent := airOf(s)
		judge(t, sent.without(isPaging).native()).wantOnly(t, "not-paged")

		cycle := sent.spacing.SlotsIn(128)
		judge(t, sent.without(func(tx plugin.Transmission) bool {
			return isPaging(tx) && tx.Slot%cycle >= cycle/2
		}).native()).wantOnly(t, "partly-paged")

		for i, tx := range sent.sent {
			if tx.Channel == rrc.ChannelSI || tx.Channel == rrc.ChannelLTESI {
				sent.sent[i].Slot += 10
			}
		}
		judge(t, sent.native()).wantOnly(t, "outside-window")
	})
}

func TestOurOwnAirAsOCUDUWouldCaptureIt(t *testing.T) {
	for spacing, unjudged := range map[rrc.SubcarrierSpacing][]string{15: {"paging"}, 30: {"paging", "slots"}} {
		s := airtest.New(t, func(c *plugin.Config) { c.SubcarrierSpacing = spacing })
		r := judge(t, busyDay(s).macNR(macnr.Framed))
		r.wantNoFinding(t)
		r.wantUnjudged(t, unjudged...)
	}
}

func TestCellsThatCannotBeToldApartAreNotJudgedByEachOther(t *testing.T) {
	s := airtest.New(t, airtest.Cells(2))
	s.Run(time.Second)
	request := airtest.Once(cbs.National, 1, 5)
	request.Area = pws.CellList{s.Node.Identity().Cells[0].CGI}
	s.Send(request)
	s.Run(4 * time.Second)

	r := judge(t, airOf(s).exported())
	r.wantNoFinding(t)
	r.wantUnjudged(t, "scheduling", "scheduling, paging and order")
	if warnings := r.entries["warning"]; len(warnings) != 1 || warnings[0].Cell != "unknown cell" {
		t.Errorf("warnings: %+v", warnings)
	}
}

func TestTheDraftIsIllFormedForAPhoneOfThePublishedText(t *testing.T) {
	s := airtest.New(t, func(c *plugin.Config) { c.Profile = rrc.Draft })
	s.Send(fenced(airtest.Once(cbs.National, 1, 1)))
	s.Run(6 * time.Second)
	judgeAs(t, airOf(s).native(), rrc.Some(rrc.Standard)).wantOnly(t, "ill-formed")
}

func TestRandomAirOfOursHasNoFinding(t *testing.T) {
	seeds := 12
	if count, err := strconv.Atoi(os.Getenv("NRCAST_SEEDS")); err == nil {
		seeds = count
	}
	for seed := range uint64(seeds) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 1))
			s := airtest.New(t, func(c *plugin.Config) { randomNode(c, random) })
			sent := randomDay(s, random)

			whole := judge(t, sent.native())
			whole.wantNoFinding(t)
			if len(whole.entries["warning"]) < 5 {
				t.Fatal("there are too few warnings for the test to tell")
			}
			judge(t, sent.exported()).wantNoFinding(t)
			judge(t, sent.gsmtap()).wantNoFinding(t)
			if s.Config.RAT == rrc.NR {
				judge(t, sent.macNR(macnr.UDP)).wantNoFinding(t)
			} else {
				judge(t, sent.macLTE()).wantNoFinding(t)
			}
			sent.sent = sent.sent[random.IntN(len(sent.sent)):]
			judge(t, sent.native()).wantNoFinding(t)
		})
	}
}

func oneOf[T any](random *rand.Rand, values ...T) T { return values[random.IntN(len(values))] }

func randomNode(c *plugin.Config, random *rand.Rand) {
	oneOf(random, radios["NR at 15 kHz"], radios["NR at 30 kHz"], radios["LTE"])(c)
	c.Profile = oneOf(random, profiles...)
	c.PWSValidityTime = oneOf[rrc.ValidityTime](random, 1, 10)
	c.PrimaryDuration = oneOf(random, time.Second, 20*time.Second)
	airtest.Cells(1 + random.IntN(2))(c)

	for i := range c.Cells {
		cell := &c.Cells[i]
		cell.MaxSIBits = oneOf(random, 0, 0, 800)
		cell.WarningPeriodicity = oneOf[rrc.Frames](random, 0, 0, 16, 64)
		cell.Paging.DefaultPagingCycle = oneOf[rrc.Frames](random, 32, 128, 256)
		cell.Paging.FrameSpacing = oneOf[rrc.Frames](random, 1, 4, 16)
		if cell.Paging.FrameSpacing == 1 {
			cell.Paging.Ns = oneOf(random, 1, 2, 4)
		}
		if c.RAT == rrc.NR {
			cell.Paging.FrameOffset = rrc.Frames(random.IntN(int(cell.Paging.FrameSpacing)))
		}
	}
}

// randomDay sends, cancels and replaces warnings, starts MBS sessions and restarts the node.
func randomDay(s *airtest.Scene, random *rand.Rand) air {
	var live []pws.WriteReplace
	for step := range 60 {
		switch percent := random.IntN(100); {
		case percent < 50:
			request := randomWarning(random, cbs.SerialNumber(step))
			if s.Config.RAT == rrc.NR || !request.ID.IsETWS() {
				request = oneOf(random, request, fenced(request))
			}
			s.Send(request)
			live = append(live, request)
		case percent < 85 && len(live) > 0:
			i := random.IntN(len(live))
			s.Cancel(live[i])
			live = slices.Delete(live, i, i+1)
		case percent < 90 && s.Config.RAT == rrc.NR:
			s.SetSession(mbsarea.Session{TMGI: rrc.TMGI{Service: uint32(step)}, Areas: []geo.Shape{airtest.Area(0)}})
		case percent >= 97:
			history := s.Node.History(s.Now)
			s.Now += rrc.Slot(oneOf(random, 0, 5000))
			s.Restart(func(c *plugin.Config) { c.History = history })
		}
		s.Run(time.Duration(random.IntN(oneOf(random, 200, 4000))) * time.Millisecond)
	}
	return airOf(s)
}

func randomWarning(random *rand.Rand, serial cbs.SerialNumber) pws.WriteReplace {
	pages := 1 + random.IntN(cbs.MaxPages)
	request := airtest.Once(cbs.National, serial, pages)
	if random.IntN(4) == 0 {
		request = oneOf(random, earthquake(serial, pages), airtest.Once(cbs.Tsunami, serial, pages))
	}
	if random.IntN(8) == 0 {
		request.Concurrent = false
		return request
	}
	return oneOf(random, request, airtest.Every(time.Second, request), airtest.Every(10*time.Second, request))
}
