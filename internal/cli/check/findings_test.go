package check_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/internal/testkit/macnr"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

const (
	sib7Window = onset + 20
	sib8Window = onset + 40
	// later is after a first broadcast and a pause.
	later = 2 * windows * period
)

// A faultyCell has one fault, which first shows in the SI message of a slot.
type faultyCell struct {
	name, rule, says string
	slot             rrc.Slot
	count            int
	make             func(*handmade)
}

// sendChanged broadcasts an alert whose segments have been changed.
func sendChanged(segments int, change func([]rrc.Segment) []rrc.Segment) func(*handmade) {
	return func(h *handmade) { h.broadcast(onset, rrc.TypeSIB8, change(alert(1, segments))...) }
}

func sendUnder(change func(*handmade)) func(*handmade) {
	return func(h *handmade) {
		change(h)
		h.broadcast(onset, rrc.TypeSIB8, alert(1, 1)...)
	}
}

var faultyCells = []faultyCell{
	{"not listed", "not-in-sib1", "does not list SIB8", sib8Window, windows, sendUnder(func(h *handmade) {
		h.sib1.Scheduling.Messages = h.sib1.Scheduling.Messages[:2]
	})},
	{"no scheduling", "not-in-sib1", "does not list SIB8", sib8Window, windows, sendUnder(func(h *handmade) {
		h.sib1.Scheduling = nil
	})},
	{"on demand", "not-in-sib1", "notBroadcasting", sib8Window, windows, sendUnder(func(h *handmade) {
		h.sib8Entry().NotBroadcasting = true
	})},
	{"a slot early", "outside-window", "SFN 323 slot 9", sib8Window - 1, windows, func(h *handmade) {
		h.page(onset, 8)
		h.send(sib8Window-1, encode(rrc.TypeSIB8, alert(1, 1)...)...)
	}},
	{"a slot late", "outside-window", "SFN mod 16 = 4", sib8Window + 20, windows, func(h *handmade) {
		h.page(onset, 8)
		h.send(sib8Window+20, encode(rrc.TypeSIB8, alert(1, 1)...)...)
	}},
	{"no window", "outside-window", "never opens", sib8Window, windows, sendUnder(func(h *handmade) {
		h.sib1.Scheduling.WindowLength = 80
	})},
	{"no paging", "not-paged", "etwsAndCmasIndication", sib8Window, windows, func(h *handmade) {
		h.send(sib8Window, encode(rrc.TypeSIB8, alert(1, 1)...)...)
	}},
	{"sent once with no paging", "not-paged", "", sib8Window, 1, func(h *handmade) {
		h.add(sib8Window, rrc.ChannelSI, encode(rrc.TypeSIB8, alert(1, 1)...)[0])
	}},
	{"paged as a change of SI", "not-paged", "", sib8Window, windows, func(h *handmade) {
		h.add(onset, rrc.ChannelShortMessage, []byte{byte(rrc.SystemInfoModification)})
		h.send(sib8Window, encode(rrc.TypeSIB8, alert(1, 1)...)...)
	}},
	{"only the one before is paged", "not-paged", "", sib8Window + windows*period, windows, func(h *handmade) {
		h.broadcast(onset, rrc.TypeSIB8, alert(1, 1)...)
		h.send(sib8Window+windows*period, encode(rrc.TypeSIB8, alert(2, 1)...)...)
	}},
	{"one occasion short", "partly-paged", "7 of the 8", sib8Window, windows, func(h *handmade) {
		h.page(onset, 7)
		h.send(sib8Window, encode(rrc.TypeSIB8, alert(1, 1)...)...)
	}},
	{"paged beside the occasions", "partly-paged", "0 of the 8", sib8Window, windows, func(h *handmade) {
		h.page(onset+10, 8)
		h.send(sib8Window, encode(rrc.TypeSIB8, alert(1, 1)...)...)
	}},
	{"the second occasion of each frame", "partly-paged", "8 of the 16", sib8Window, windows,
		sendUnder(func(h *handmade) { h.sib1.ServingCell.PCCH.Ns = 2 })},
	{"no first segment", "segment-missing", "segment 0 is never", sib8Window, windows,
		sendChanged(3, func(s []rrc.Segment) []rrc.Segment { return s[1:] })},
	{"no middle segment", "segment-missing", "segment 1 is never", sib8Window + period, windows,
		sendChanged(3, func(s []rrc.Segment) []rrc.Segment { return slices.Delete(s, 1, 2) })},
	{"no last segment", "segment-missing", "no last segment is sent after segment 1", sib8Window + 2*period, windows,
		sendChanged(3, func(s []rrc.Segment) []rrc.Segment { return s[:2] })},
	{"only the first segment", "segment-missing", "after segment 0", sib8Window + 2*period, windows,
		sendChanged(2, func(s []rrc.Segment) []rrc.Segment { return s[:1] })},
	{"another text between", "segments-interleaved", "alternate", sib7Window + 2*period, 8, func(h *handmade) {
		long := segmentsOf(cbs.Earthquake, 1, "Take cover", 2)
		short := segmentsOf(cbs.Tsunami, 1, "Run", 1)
		h.broadcast(onset, rrc.TypeSIB7, long[0], short[0], long[1], short[0])
		h.add(sib7Window+windows*period, rrc.ChannelSI, encode(rrc.TypeSIB7, long[0])[0])
		h.add(sib7Window+(windows+1)*period, rrc.ChannelSI, encode(rrc.TypeSIB7, long[0])[0])
	}},
	{"no coding scheme", "coding-scheme-missing", "", sib8Window, windows / 2,
		sendChanged(2, func(s []rrc.Segment) []rrc.Segment {
			s[0].DataCodingScheme = rrc.Optional[uint8]{}
			return s
		})},
	{"five pages in one segment", "too-large", "427 octets", sib8Window, windows, func(h *handmade) {
		h.broadcast(onset, rrc.TypeSIB8, segmentsOf(cbs.National, 1, pages(5), 1)...)
	}},
	{"a truncated message", "ill-formed", "warningMessageSegment", sib8Window, windows, func(h *handmade) {
		h.page(onset, 8)
		h.send(sib8Window, encode(rrc.TypeSIB8, alert(1, 1)...)[0][:40])
	}},
	{"no BCCH message", "ill-formed", "messageClassExtension", sib8Window, windows, func(h *handmade) {
		h.send(sib8Window, []byte{0xff, 0xff})
	}},
	{"a page too few", "bad-pages", "2 pages", sib8Window, windows,
		sendChanged(1, func(s []rrc.Segment) []rrc.Segment {
			s[0].Contents[0] = 2
			return s
		})},
	{"a page of length 0", "bad-pages", "no text", sib8Window, windows,
		sendChanged(1, func(s []rrc.Segment) []rrc.Segment {
			s[0].Contents[83] = 0
			return s
		})},
	{"a trigger without a length", "bad-pages", "trigger", sib8Window, windows,
		sendChanged(1, func(s []rrc.Segment) []rrc.Segment {
			s[0].MessageIdentifier = uint16(cbs.GeoFencingTrigger)
			s[0].Contents = []byte{1, 0x10, 0}
			return s
		})},
	{"half a circle", "bad-coordinates", "circle", sib8Window, windows,
		sendChanged(1, func(s []rrc.Segment) []rrc.Segment {
			s[0].Coordinates = []byte{0x30, 0x28, 0xb1, 0xc7, 0x1f}
			return s
		})},
	{"another text", "serial-number-kept", "", sib8Window + later, windows, func(h *handmade) {
		h.broadcast(onset, rrc.TypeSIB8, alert(1, 1)...)
		h.broadcast(onset+later, rrc.TypeSIB8, segmentsOf(cbs.National, 1, "All clear", 1)...)
	}},
	{"another alert", "tag-kept", "value tag 3", sib8Window + later, windows, func(h *handmade) {
		h.sib8Entry().SIBs[0].ValueTag = rrc.Some(3)
		h.broadcast(onset, rrc.TypeSIB8, alert(1, 1)...)
		h.broadcast(onset+later, rrc.TypeSIB8, alert(2, 1)...)
	}},
	{"an alert joins", "tag-kept", "", sib8Window + (windows+1)*period, windows / 2, func(h *handmade) {
		h.sib8Entry().SIBs[0].ValueTag = rrc.Some(3)
		h.broadcast(onset, rrc.TypeSIB8, alert(1, 1)...)
		h.broadcast(onset+windows*period, rrc.TypeSIB8, alert(1, 1)[0], alert(2, 1)[0])
	}},
	{"the text first", "sib7-before-sib6", "Hold SIB7 back until SIB6", sib7Window, 1, func(h *handmade) {
		h.broadcast(onset, rrc.TypeSIB7, segmentsOf(cbs.Earthquake, 1, "Take cover", 1)...)
		h.page(onset+8*period, 1)
		h.send(onset+period, primary(1))
	}},
}

