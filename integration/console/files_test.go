package console

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"golang.org/x/text/encoding/unicode"

	"github.com/nrcast/nrcast/geo"
)

func TestInChromiumADroppedCAPFileIsShownBeforeItIsSent(t *testing.T) {
	t.Parallel()
	example, err := os.ReadFile(filepath.Join("..", "..", "examples", "flood.xml"))
	check(t, err)
	document := strings.NewReplacer(
		"29.99,", "24.84,", "30.01,", "24.86,", "-40.01", "120.91", "-39.99", "120.94",
	).Replace(string(example))
	harbour := geo.Point{Latitude: 24.855, Longitude: 120.935}
	p := openDemo(t, "ground", laptop)

	// What is typed must not override the document.
	p.compose("amber", "Typed earlier", "")
	p.drop(p.centreOf("#map"), writeFile(t, "flood & co.xml", document))
	p.await("#cap-file", "flood & co.xml")
	p.await("#preview .problem", "“Replay”")
	p.focus("#replay")
	p.press(" ")
	p.await("#preview blockquote", "Severe alert")
	p.await("#preview blockquote", "FICTIONAL: Flood at Exampleholm harbour")
	p.await("#preview", "To cell 0x10, fenced by 1 shape")
	p.awaitPaint(harbour, draftArea)
	p.screenshot("cap.png")
	p.awaitPolls(2)
	p.await("#alerts", "None yet")

	p.activate("#send")
	p.await(harbourPhone+".ringing", "Flood at Exampleholm")
	p.await("#alert-1", "Leave the quays")
	p.awaitCount("#cap-file[hidden]", 1)
	if p.value("#text") != "Typed earlier" {
		t.Errorf("what was typed has become %q", p.value("#text"))
	}

	// A Cancel of it ends it.
	cancel := strings.NewReplacer("<msgType>Alert</msgType>", `<msgType>Cancel</msgType>
		<references>warnings@exampleholm.example,exampleholm-flood-1,2026-01-31T09:00:00-03:00</references>`,
		"<identifier>exampleholm-flood-1", "<identifier>exampleholm-flood-2").Replace(document)
	p.drop(p.centreOf("#map"), writeFile(t, "cancel.xml", cancel))
	p.await("#cap-file", "cancel.xml")
	p.focus("#replay")
	p.press(" ")
	p.await("#preview", "It would cancel alert 1")
	p.await("#alert-1", "#1 live")
	p.activate("#send")
	p.await("#outcome", "Alert 1 was cancelled")

	// An alert for another place is refused, and can still be read and found.
	p.drop(p.centreOf("#map"), writeFile(t, "elsewhere.xml", string(example)))
	p.await("#cap-file", "elsewhere.xml")
	p.focus("#replay")
	p.press(" ")
	p.await("#preview .problem", "out of the network's reach")
	p.await("#preview blockquote", "Leave the quays")
	p.activate("#look-draft")
	p.awaitPaint(geo.Point{Latitude: 30, Longitude: -40}, draftArea)
}

func TestInChromiumAGeoJSONFileIsAnArea(t *testing.T) {
	t.Parallel()
	p := openDemo(t, "ground", laptop)

	for content, cause := range map[string]string{
		"Leave now":                "neither CAP, which is XML, nor GeoJSON",
		`{"type": "Polygon", "coo`: "“bad.json”: ",
		`{"type": "<img src=x>"}`:  "<img src=x>",
	} {
		p.drop(p.centreOf("#map"), writeFile(t, "bad.json", content))
		p.await("#outcome .problem", cause)
	}

	// The file is as Windows saves it, and its ring crosses itself.
	const bowTie = `{"type": "Polygon", "coordinates":
		[[[121.09, 24.68], [121.14, 24.72], [121.14, 24.68], [121.09, 24.72], [121.09, 24.68]]]}`
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(bowTie)
	check(t, err)
	p.do("choose a file", chromedp.SetUploadFiles("#file", []string{writeFile(t, "hills.txt", wide)}))
	p.await("#geojson-file", "hills.txt")
	p.compose("severe", "Fire in the hills", "")
	p.await("#preview", "To cell 0x30, fenced by")
	p.await("#preview", "crosses itself")

	p.activate("#send")
	p.await(hillPhone+".ringing", "Fire in the hills")
	p.awaitCount("#geojson-file[hidden]", 1)
}
