package console

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/live"
)

func TestInChromiumTheSatelliteSceneHasLandBeamsAndAFerry(t *testing.T) {
	t.Parallel()
	const (
		ferry = "#phone-1"
		naha  = "#phone-3"
	)
	var (
		okinawa = geo.Point{Latitude: 26.63, Longitude: 128.05}
		taiwan  = geo.Point{Latitude: 23.7, Longitude: 121}
		strait  = geo.Point{Latitude: 24.6, Longitude: 119.7}
		// Only low satellites cover this sea. It is outside the example's area, and near Okinawa's mapped cell.
		nearOkinawa = geo.Point{Latitude: 27.3, Longitude: 127.4}
	)
	p := openDemo(t, "satellite", desktop)

	p.awaitPaint(taiwan, land)
	p.awaitPaint(okinawa, land)
	p.awaitPaint(strait, sea)
	p.await("#credit", "Natural Earth")

	p.await(ferry, "receives MBS 000001")
	p.activate("#example")
	p.await("#outcome", "Alert 1")
	p.activate("#speed-60")
	p.awaitGone(ferry, "receives MBS 000001")
	p.await(ferry, "receives MBS 000002")
	p.await(naha+".ringing", "Tsunami warning for Okinawa")

	// Satellites come and go, and so does the warning.
	p.awaitPaint(nearOkinawa, noCell)
	p.await("#alert-1", "cell 0x103 waiting for a beam")
	p.awaitPaint(nearOkinawa, sending)
	p.awaitPaint(strait, idleCell)
	if p.count(ferry+".ringing") > 0 {
		t.Error("the ferry rings, far from the area")
	}

	p.prefer(dark)
	p.awaitTrue("the ferry glides", `await import('./static/map/motion.js').then(({isGliding}) => isGliding())`)
	p.activate("#speed-0")
	p.await("#link", "Paused")
	p.awaitPolls(4) // for the last glide
	moment := func() string {
		return fmt.Sprint(p.text("#clock"), p.boxesOf("#marker-1"), p.boxesOf("#labels span"))
	}
	before := moment()
	p.awaitPolls(3)
	if after := moment(); after != before {
		t.Errorf("time is paused, and the page has gone from %s to %s", before, after)
	}
}

func TestInChromiumSatellitesHaveTracksAndAnIdleMapIsNotDrawnAgain(t *testing.T) {
	t.Parallel()
	// It is over 0°N 0°E, and goes north. The mapped cell is there to have something to look at.
	p, s := openServer(t, servetest.Gateway+servetest.CBC+`
gnb:
  linkIp: 127.0.0.1:0
  mappedCells: [{nci: 0x100, tac: 1, position: "0,0", radius: 2000km}]
  cells: [{nci: 0x10, satellite: {altitude: 1200km, inclination: 90, beamRadius: 100km}}]`)
	s.GNB.SetSpeed(live.Paused)
	p.awaitCount("#satellite-key:not([hidden])", 1)

	found := s.GNB.Survey().Satellites[0]
	p.awaitPaint(found.Position, satellite)
	p.awaitPaint(found.Track[1], satellite)
	p.awaitPaint(found.Track[len(found.Track)-2], satellite)
	p.awaitPaint(geo.Point{Latitude: 9, Longitude: 5}, noCell)

	p.awaitPolls(2)
	evaluate[int](p.browser, `const reset = CanvasRenderingContext2D.prototype.reset;
		CanvasRenderingContext2D.prototype.reset = function () { window.pictures++; reset.call(this); };
		window.pictures = 0`)
	p.awaitPolls(2)
	if pictures := evaluate[int](p.browser, "pictures"); pictures > 0 {
		t.Errorf("nothing has changed, and the map has been drawn %d times", pictures)
	}
	s.GNB.SetSpeed(1)
	p.awaitTrue("the map is drawn again", "pictures > 0")
}

func TestInChromiumThePageFillsEachSizeOfWindow(t *testing.T) {
	t.Parallel()
	p := openDemo(t, "satellite", desktop)
	p.activate("#example")
	p.await("#alert-1", "live")
	for _, size := range []windowSize{desktop, laptop, {1024, 768}, handset} {
		p.openConsole(p.url, size)
		p.await("#alert-1", "live")
		p.awaitPolls(1)
		p.screenshot(fmt.Sprintf("satellite-%d.png", size.width))

		p.checkApart("main > section")
		chart := p.boxesOf("#map")[0]
		if chart.Right-chart.Left < 0.5*float64(size.width) || chart.Bottom-chart.Top < 240 {
			t.Errorf("in %v the map has only %v", size, chart)
		}
		const isCutOff = `[document.documentElement, ...document.querySelectorAll('.bar, .scrolls')]
			.filter(part => part.scrollWidth > part.clientWidth).map(part => part.id || part.tagName)`
		if parts := evaluate[[]string](p.browser, isCutOff); len(parts) > 0 {
			t.Errorf("in %v these are too wide: %q", size, parts)
		}
	}
}

func TestInChromiumAnotherSceneIsANewLabAtTheSameAddress(t *testing.T) {
	t.Parallel()
	p := openDemo(t, "ground", laptop)
	p.activate("#example")
	p.await(harbourPhone+".ringing", "Harbour")
	p.activate("#hold")
	p.activate("#speed-0")
	p.await("#link", "Paused")

	p.activate("#scene-satellite")
	p.await("#phones", "Ferry")
	p.await("#link", "Live")
	p.await("#alerts", "None yet")
	p.await("#timeline", "Tainan")
	p.await("#labels", "Daito") // the map has moved there
	p.awaitGone("main", "Harbour")

	p.activate("#scene-ground")
	p.await(harbourPhone, "Harbour")
	p.await("#sessions", "on air")
	p.nrcast("send", "--type", "severe", "--cell", "0x10", "Again")
	p.await(harbourPhone+".ringing", "Again")
}

func TestInChromiumAlertsExpireInTheDemosTime(t *testing.T) {
	t.Parallel()
	p := openDemo(t, "ground", laptop)
	p.activate("#speed-0")
	p.await("#link", "Paused")
	p.nrcast("send", "--type", "severe", "--everywhere", "--for", "1s", "--period", "1s", "A moment")
	p.nrcast("send", "--type", "severe", "--everywhere", "--for", "2m", "A while")
	p.awaitPolls(4)
	page := p.text("main")
	if !strings.Contains(page, "2 live") || !strings.Contains(page, "0 of 3 ringing") {
		t.Errorf("time is paused, and the page has %s", page)
	}

	// In real time, the second would outlast the wait.
	p.activate("#speed-60")
	p.await("#alert-2", "#2 expired")
	p.await("#alert-2 .times", "Expired at")
	p.await("#ringing", "3 of 3 ringing")
}

func TestInChromiumASecondPageFollowsWhatTheFirstDoes(t *testing.T) {
	t.Parallel()
	first := openDemo(t, "ground", laptop)
	second := newBrowser(t).openConsole(first.url, laptop)
	second.click("#sessions-tab")
	second.activate("#change-000001-208-93")
	second.await("#session-send", "Change session")

	first.activate("#example")
	second.await(harbourPhone+".ringing", "Tsunami")
	first.activate("#speed-0")
	second.await("#link", "Paused")

	// The next scene has another session 000001, which the form must not change.
	first.activate("#scene-satellite")
	second.await("#phones", "Ferry")
	second.await("#session-send", "Start session")
	second.await("#alerts", "None yet")
}