func TestEachFindingHasACaptureThatShowsOnlyIt(t *testing.T) {
	for _, test := range faultyCells {
		t.Run(test.rule+"/"+test.name, func(t *testing.T) {
			h := newHandmade()
			test.make(h)
			sent := h.air()

			got := judge(t, sent.native()).wantOnly(t, test.rule)
			if frame := sent.frameOf(test.slot); got.Frame != frame || got.Count != test.count {
				t.Errorf("frame %d and count %d, want %d and %d", got.Frame, got.Count, frame, test.count)
			}
			if !strings.Contains(got.Text, test.says) || strings.Contains(got.Text, "%!") {
				t.Errorf("%q does not say %q", got.Text, test.says)
			}
			if !strings.HasPrefix(got.Clause, "TS ") {
				t.Errorf("the clause is %q", got.Clause)
			}
		})
	}
}

func TestWhatMACNRCannotShowIsNoFinding(t *testing.T) {
	hidden := map[string]string{"not-paged": "paging", "partly-paged": "paging", "tag-kept": "value tags"}
	for _, test := range faultyCells {
		t.Run(test.rule+"/"+test.name, func(t *testing.T) {
			h := newHandmade()
			test.make(h)
			for _, framing := range []macnr.Framing{macnr.Framed, macnr.UDP} {
				r := judge(t, h.air().macNR(framing))
				what, isHidden := hidden[test.rule]
				if test.rule == "not-in-sib1" && test.name != "on demand" {
					what = "scheduling"
					isHidden = true
				}
				if !isHidden {
					r.wantOnly(t, test.rule)
					continue
				}
				r.wantNoFinding(t)
				if !slices.ContainsFunc(r.entries["not-judged"], func(e entry) bool { return e.What == what }) {
					t.Errorf("%s is not named as not judged", what)
				}
			}
		})
	}
}

