package console

import (
	"encoding/hex"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/nrcast/nrcast/internal/testkit/process"
	"github.com/nrcast/nrcast/internal/testkit/tshark"
	"github.com/nrcast/nrcast/internal/text/textfile"
)

func TestInChromiumTheTimelineKeepsStillWhileItIsRead(t *testing.T) {
	t.Parallel()
	p := openDemo(t, "ground", laptop)
	send := func(text string) { p.nrcast("send", "--type", "severe", "--cell", "0x10", text) }
	send("First")
	p.await("#timeline .ngap", "WriteReplaceWarning")
	p.await("#timeline .warning", "SIB8")
	p.await("#timeline", "Harbourshows")

	// Routine lines are there for the asking.
	for topic, line := range map[string]string{
		"paging": "Short Message: etwsAndCmasIndication", "mbs": "SIB27", "si": "SIB1: ", "routine": "reads SIB8",
	} {
		if strings.Contains(p.text("#timeline"), line) {
			t.Errorf("the timeline has %q from the start", line)
		}
		p.click("#filter [value=" + topic + "]")
		p.await("#timeline", line)
		p.click("#filter [value=" + topic + "]")
		p.awaitGone("#timeline", line)
	}

	p.click("#filter [value=routine]")
	p.await("#timeline", "reads SIB8")
	list := p.boxesOf("#timeline")[0]
	inView := slices.DeleteFunc(p.boxesOf("#timeline li"), func(line box) bool { return line.Bottom > list.Bottom })
	if len(inView) < 9 {
		t.Errorf("%d lines are in view", len(inView))
	}

	for _, reader := range []struct {
		text        string
		start, stop func()
	}{
		{"By the mouse", func() { p.pointAt(p.centreOf("#timeline")) }, func() { p.pointAt(pixel{1, 1}) }},
		{"By the button", func() { p.activate("#hold") }, func() { p.activate("#hold") }},
		{"By the keys", func() { p.typeInto("#timeline", kb.End) }, func() { p.activate("#hold") }},
	} {
		reader.start()
		p.awaitPolls(1)
		before := p.text("#timeline")
		send(reader.text)
		p.await(harbourPhone, reader.text)
		p.await("#hold", " new)")
		if p.text("#timeline") != before {
			t.Errorf("%s: the timeline has moved", reader.text)
		}
		reader.stop()
		p.await("#timeline", reader.text)
	}
}

func TestInChromiumTheTimelineIsFilteredOpenedAndDownloaded(t *testing.T) {
	t.Parallel()
	p := openDemo(t, "ground", laptop)
	p.nrcast("send", "--type", "national", "--everywhere", "To the hills")
	p.await("#ringing", "3 of 3 ringing")
	p.awaitCount("#timeline .warning", 3)

	p.focus(`#filter [value="si"]`)
	p.press(" ")
	p.await("#timeline", "SIB1: SIB2 (value tag 0), SIB8 (value tag 0)")
	all := p.download("#download", "nrcast-timeline.pcap")

	p.fill("#find", "0x20 sib8:")
	p.awaitCount("#timeline li", 1)
	p.typeInto("#timeline", kb.ArrowDown)
	p.press(kb.Enter)
	p.await("#fields", "text To the hills")
	shown, err := textfile.Hex(p.text("#bytes"))
	check(t, err)
	p.press(kb.Escape)
	one := p.download("#download", "nrcast-timeline.pcap")

	capture := tshark.Open(t, all)
	capture.CheckWellFormed()
	requests := capture.Fields("ngap.WriteReplaceWarningRequest_element", "ngap.MessageIdentifier")
	if len(requests) != 1 {
		t.Errorf("tshark finds the requests %q", requests)
	}
	if warnings := capture.Fields("nr-rrc.sib8_element", "frame.number"); len(warnings) != 3 {
		t.Errorf("tshark finds SIB8 in the frames %q, and there are three cells", warnings)
	}
	packets := tshark.Open(t, one).Fields("", "exported_pdu.exported_pdu")
	if len(packets) != 1 || packets[0] != hex.EncodeToString(shown) {
		t.Errorf("the filtered capture has %q, and the page showed %x", packets, shown)
	}
}

func TestInChromiumTheInspectorShowsACellsSchedule(t *testing.T) {
	t.Parallel()
	p := openDemo(t, "ground", laptop)
	p.activate("#taller")
	p.awaitPolls(1)
	p.clickAt(p.pixelOf(inHillCell))
	p.await("#mapping tbody th", "Area 1")
	p.await("#mapping tbody td", "000001")
	if cell := p.value("#inspected"); cell != "0x30" {
		t.Errorf("a click on the hills inspects cell %s", cell)
	}
	p.await("#facts", "pwsValidityTime absent")

	// With a period this short, the warning is always listed.
	p.nrcast("send", "--type", "severe", "--cell", "0x30", "--period", "1s", "Look closely")
	p.await("#facts", "pwsValidityTime min10")
	p.await("#row-SIB8", "8 frames")
	p.await("#row-SIB8 .tag", "0")
	p.awaitCount("#row-SIB8 .sent", 128/8)
	p.awaitCount("#row-Paging .sent", 128/16)
	p.screenshot("inspector.png")

	// SIB8 is second in the list, so its window of 10 slots starts at slot 10 of each 8 frames.
	const windows = "document.querySelector('#row-SIB8 .windows').getAttribute('d')"
	if path := evaluate[string](p.browser, windows); !strings.HasPrefix(path, "M10 1h10v8h-10zM90 1h10") {
		t.Errorf("the windows of SIB8 are %.60s", path)
	}

	p.clickAt(p.centreOf("#row-SIB8 .sent"))
	p.await("#fields", "text Look closely")
	p.await("#bytes", "0000  00")
	p.press(kb.Escape)
	p.activate("#row-SIB1 button")
	p.await("#fields", "pwsValidityTime min10")
	p.screenshot("message.png")
	p.press(kb.Escape)

	// The cell's capture is whole, so a phone can replay it.
	capture := p.download("#download-cell", "nrcast-cell-0x30.pcap")
	process.Nrcast(t, "ue", "--pcap", capture, "--model", "strict", "--expect", "Look closely").AwaitSuccess()
	process.Nrcast(t, "check", capture).AwaitSuccess()

	p.nrcast("cancel", "1")
	p.await("#row-SIB8", "not listed")
	p.await("#facts", "pwsValidityTime absent")

	// Between two broadcasts, the tag that is not listed stays readable.
	p.nrcast("send", "--type", "severe", "--cell", "0x30", "--period", "1m", "Look again")
	p.await(hillPhone, "Look again")
	p.await("#row-SIB8", "between broadcasts")
	p.await("#row-SIB8 .tag", "1")
	p.await("#facts", "pwsValidityTime min10 in a broadcast")

	// That holds for each SIB by itself.
	p.nrcast("send", "--type", "earthquake", "--cell", "0x30", "--period", "1m", "Take cover")
	p.await("#row-SIB7", "between broadcasts")
	p.await("#row-SIB8", "between broadcasts")
	p.nrcast("cancel", "2")
	p.await("#row-SIB8", "not listed")
	p.await("#row-SIB7", "between broadcasts")

	// By keyboard, Enter on a phone's marker leads to its cell.
	p.activate("#locate-1")
	p.press(kb.Enter)
	p.awaitTrue("the harbour's cell is inspected", "document.getElementById('inspected').value === '0x10'")
	p.awaitCount("#row-SIB8", 0)
}
