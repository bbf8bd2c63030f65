package console

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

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
	p.await("#preview", "Phones outside recheck every 30 s")
	p.activate("#send")
	p.await("#outcome", "Alert 3 went")
	p.await("#alert-3 .times", "recheck every 30 s")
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
	p.nrcast("send", "--type", "severe", "--everywhere", "Go")
	p.await("#alerts", "cell 0x10 on air")
	p.await("#sessions", "on air")
	p.awaitPaint(town, sending)

	server.Kill()
	p.await("#link", "No connection")
	p.await("#alert-1", "state unknown")
	p.awaitGone("main", "on air")
	p.awaitGone("#compose", "live")
	p.awaitPaint(town, idleCell)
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
	p, _ := openServer(t, servetest.Gateway+servetest.TwoTowns+servetest.CBC)

	p.activate("#more summary")
	p.compose("severe", "By cell", "")
	p.fill("#cells", "0x11")
	p.await("#preview", "To cell 0x11")
	p.sendAndConfirm()
	p.await("#alert-1", "cell 0x11 on air")
	p.await("#outcome", "Alert 1 went")

	p.fill("#text", "By area")
	p.fill("#tais", "1, 9")
	p.await("#preview", "To tracking area 1, 9")
	p.sendAndConfirm()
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

	p.nrcast("send", "--type", "local-test", "--everywhere", "A test")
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
	alerts, err = s.Centre().List(t.Context(), 1, false)
	check(t, err)
	p.await("#alert-1 .times", "Cancelled at "+alerts[0].Ended.Local().Format(time.TimeOnly))

	// A send that misses the absent node says so, until that is mended.
	p.compose("severe", "Another", "")
	p.click("#everywhere")
	p.sendAndConfirm()
	p.await("#outcome .problem", "Alert 2 was stored, but")
	p.nrcast("nodes", "forget", "gNB 2 of 208/93")
	p.awaitCount("#outcome:empty", 1)
}

func TestInChromiumOutsideTheDemoItShowsWhatWillGoWhereAndAsks(t *testing.T) {
	t.Parallel()
	p, s := openServer(t, servetest.Gateway+servetest.TwoTowns+servetest.CBC)
	wantAlerts := func(want int) {
		t.Helper()
		alerts, err := s.Centre().List(t.Context(), 10, false)
		if err != nil || len(alerts) != want {
			t.Fatalf("there are %d alerts, want %d: %v", len(alerts), want, err)
		}
	}
	p.awaitCount("#example[hidden]", 1)

	// What the server would refuse is not asked about.
	p.compose("national", "<b>Take shelter</b>", "")
	p.activate("#send")
	p.await("#outcome .problem", "has no area")

	p.click("#everywhere")
	for _, decline := range []string{kb.Enter, kb.Escape} {
		p.activate("#send")
		p.await("#question[open] blockquote", "National alert (4370)")
		p.await("#question blockquote", "<b>Take shelter</b>")
		p.await("#question", "To all cells. It repeats every 10 s.The network has 1 known node: gNB 1 of 208/93.")
		p.await("#confirm", "Send to all cells")
		p.screenshot("question.png")
		p.press(decline)
		p.await("#outcome", "Nothing was sent")
		p.awaitCount("#send[aria-disabled=false]", 1)
		wantAlerts(0)
	}

	// The second half of a double click is no answer.
	p.activate("#send")
	p.awaitCount("#question[open]", 1)
	p.secondClickAt(p.centreOf("#confirm"))
	p.awaitCount("#question[open]", 1)
	p.click("#confirm")
	p.await("#alert-1", "<b>Take shelter</b>")
	p.await("#outcome", "Alert 1 went on the air")

	// One that is declined after one that was agreed to is not sent either.
	p.compose("severe", "Flood", "25,121,2km")
	p.activate("#send")
	p.await("#question[open]", "To cell 0x11, fenced by 1 shape")
	p.press(kb.Escape)
	p.await("#outcome", "Nothing was sent")
	wantAlerts(1)
}

func TestInChromiumACardHasTheTimeToReachThePhones(t *testing.T) {
	t.Parallel()
	p := openDemo(t, "ground", laptop)
	p.nrcast("send", "--type", "earthquake", "--cell", "0x10", "--cell", "0x20", "Take cover")
	p.await(harbourPhone+".ringing", "Take cover")
	p.await(cityPhone+".ringing", "Take cover")
	// The alarm and the text count once.
	p.awaitMatch("#alert-1 .arrival", `^Reached 2 phones in \d+\.\d( to \d+\.\d)? s$`)

	p.activate("#speed-0")
	p.await("#link", "Paused")
	p.nrcast("send", "--type", "severe", "--cell", "0x30", "Fire")
	p.await("#alert-2", "cell 0x30 on air")
	if p.count("#alert-2 .arrival") > 0 {
		t.Errorf("no phone has shown it, and the card has %q", p.text("#alert-2 .arrival"))
	}

	// The pause does not count. Unlike real time, this speed does not count a stall of the machine either.
	p.activate("#speed-10")
	p.await(hillPhone+".ringing", "Fire")
	seconds := evaluate[string](p.browser, `(async () => {
		const get = async path => (await fetch(path)).json();
		const [alert, shown] = await Promise.all([get('api/v1/alerts/2'), get('console/phones/3/alerts')]);
		return ((Date.parse(shown[0].time) - Date.parse(alert.received)) / 1000).toFixed(1);
	})()`)
	p.await("#alert-2 .arrival", "Reached 1 phone in "+seconds+" s")
	p.awaitMatch("#alert-2 .arrival", `in [01]\.\d s$`) // a paging cycle is 1.28 s
}