func TestWhatIsAllowedIsNoFinding(t *testing.T) {
	allowed := map[string]func(*handmade){
		"the last slot of the window": func(h *handmade) {
			h.page(onset, 8)
			h.send(sib8Window+19, encode(rrc.TypeSIB8, alert(1, 3)...)...)
		},
		"repetitions in a window": func(h *handmade) {
			h.broadcast(onset, rrc.TypeSIB8, alert(1, 3)...)
			h.send(sib8Window+1, encode(rrc.TypeSIB8, alert(1, 3)...)...)
		},
		"segments out of order": sendChanged(3, func(s []rrc.Segment) []rrc.Segment {
			slices.Reverse(s)
			return s
		}),
		"paging ahead of the warning": func(h *handmade) {
			h.page(onset-7*period, 8)
			h.send(sib8Window, encode(rrc.TypeSIB8, alert(1, 1)...)...)
		},
		"a repeat without paging": func(h *handmade) {
			h.broadcast(onset, rrc.TypeSIB8, alert(1, 1)...)
			h.send(sib8Window+later, encode(rrc.TypeSIB8, alert(1, 1)...)...)
		},
		"padding beyond the limit": func(h *handmade) {
			h.page(onset, 8)
			h.send(sib8Window, append(encode(rrc.TypeSIB8, alert(1, 1)...)[0], make([]byte, 400)...))
		},
		"the same text in other segments": func(h *handmade) {
			h.broadcast(onset, rrc.TypeSIB8, alert(1, 2)...)
			h.broadcast(onset+later, rrc.TypeSIB8, alert(1, 3)...)
		},
		"two alerts under one tag": func(h *handmade) {
			h.sib8Entry().SIBs[0].ValueTag = rrc.Some(3)
			h.broadcast(onset, rrc.TypeSIB8, slices.Concat(alert(1, 2), alert(2, 1))...)
		},
		"the primary first": func(h *handmade) {
			h.broadcast(onset, rrc.TypeSIB7, segmentsOf(cbs.Earthquake, 1, "Take cover", 1)...)
			h.send(onset, primary(1))
		},
	}
	for name, makeAir := range allowed {
		t.Run(name, func(t *testing.T) {
			h := newHandmade()
			makeAir(h)
			r := judge(t, h.air().native())
			r.wantNoFinding(t)
			r.wantUnjudged(t)
		})
	}
}

