package console

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/testkit/process"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
)

func TestInChromiumTheNextAlertHasNothingOfTheLastOnesArea(t *testing.T) {
	t.Parallel()
	p := openDemo(t, "ground", laptop)
	p.compose("extreme", "First", "24.848,120.925,1km")
	p.activate("#send")
	p.await("#outcome", "Alert 1 went on the air")
	p.await(harbourPhone+".ringing", "First")

	p.fill("#text", "Second")
	p.click(`[data-tool="circle"]`)
	hills := p.centreOf(hillMarker)
	p.drag(hills, hills.plus(15, 0))
	p.activate("#send")
	p.await(hillPhone+".ringing", "Second")
	if card := p.text("#alert-2"); strings.Contains(card, "0x10") {
		t.Errorf("the second alert also goes to the harbour: %s", card)
	}

	// Cells, a recheck and "All cells" do not stay either.
	p.activate("#more summary")
	p.fill("#cells", "0x20")
	p.press(kb.Enter) // which sends nothing from a field
	p.fill("#area", "24.78,121.02,1km")
	p.fill("#recheck", "30")
	p.await("#folded", "2 set")
	p.fill("#text", "Third")
	p.activate("#send")
	p.await("#outcome", "Alert 3 went")
	p.fill("#text", "Fourth")
	p.focus("#everywhere")
	p.press(" ")
	p.activate("#send")
	p.await("#alert-4", "cell 0x10 on air")
	p.await("#outcome", "Alert 4 went")
	p.fill("#text", "Fifth")
	p.activate("#send")
	p.await("#outcome .problem", "“All cells”")
	if p.value("#text") != "Fifth" {
		t.Error("a refusal has emptied the form")
	}
}

func TestInChromiumNoStateOutlastsTheServer(t *testing.T) {
	t.Parallel()
	b := newBrowser(t)
	address := process.LoopbackPort(process.FreePort(t)).String()
	settings := fmt.Sprintf("http: {listen: '%s'}\nstateDir: %q\n", address, t.TempDir())
	file := writeFile(t, "lab.yaml", settings+servetest.Gateway+servetest.TwoTowns+servetest.CBC)
	server := process.Nrcast(t, "serve", "--config", file)
	server.AwaitLog("a node has joined")
	p := b.openConsole("http://"+address, laptop)
	town := geo.Point{Latitude: 24.04, Longitude: 121.04}

	p.nrcast("mbs", "start", "000001")
	p.activate("#example")
	p.await("#alerts", "cell 0x10 on air")
	p.await("#sessions", "on air")
	p.awaitPaint("overlay", town, "lit", paint.isWarm)

	server.Kill()
	p.await("#link", "No connection")
	p.await("#alert-1", "state unknown")
	p.awaitGone("main", "on air")
	p.awaitGone("#compose", "live")
	p.awaitPaint("overlay", town, "no longer lit", paint.isCool)
	p.compose("severe", "Kept", "24,121,1km")
	p.await("#preview", "The server does not answer")
	p.activate("#add-phone")
	p.await("#phone-note", "The server does not answer")
	p.activate("#cancel-1")
	p.await("#alert-1", "The server does not answer")

	server.Restart()
	p.await("#alerts", "cell 0x10 on air")
	p.awaitGone("main", "does not answer")
	p.await("#preview", "GSM 7-bit, 1 page")
}

func TestInChromiumAnAlertGoesToCellsOrTrackingAreas(t *testing.T) {
	t.Parallel()
	b := newBrowser(t)
	p := b.openConsole(servetest.Start(t, servetest.Gateway+servetest.TwoTowns+servetest.CBC).HTTP.URL(), laptop)

	p.activate("#more summary")
	p.compose("severe", "By cell", "")
	p.fill("#cells", "0x11")
	p.await("#preview", "To cell 0x11")
	p.activate("#send")
	p.await("#alert-1", "cell 0x11 on air")
	p.await("#outcome", "Alert 1 went")

	p.fill("#text", "By area")
	p.fill("#tais", "1, 9")
	p.await("#preview", "To tracking area 1, 9")
	p.activate("#send")
	p.await("#alert-2", "cell 0x10 on air")
	p.await("#alert-2 .problem", "no node serves 208/93 TAC 9")
	if strings.Contains(p.text("#alert-1"), "0x10") || strings.Contains(p.text("#alert-2"), "0x11") {
		t.Errorf("an alert goes too far: %s", p.text("#alerts"))
	}
}

func TestInChromiumACardHasTheKeyTheExpiryAndEachNodesState(t *testing.T) {
	t.Parallel()
	b := newBrowser(t)
	s := servetest.Start(t, servetest.Gateway+servetest.GNB+servetest.CBC)
	join := func(file *config.File) { file.GNB.AMFs = []endpoint.N2{s.Gateway.Endpoint()} }
	other := servetest.Start(t, "gnb: {id: 2, linkIp: '127.0.0.1:0', cells: [{nci: 0x20}]}", join)
	s.Log.Await(t, "a node has joined", 2)
	p := b.openConsole(s.HTTP.URL(), laptop)

	p.await(`#type optgroup[label="Earthquake and tsunami (ETWS)"]`, "Earthquake and tsunami (4354)")
	p.await(`#type optgroup[label="Public alerts (CMAS, EU-Alert)"]`, "Child abduction (4379)")
	p.await(`#type optgroup[label="Tests and exercises"]`, "ETWS test (4355)")

	p.click("#example")
	p.await("#alert-1", "gNB 1 of 208/93: on air")
	p.await("#alert-1", "gNB 2 of 208/93: on air")
	alerts, err := s.Centre().List(t.Context(), 1, true)
	check(t, err)
	warning := alerts[0].Warnings[0]
	p.await("#alert-1", fmt.Sprintf("Identifier 4398 · serial %s", warning.Serial))
	expiry := regexp.MustCompile("Expires .*" + warning.Expires.Local().Format("15:04"))
	if card := p.text("#alert-1"); !expiry.MatchString(card) {
		t.Errorf("the card lacks %q: %s", expiry, card)
	}

	other.Stop()
	p.await("#alert-1", "gNB 2 of 208/93: not connected")
	p.activate("#cancel-1")
	p.await("#alert-1", "gNB 1 of 208/93: stopped")
	p.await("#alert-1", "gNB 2 of 208/93: not yet stopped")

	// A send that misses the absent node says so, until that is mended.
	p.activate("#example")
	p.await("#outcome .problem", "Alert 2 was stored, but")
	p.nrcast("nodes", "forget", "gNB 2 of 208/93")
	p.awaitCount("#outcome:empty", 1)
}
