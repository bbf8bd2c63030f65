package check_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/cli/check"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/captures"
	"github.com/nrcast/nrcast/internal/testkit/macnr"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

func TestEveryFormatGivesItsCellAndItsWarning(t *testing.T) {
	for _, name := range captures.Healthy {
		t.Run(name, func(t *testing.T) {
			r := judge(t, captures.File(name))
			r.wantNoFinding(t)
			r.wantUnread(t)
			warnings := r.entries["warning"]
			if len(r.entries["cell"]) != 1 || len(warnings) != 1 || warnings[0].Text != captures.HealthyText ||
				warnings[0].Cell != r.entries["cell"][0].Cell {
				t.Error(r.json)
			}
		})
	}
}

func TestAPhonesLogShowsOnlyFaultsInWhatThePhoneHasRead(t *testing.T) {
	shown := []string{
		"coding-scheme-missing", "too-large", "ill-formed", "bad-pages", "bad-coordinates", "serial-number-kept",
	}
	for _, test := range faultyCells {
		t.Run(test.rule+"/"+test.name, func(t *testing.T) {
			h := newHandmade()
			test.make(h)
			r := judge(t, h.air().gsmtap())
			if slices.Contains(shown, test.rule) {
				r.wantOnly(t, test.rule)
			} else {
				r.wantNoFinding(t)
			}
		})
	}
}

func TestAPhoneThatReadsNowAndThenFindsNoFaultInOurOwnAir(t *testing.T) {
	s := airtest.New(t, airtest.LTE, airtest.Cells(2))
	day := busyDay(s)
	for every := 2; every < 8; every++ {
		read := day.without(func(tx plugin.Transmission) bool { return int(tx.Slot/70)%every != 0 })
		judge(t, read.gsmtap()).wantNoFinding(t)
		judge(t, read.macLTE(captures.MIB)).wantNoFinding(t)
	}
}

func TestAWarningIsGivenToItsCellAmongOthers(t *testing.T) {
	s := airtest.New(t, airtest.LTE, airtest.Cells(3))
	request := airtest.Once(cbs.National, 1, 5)
	warned := s.Node.Identity().Cells[1].CGI
	request.Area = pws.CellList{warned}
	s.Run(time.Second)
	s.Send(request)
	s.Run(4 * time.Second)

	for name, capture := range map[string][]byte{"GSMTAP": airOf(s).gsmtap(), "MAC-LTE": airOf(s).macLTE()} {
		t.Run(name, func(t *testing.T) {
			r := judge(t, capture)
			r.wantNoFinding(t)
			warnings := r.entries["warning"]
			if len(r.entries["cell"]) != 3 || len(warnings) != 1 || warnings[0].Cell != warned.String() {
				t.Error(r.json)
			}
		})
	}
}

func TestAnENBsCaptureIsJudgedInFull(t *testing.T) {
	s := airtest.New(t, airtest.LTE)
	s.Send(airtest.Once(cbs.National, 1, 5))
	s.Run(8 * time.Second)
	sent := airOf(s)
	judge(t, sent.macLTE()).wantUnjudged(t)
	judge(t, sent.without(func(tx plugin.Transmission) bool {
		return isPaging(tx) && tx.Slot%1280 >= 640
	}).macLTE()).wantOnly(t, "partly-paged")
}

func isSI(tx plugin.Transmission) bool {
	return tx.Channel == rrc.ChannelSI || tx.Channel == rrc.ChannelLTESI
}

func TestAWarningThatIsPagedAndListedAndNeverSent(t *testing.T) {
	got := judge(t, captures.File("never-sent")).wantOnly(t, "never-sent")
	if got.Frame != 2 || got.Count != 21 || !strings.Contains(got.Text, "lists SIB12") {
		t.Errorf("%+v", got)
	}

	forEachNode(t, func(t *testing.T, s *airtest.Scene) {
		s.Run(time.Second)
		s.Send(airtest.Every(time.Second, airtest.Once(cbs.National, 1, 1)))
		s.Run(5 * time.Second)
		sent := airOf(s).without(isSI)
		judge(t, sent.native()).wantOnly(t, "never-sent")
		judge(t, sent.exported()).wantOnly(t, "never-sent")

		log := judge(t, sent.gsmtap())
		log.wantNoFinding(t)
		if !slices.Contains(log.entries["summary"][0].Unread, "a warning that is listed") {
			t.Errorf("a phone's log gives %s", log.json)
		}
	})
}