func TestTheLimitOfAnSIMessageIsExact(t *testing.T) {
	for octets, findings := range map[int]int{361: 0, 362: 1} {
		h := newHandmade()
		segments := segmentsOf(cbs.National, 1, pages(5), 2)
		whole := slices.Concat(segments[0].Contents, segments[1].Contents)
		segments[0].Contents = whole[:octets]
		segments[1].Contents = whole[octets:]
		h.broadcast(onset, rrc.TypeSIB8, segments...)
		if got := judge(t, h.air().macNR(macnr.UDP)).entries["finding"]; len(got) != findings {
			t.Errorf("%d octets of text in segment 0: %+v", octets, got)
		}
	}
}

func TestATextOfMoreThan9600OctetsIsTooLarge(t *testing.T) {
	const count = 3 * windows
	h := newHandmade()
	segments := segmentsOf(cbs.National, 1, pages(15), count)
	segments[len(segments)-1].Last = false
	for len(segments) < count+windows {
		filler := segments[1]
		filler.Number = len(segments)
		segments = append(segments, filler)
	}
	segments[len(segments)-1].Last = true
	for i := range segments {
		segments[i].Contents = bytes.Repeat([]byte{15}, 210)
	}
	for i, part := range slices.Collect(slices.Chunk(segments, windows)) {
		h.broadcast(onset+rrc.Slot(i)*windows*period, rrc.TypeSIB8, part...)
	}
	judge(t, h.air().native()).wantOnly(t, "text-too-large")
}

func TestATagMayBeUsedAgainAfterTheValidityTime(t *testing.T) {
	for pause, findings := range map[rrc.Slot]int{320 * period: 1, 384 * period: 0} {
		var both air
		for i := range rrc.Slot(2) {
			h := newHandmade()
			h.sib1.Scheduling.PWSValidityTime = 1
			h.sib8Entry().SIBs[0].ValueTag = rrc.Some(3)
			h.broadcast(onset, rrc.TypeSIB8, alert(uint16(i), 1)...)
			both.spacing = h.air().spacing
			for _, tx := range h.air().sent {
				tx.Slot += i * (pause + 8*period)
				both.sent = append(both.sent, tx)
			}
		}
		if got := judge(t, both.native()).entries["finding"]; len(got) != findings {
			t.Errorf("after %d ms: %+v", pause, got)
		}
		judgeAs(t, both.native(), rrc.Some(rrc.Standard)).wantNoFinding(t)
	}
}

