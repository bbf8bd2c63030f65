package check_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/cli/check"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/captures"
	"github.com/nrcast/nrcast/internal/testkit/macnr"
	"github.com/nrcast/nrcast/internal/testkit/testenv"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

func TestTheReportAsText(t *testing.T) {
	h := newHandmade()
	h.sib8Entry().SIBs[0].ValueTag = rrc.Some(3)
	segments := alert(0x4010, 2)
	segments[0].Coordinates = []byte{0x30, 0x28, 0xb1, 0xc7, 0x1f}
	segments[1].Coordinates = []byte{0x8b, 0x60, 0xb0, 0x02, 0x80}
	h.send(sib8Window, encode(rrc.TypeSIB8, segments...)...)

	want := `001/01 NR cell 0x10, 15 kHz: 80 SIB1s and 0 pagings for a warning (format: nrcast)
  paging: a cycle of 1.28s, with 1 occasion every 160ms
  SIB6: SI window 1, 20 slots every 160ms, first listed in frame 1
  SIB7: SI window 2, 20 slots every 160ms, first listed in frame 1
  SIB8: SI window 3, 20 slots every 160ms, first listed in frame 1, value tag 3
warning 4370/0x4010 in SIB8 of 001/01 NR cell 0x10: national alert
  text: "Leave the coast now"
  area: circle 35.00000,138.99997,10000m
  sent: 2 segments, in 12 frames of 1 broadcast
  from 2026-01-31T12:00:03.240Z (frame 22) to 2026-01-31T12:00:05.000Z (frame 44)
finding not-paged, frame 22 (12 frames in all): SIB8 with 4370/0x4010 in 001/01 NR cell 0x10
  no paging announces it, so a phone that is camped on the cell never looks. Send a Short Message with ` +
		`etwsAndCmasIndication at every paging occasion of one paging cycle, once SIB1 lists SIB8.
  TS 38.331 §5.2.2.2.2
92 frames, 92 of them broadcast: 1 cell, 1 warning, 1 finding
`
	if got := textOf(t, h.air().native()); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestATextCannotControlTheTerminal(t *testing.T) {
	const hostile = "a\x1b[2J\u009b31m\x7f\u202e\r\nfinding 地震"
	h := newHandmade()
	h.broadcast(onset, rrc.TypeSIB8, segmentsOf(cbs.National, 1, hostile, 1)...)
	r := judge(t, h.air().native())
	if got := r.entries["warning"][0].Text; got != hostile {
		t.Errorf("the JSON has %q", got)
	}

	for _, output := range []string{r.json, textOf(t, h.air().native())} {
		controls := strings.ContainsFunc(output, func(r rune) bool { return r != '\n' && !unicode.IsGraphic(r) })
		if controls || strings.Contains(output, "\nfinding") || !strings.Contains(output, "地震") {
			t.Errorf("%q", output)
		}
	}
}

func TestACaptureWithoutAirDoesNotPass(t *testing.T) {
	var file bytes.Buffer
	pcap.NewWriter(&file).NGAP(start, []byte{0})
	if _, err := check.Run(t.Context(), &file, check.Options{Out: io.Discard}); !errors.Is(err, pcap.ErrNoBroadcast) {
		t.Errorf("got %v", err)
	}
}

func TestAFileThatIsCutShortGivesWhatItHas(t *testing.T) {
	h := newHandmade()
	h.broadcast(onset, rrc.TypeSIB8, alert(1, 1)...)
	capture := h.air().native()

	r := judge(t, capture[:len(capture)-3])
	r.wantNoFinding(t)
	r.wantUnjudged(t, "the rest of the capture")
	if len(r.entries["warning"]) != 1 {
		t.Error(r.json)
	}
}

func TestAnInterruptedCheckDoesNotPass(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := check.Run(ctx, bytes.NewReader(newHandmade().air().native()), check.Options{Out: io.Discard})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestOCUDUsCaptures(t *testing.T) {
	folder := filepath.Join(testenv.SamplesFolder(t), "ocudu")

	du := judge(t, must(os.ReadFile(filepath.Join(folder, "du-mac.pcap"))))
	du.wantNoFinding(t)
	du.wantUnjudged(t, "paging", "repeats of SIB1")
	if got := du.entries["warning"]; len(got) != 3 {
		t.Errorf("the DU's warnings: %+v", got)
	}

	// tshark shows the same: SIB7 in frame 21, and the first SIB6 in frame 23.
	gnb := judge(t, must(os.ReadFile(filepath.Join(folder, "gnb-mac.pcap"))))
	if got := gnb.wantOnly(t, "sib7-before-sib6"); got.Frame != 21 {
		t.Errorf("frame %d", got.Frame)
	}
	gnb.wantUnjudged(t, "paging", "repeats of SIB1")
}

func FuzzCheck(f *testing.F) {
	short := func(a air) air {
		a.sent = a.sent[18:min(50, len(a.sent))]
		return a
	}
	for _, test := range faultyCells {
		h := newHandmade()
		test.make(h)
		f.Add(short(h.air()).native())
		f.Add(short(h.air()).macNR(macnr.Framed))
	}
	for _, name := range append([]string{"never-sent", "no-window-length"}, captures.Healthy...) {
		f.Add(captures.File(name))
	}
	f.Add(short(busyDay(airtest.New(f, airtest.LTE))).native())
	f.Add(short(busyDay(airtest.New(f, airtest.Cells(2)))).exported())

	f.Fuzz(func(t *testing.T, capture []byte) {
		for _, asJSON := range []bool{false, true} {
			var out strings.Builder
			_, err := check.Run(t.Context(), bytes.NewReader(capture), check.Options{Out: &out, JSON: asJSON})
			if err == nil && !strings.Contains(out.String(), "finding") {
				t.Errorf("there is neither an error nor a summary: %q", out.String())
			}
			if strings.ContainsFunc(out.String(), func(r rune) bool { return r != '\n' && unicode.IsControl(r) }) {
				t.Errorf("a control character in %q", out.String())
			}
		}
	})
}