func TestAnEarthquakeThatIsNeverSentBesideAnAlertThatIs(t *testing.T) {
	forEachNode(t, func(t *testing.T, s *airtest.Scene) {
		s.Send(airtest.Every(time.Second, airtest.Once(cbs.National, 1, 1)))
		s.Run(2 * time.Second)
		withoutAlert := airtest.New(t, func(c *plugin.Config) { *c = s.Config })
		withoutAlert.Run(time.Second)
		known := slices.Concat(s.Sent, withoutAlert.Sent)

		s.Send(airtest.Every(time.Second, earthquake(2, 1)))
		s.Run(5 * time.Second)
		r := judge(t, airOf(s).without(func(tx plugin.Transmission) bool {
			isKnown := func(old plugin.Transmission) bool { return bytes.Equal(old.Payload, tx.Payload) }
			return isSI(tx) && !slices.ContainsFunc(known, isKnown)
		}).native())
		if got := r.wantOnly(t, "never-sent"); !strings.Contains(got.Text, " or SIB") {
			t.Errorf("%+v", got)
		}
	})
}

func TestAPagingThatPromisesNothingIsNoFinding(t *testing.T) {
	cases := map[string]struct {
		make   func(*handmade)
		unread []string
	}{
		"the SIB is not listed": {func(h *handmade) {
			h.sib1.Scheduling = nil
			h.page(onset, 8)
		}, []string{"a warning that is paged"}},
		"the capture ends first": {func(h *handmade) { h.page(end-4*period, 3) }, []string{"a warning that is paged"}},
		"the warning comes late": {make: func(h *handmade) {
			h.page(onset, 8)
			h.broadcast(onset+later, rrc.TypeSIB8, alert(1, 1)...)
		}},
		"the paging outlasts the warning": {make: func(h *handmade) {
			h.page(onset, 8)
			h.add(sib8Window, rrc.ChannelSI, encode(rrc.TypeSIB8, alert(1, 1)...)[0])
		}},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			h := newHandmade()
			c.make(h)
			r := judge(t, h.air().native())
			r.wantNoFinding(t)
			r.wantUnread(t, c.unread...)
		})
	}
}

func TestASIBInTheSecondListNeedsAWindowLength(t *testing.T) {
	capture := captures.File("no-window-length")
	if got := judge(t, capture).wantOnly(t, "no-window-length"); got.Frame != 1 || got.Count != 2 {
		t.Errorf("%+v", got)
	}
	if text := textOf(t, capture); !strings.Contains(text, "SIB19: SI window 5, no window length") {
		t.Error(text)
	}
}

// withSnapLength returns a little-endian pcap file with only the start of each long frame.
func withSnapLength(file []byte, kept int) []byte {
	const (
		fileHeader  = 24
		frameHeader = 16
		atLength    = 8
	)
	clipped := slices.Clone(file[:fileHeader])
	for rest := file[fileHeader:]; len(rest) > 0; {
		length := int(binary.LittleEndian.Uint32(rest[atLength:]))
		frame := slices.Clone(rest[:frameHeader+min(length, kept)])
		binary.LittleEndian.PutUint32(frame[atLength:], uint32(min(length, kept)))
		clipped = append(clipped, frame...)
		rest = rest[frameHeader+length:]
	}
	return clipped
}

func TestTheSummarySaysWhereAWarningMayBeUnread(t *testing.T) {
	sending := func(message []byte) []byte {
		h := newHandmade()
		h.page(onset, 8)
		h.send(sib8Window, message)
		return h.air().native()
	}
	warning := encode(rrc.TypeSIB8, alert(1, 1)...)[0]
	whole := sending(warning)

	cases := map[string][]byte{
		"12 frames":               withSnapLength(whole, 130),
		"the rest of the capture": whole[:1000],
		"other SIBs":              sending([]byte{0x20, 0}),
		"ill-formed SI messages":  sending(warning[:40]),
	}
	for what, capture := range cases {
		t.Run(what, func(t *testing.T) {
			if r := judge(t, capture); strings.Contains(r.json, "never-sent") {
				t.Errorf("what could not be read counts as not sent: %s", r.json)
			}
			_, summary, _ := strings.Cut(textOf(t, capture), " of them broadcast")
			if !strings.Contains(summary, "a warning may be in what could not be read: "+what) {
				t.Errorf("the summary ends with %q", summary)
			}
		})
	}
}

func TestPagingAloneIsListedAndDoesNotPass(t *testing.T) {
	s := airtest.New(t, airtest.LTE)
	s.Send(airtest.Once(cbs.National, 1, 1))
	s.Run(time.Second)
	capture := airOf(s).without(func(tx plugin.Transmission) bool { return !isPaging(tx) }).macLTE()

	var out strings.Builder
	_, err := check.Run(t.Context(), bytes.NewReader(capture), check.Options{Out: &out})
	if !errors.Is(err, pcap.ErrNoBroadcast) || !strings.Contains(out.String(), "pagings for a warning") {
		t.Errorf("%v, after %s", err, &out)
	}
}

func TestAGNBsCaptureWithoutSIB1SaysHowToGetOne(t *testing.T) {
	pdus := []macnr.PDU{{Time: start, Payload: primary(1)}}
	if text := textOf(t, macnr.Capture(macnr.UDP, pdus)); !strings.Contains(text, "keep its capture from the start") {
		t.Error(text)
	}
}