func TestAnIllFormedSIB1LeavesTheSchedulingUnjudged(t *testing.T) {
	h := newHandmade()
	h.broadcast(onset, rrc.TypeSIB8, alert(1, 1)...)
	sent := h.air()
	for i, tx := range sent.sent {
		if tx.Channel == rrc.ChannelSIB1 {
			sent.sent[i].Payload = tx.Payload[:12]
		}
	}
	r := judge(t, sent.native())
	if got := r.wantOnly(t, "ill-formed"); got.Frame != 1 {
		t.Errorf("frame %d", got.Frame)
	}
	if !strings.Contains(r.json, "without a readable SIB1") {
		t.Error(r.json)
	}
}

func TestASIB1WithoutASearchSpaceIsAFinding(t *testing.T) {
	tried := 0
	for _, vector := range vectors.AllSIB1(t) {
		template, sib1, err := rrc.NewSIB1Template(vector.Hex)
		if err != nil || sib1.ServingCell == nil || !sib1.ServingCell.NoPagingSearchSpace {
			continue
		}
		h := newHandmade()
		h.sib1.Scheduling.WindowLength = 5
		message := must(template.WithScheduling(h.sib1.Scheduling, nil))
		if len(message) > rrc.MaxSIBits/8 || sib1.ServingCell.SubcarrierSpacing == 0 {
			continue
		}
		tried++

		sent := air{spacing: 15, sent: []plugin.Transmission{
			{Channel: rrc.ChannelSIB1, Payload: message},
			{Channel: rrc.ChannelSI, Payload: primary(1)},
		}}
		got := judge(t, sent.exported()).wantOnly(t, "no-search-space")
		if got.Frame != 2 || !strings.Contains(got.Text, "lacks pagingSearchSpace") {
			t.Errorf("%+v", got)
		}
	}
	if tried == 0 {
		t.Fatal("no vector lacks pagingSearchSpace")
	}
}

func TestExportedPDUsShowNeitherWindowsNorOccasions(t *testing.T) {
	h := newHandmade()
	h.page(onset, 1)
	h.send(sib8Window+60, encode(rrc.TypeSIB8, alert(1, 1)...)...)

	r := judge(t, h.air().exported())
	r.wantNoFinding(t)
	r.wantUnjudged(t, "SI windows", "paging occasions")
	judge(t, h.air().without(isPaging).exported()).wantUnjudged(t, "SI windows", "paging")

	// One Short Message shows that the capture would have had the others.
	h.send(sib8Window+later, encode(rrc.TypeSIB8, alert(2, 1)...)...)
	judge(t, h.air().exported()).wantOnly(t, "not-paged")
}

func TestACancelMayCutAWarningOff(t *testing.T) {
	h := newHandmade()
	h.broadcast(onset, rrc.TypeSIB8, alert(1, 3)...)
	cancelled := h.air().without(func(tx plugin.Transmission) bool {
		return tx.Channel != rrc.ChannelSIB1 && tx.Slot >= onset+2*period
	})

	r := judge(t, cancelled.native())
	r.wantNoFinding(t)
	r.wantUnjudged(t, "paging", "segments")
}

func TestASIB1FromBeforeAWarningWasListedGivesNoFinding(t *testing.T) {
	for name, listed := range map[string]int{"no scheduling": 0, "another warning SIB": 1} {
		t.Run(name, func(t *testing.T) {
			h := newHandmade()
			h.sib1.Scheduling.Messages = h.sib1.Scheduling.Messages[3-listed:] // SIB8 then has the first window
			if listed == 0 {
				h.sib1.Scheduling = nil
			}
			h.send(onset, primary(2))
			h.broadcast(onset, rrc.TypeSIB8, alert(1, 3)...)

			r := judge(t, h.air().macNR(macnr.Framed))
			r.wantNoFinding(t)
			if !strings.Contains(r.json, "the earlier one does not list its SIB") {
				t.Errorf("it does not say what it has left unjudged: %s", r.json)
			}
			if repeated := judge(t, h.air().exported()); !strings.Contains(repeated.json, "not-in-sib1") {
				t.Errorf("a SIB1 that is repeated without the SIB gives %s", repeated.json)
			}
		})
	}
}
