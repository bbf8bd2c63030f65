package console

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/testkit/process"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
)

func TestInChromiumOnePhoneRingsAndAnotherStaysSilent(t *testing.T) {
	t.Parallel()
	const text = "Tsunami waves expected. Leave the harbour now and go to high ground."
	b := openDemo(t, "ground", laptop)
	b.await(hillPhone, "receives MBS 000001")

	// Draw a circle round the harbour. It reaches into the next cell, but not to its phone.
	b.click(`[data-tool="circle"]`)
	harbour := b.centreOf(harbourMarker)
	b.drag(harbour, b.pixelOf(geo.Point{Latitude: 24.848, Longitude: 121}))

	// Send an alert there.
	b.choose("#type", "extreme")
	b.typeInto("#text", text)
	b.click("#more summary")
	b.fill("#period", "3")
	b.await("#preview", "GSM 7-bit, 1 page, 1 segment")
	b.activate("#send")
	b.await("#alerts", "cell 0x10 on air")
	b.await(harbourPhone+".ringing", text)
	b.await(cityPhone, "Silent: outside the area")
	b.await("#timeline", "SIB8: 4371/")
	b.screenshot("ground.png")

	// The silent phone rings once it is in the circle.
	b.drag(b.centreOf(cityMarker), harbour.plus(20, 20))
	b.await(cityPhone+".ringing", text)

	b.activate("#cancel-1")
	b.await("#alerts", "cell 0x10 stopped") // with a count only if the first broadcast had ended

	// The page has loaded nothing from another origin.
	const foreignResources = `performance.getEntriesByType('resource')
		.map(entry => entry.name)
		.filter(name => !name.startsWith(location.origin))`
	if foreign := evaluate[[]string](b.browser, foreignResources); len(foreign) > 0 {
		t.Errorf("the page asks for %q", foreign)
	}

	// A page of another origin cannot send an alert.
	b.open(serveForgingPage(t, b.url))
	b.await("body", "over now")
	b.open(b.url)
	b.await("#alerts", "#1 cancelled")
	if b.count("#alerts li") != 1 {
		t.Error("another site has sent an alert")
	}
}

func TestInChromiumAScheduledAlertCanBeCancelled(t *testing.T) {
	t.Parallel()
	b := openDemo(t, "ground", laptop)
	document := fmt.Sprintf(`<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
		<identifier>1</identifier><sender>lab</sender><status>Actual</status><msgType>Alert</msgType>
		<info><effective>%s</effective><headline>Flood</headline></info></alert>`,
		time.Now().Add(time.Hour).Format(time.RFC3339))
	path := writeFile(t, "alert.xml", document)
	send := process.Nrcast(t, "send", "--server", b.url, "--type", "severe", "--everywhere", "--cap", path)
	if code := send.AwaitExit(); code != 0 {
		t.Fatalf("send exits with %d:\n%s", code, send.Log.String())
	}

	b.await("#alerts", "#1 scheduled")
	b.await("#alerts", "Starts at")
	b.activate("#cancel-1")
	b.await("#alerts", "#1 cancelled")
	b.awaitMatch("#alert-1 .times", "^Cancelled at .*, and never started$")
}

// serveForgingPage returns the URL of a page that posts an alert to the console's server,
// with and without a CORS preflight, and then shows "over now".
func serveForgingPage(t *testing.T, consoleURL string) string {
	// The words are joined at run time, or the script's own text would match.
	const page = `<!doctype html><body><script>
		const body = '{"type": "national", "text": "Forged", "everywhere": true}', url = '%s/api/v1/alerts';
		Promise.allSettled([
			fetch(url, {method: 'POST', mode: 'no-cors', body}),
			fetch(url, {method: 'POST', headers: {'Content-Type': 'application/json'}, body}),
		]).then(() => document.body.append('over' + ' now'))</script>`
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprintf(w, page, consoleURL)
	}))
	t.Cleanup(site.Close)
	return site.URL
}

func TestInChromiumItWorksByKeyboardAtPhoneWidthAndTextStaysText(t *testing.T) {
	t.Parallel()
	const text = `<img src=x onerror="document.title='run'"> مرحبا`
	b := openDemo(t, "ground", handset)

	// Draw a polygon over the upper half of the map. Enter sets a corner, and twice ends.
	b.focus(`[data-tool="polygon"]`)
	b.press(kb.Enter)
	b.press(strings.Repeat(kb.ArrowLeft, 8) + kb.Enter)
	b.press(strings.Repeat(kb.ArrowUp, 8) + kb.Enter)
	b.press(strings.Repeat(kb.ArrowRight, 16) + kb.Enter)
	b.press(strings.Repeat(kb.ArrowDown, 8) + kb.Enter + kb.Enter)

	// Send an alert whose text looks like HTML.
	b.focus("#type")
	b.press("severe" + kb.Tab + text)
	b.focus("#send")
	b.press(kb.Enter)
	b.await(harbourPhone+".ringing", text)
	b.await("#alerts", text)
	b.await(hillPhone, "Silent: outside the area")
	b.await("#timeline", "<img src=x")
	b.activate("#timeline .warning button")
	b.await("#fields", text)
	b.press(kb.Escape)
	b.activate("#fit")
	b.screenshot("phone-width.png")

	if evaluate[bool](b.browser, "document.documentElement.scrollWidth > innerWidth") {
		t.Error("the page is wider than the phone")
	}
	if b.count("main img, dialog img") > 0 || evaluate[string](b.browser, "document.title") == "run" {
		t.Error("the page has taken text for HTML")
	}

	// Walk a phone out of coverage, and cancel the alert.
	b.activate("#locate-3")
	b.press(strings.Repeat(kb.ArrowRight, 12))
	b.await(hillPhone, "Silent: no cell")
	b.focus("#cancel-1")
	b.press(kb.Enter)
	b.await("#alerts", "#1 cancelled")
}

func TestInChromiumItAsksForTheToken(t *testing.T) {
	t.Parallel()
	b := newBrowser(t)
	server := servetest.Start(t, "http: {token: sesame}\n"+servetest.Gateway+servetest.CBC)

	b.open(server.HTTP.URL())
	b.typeInto("#token", "barley"+kb.Enter)
	b.awaitCount("#login[open] #wrong-token:not([hidden])", 1)
	b.fill("#token", "sesame")
	b.press(kb.Enter)
	b.await("#alerts", "None yet")
}
