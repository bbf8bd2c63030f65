package sibbuilder_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// These tests judge the record of the air, and use no UE of ours.

// sib1Delays is the times that a UE may take to act on a SIB1. Each is also tried with one slot more.
var sib1Delays = []rrc.Frames{0, 1, 2, 3, 4}

// A heard is a paging for a warning, a SIB1 or a segment of a warning SIB.
type heard struct {
	slot    rrc.Slot
	paging  bool
	sib1    bool
	sib     rrc.SIBType // as NR numbers it
	serial  uint16
	segment int
	last    bool
}

// A record is what a cell has sent, in order.
type record []heard

func recordOf(s *airtest.Scene) record {
	var r record
	for _, tx := range s.Sent {
		h := heard{slot: tx.Slot}
		switch tx.Channel {
		case rrc.ChannelShortMessage:
			h.paging = rrc.ShortMessage(tx.Payload[0])&rrc.ETWSAndCMASIndication != 0
		case rrc.ChannelLTEPaging:
			h.paging = true
		case rrc.ChannelSIB1, rrc.ChannelLTESIB1:
			h.sib1 = true
		case rrc.ChannelSI:
			h.describe(s.FirstSIB(tx))
		case rrc.ChannelLTESI:
			message, err := lte.ParseSystemInformation(tx.Payload, s.Config.Profile)
			if err != nil {
				s.T.Fatal(err)
			}
			h.describe(message.SIBs[0])
		default:
		}
		r = append(r, h)
	}
	return r
}

// describe takes a SIB of either radio.
func (h *heard) describe(sib interface{ Type() rrc.SIBType }) {
	switch sib := sib.(type) {
	case *rrc.SIB6:
		h.describeSegment(rrc.TypeSIB6, rrc.Segment{SerialNumber: sib.SerialNumber, Last: true})
	case *lte.SIB10:
		h.describeSegment(rrc.TypeSIB6, rrc.Segment{SerialNumber: sib.SerialNumber, Last: true})
	case *rrc.SIB7:
		h.describeSegment(rrc.TypeSIB7, sib.Segment)
	case *lte.SIB11:
		h.describeSegment(rrc.TypeSIB7, sib.Segment)
	case *rrc.SIB8:
		h.describeSegment(rrc.TypeSIB8, sib.Segment)
	case *lte.SIB12:
		h.describeSegment(rrc.TypeSIB8, sib.Segment)
	}
}

func (h *heard) describeSegment(sib rrc.SIBType, segment rrc.Segment) {
	h.sib = sib
	h.serial = segment.SerialNumber
	h.segment = segment.Number
	h.last = segment.Last
}

// from returns what is sent in a slot and later.
func (r record) from(slot rrc.Slot) record {
	start, _ := slices.BinarySearchFunc(r, slot, func(h heard, slot rrc.Slot) int { return int(h.slot - slot) })
	return r[start:]
}

func (r record) nextSIB1(from rrc.Slot) rrc.Slot {
	rest := r.from(from)
	return rest[slices.IndexFunc(rest, func(h heard) bool { return h.sib1 })].slot
}

// pagings returns the slots with a paging, from start up to end.
func (r record) pagings(start, end rrc.Slot) []rrc.Slot {
	var slots []rrc.Slot
	for _, h := range r.from(start) {
		if h.paging && h.slot < end {
			slots = append(slots, h.slot)
		}
	}
	return slots
}

// firstOf returns the first SIB with a warning's serial number, or zero.
func (r record) firstOf(serial uint16) rrc.SIBType {
	for _, h := range r {
		if h.sib != 0 && h.serial == serial {
			return h.sib
		}
	}
	return 0
}

// hasWhole reports whether a SIB has every segment of a warning.
func (r record) hasWhole(sib rrc.SIBType, serial uint16) bool {
	segments := make(map[int]bool)
	count := 0
	for _, h := range r {
		if h.sib != sib || h.serial != serial {
			continue
		}
		segments[h.segment] = true
		if h.last {
			count = h.segment + 1
		}
		if len(segments) == count {
			return true
		}
	}
	return false
}

// forEachUE calls check with what a UE can receive, for each paging from start up to
// end and each delay. A UE has the SIB1 of its occasion's own slot, or only the next.
func forEachUE(s *airtest.Scene, start, end rrc.Slot, check func(name string, received record)) {
	s.T.Helper()
	r := recordOf(s)
	occasions := r.pagings(start, end)
	if len(occasions) == 0 {
		s.T.Fatalf("no paging from slot %d to %d", start, end)
	}
	for _, occasion := range occasions {
		for _, sib1 := range []rrc.Slot{r.nextSIB1(occasion), r.nextSIB1(occasion + 1)} {
			for _, frames := range sib1Delays {
				delay := s.Node.SubcarrierSpacing().SlotsIn(frames)
				for _, ready := range []rrc.Slot{sib1 + delay, sib1 + delay + 1} {
					check(fmt.Sprintf("paged in slot %d and ready in %d", occasion, ready), r.from(ready))
				}
			}
		}
	}
}

// A cellKind is a configuration, and how long it pages for a warning at the least.
type cellKind struct {
	change func(*plugin.Config)
	paged  time.Duration
}

func cellKinds(t *testing.T) map[string]cellKind {
	const defaultCycle = 1280 * time.Millisecond
	kinds := map[string]cellKind{
		"LTE":   {change: airtest.LTE, paged: defaultCycle},
		"draft": {change: func(c *plugin.Config) { c.Profile = rrc.Draft }, paged: 2 * defaultCycle},
		"draft with long windows": {
			change: func(c *plugin.Config) {
				c.Profile = rrc.Draft
				c.Cells[0].WindowLength = 80
			},
			paged: 2 * defaultCycle,
		},
		"a host's SIB1": {
			change: func(c *plugin.Config) { c.Cells[0].SIB1 = hostSIB1(t, firstList(20, 16, 2), nil) },
			paged:  defaultCycle,
		},
	}
	for _, scs := range []rrc.SubcarrierSpacing{15, 30, 60, 120} {
		for _, window := range []rrc.Slot{5, 10, 40, 160} {
			for _, cycle := range []rrc.Frames{32, 256} {
				name := fmt.Sprintf("%d kHz, windows of %d, cycle of %d", scs, window, cycle)
				kinds[name] = cellKind{paged: cycle.Duration(), change: func(c *plugin.Config) {
					c.SubcarrierSpacing = scs
					c.Cells[0].WindowLength = window
					c.Cells[0].Paging = rrc.PCCHConfig{DefaultPagingCycle: cycle, FrameOffset: 3}
					if cycle == 32 {
						c.Cells[0].Paging.FrameOffset = 0
					}
				}}
			}
		}
	}
	return kinds
}

// etws returns a primary notification with a secondary one of so many pages, which is sent once.
func etws(serial cbs.SerialNumber, pages int) pws.WriteReplace {
	request := airtest.Once(cbs.Earthquake, serial, pages)
	request.WarningType = airtest.Primary(serial).WarningType
	return request
}

func TestEveryUEThatIsPagedMeetsSIB6BeforeSIB7(t *testing.T) {
	const serial = 7
	// In each story, request brings the primary notification.
	stories := map[string]struct{ before, request, after []pws.WriteReplace }{
		"alone":    {request: []pws.WriteReplace{etws(serial, 15)}},
		"repeated": {request: []pws.WriteReplace{airtest.Every(time.Second, etws(serial, 1))}},
		"in place of another": {
			before:  []pws.WriteReplace{airtest.Every(time.Second, etws(1, 15))},
			request: []pws.WriteReplace{etws(serial, 15)},
		},
		"beside CMAS": {
			before:  []pws.WriteReplace{constantly(cbs.National, 2, 15)},
			request: []pws.WriteReplace{etws(serial, 1)},
		},
		"the secondary later": {
			request: []pws.WriteReplace{airtest.Primary(serial)},
			after:   []pws.WriteReplace{airtest.Once(cbs.Earthquake, serial, 15)},
		},
		"the secondary earlier": {
			before:  []pws.WriteReplace{constantly(cbs.Earthquake, serial, 15)},
			request: []pws.WriteReplace{airtest.Primary(serial)},
		},
	}
	for kindName, kind := range cellKinds(t) {
		for storyName, story := range stories {
			t.Run(kindName+"/"+storyName, func(t *testing.T) {
				s := airtest.New(t, kind.change)
				s.Send(story.before...)
				s.Run(333 * time.Millisecond)
				requested := s.Now
				s.Send(story.request...)
				s.Run(200 * time.Millisecond)
				s.Send(story.after...)
				s.Run(20 * time.Second)

				start := recordOf(s).nextSIB1(requested)
				end := start + s.Node.SubcarrierSpacing().Slots(kind.paged)
				forEachUE(s, start, end, func(name string, received record) {
					if first := received.firstOf(serial); first != rrc.TypeSIB6 {
						t.Fatalf("a UE that is %s meets %s first", name, first)
					}
					if !received.hasWhole(rrc.TypeSIB7, serial) {
						t.Fatalf("a UE that is %s does not get the text", name)
					}
				})
			})
		}
	}
}

func TestAUEThatIsPagedLateMeetsSIB6FirstInTheDefaultCell(t *testing.T) {
	s := airtest.New(t)
	s.Send(airtest.Every(time.Second, etws(1, 15)))
	s.Run(time.Minute)

	forEachUE(s, 1280, 58_000, func(name string, received record) {
		if received.firstOf(1) != rrc.TypeSIB6 || !received.hasWhole(rrc.TypeSIB7, 1) {
			t.Fatalf("a UE that is %s does not get SIB6 and then the text", name)
		}
	})
}

func TestEveryUEIsPagedAgainOnceSIB7IsSent(t *testing.T) {
	s := airtest.New(t, func(c *plugin.Config) { c.PrimaryDuration = time.Millisecond })
	s.Send(etws(1, 15))
	s.Run(10 * time.Second)

	r := recordOf(s)
	firstText := r[slices.IndexFunc(r, func(h heard) bool { return h.sib == rrc.TypeSIB7 })].slot
	// A UE that is paged after the SIB1 before that reads a later SIB1, and finds SIB7 on the air.
	start := r.nextSIB1(firstText) - 160
	if occasions := r.pagings(start, s.Now); len(occasions) != 8 {
		t.Errorf("SIB7 starts in slot %d, and UEs are paged in %v", firstText, occasions)
	}
	forEachUE(s, start, s.Now, func(name string, received record) {
		if !received.hasWhole(rrc.TypeSIB7, 1) {
			t.Fatalf("a UE that is %s does not get the text", name)
		}
	})
}

func TestAWarningSentOnceOutlastsTheSlowestUE(t *testing.T) {
	for name, kind := range cellKinds(t) {
		t.Run(name, func(t *testing.T) {
			s := airtest.New(t, kind.change)
			s.Send(airtest.Once(cbs.National, 1, 15))
			s.Run(20 * time.Second)

			forEachUE(s, 0, s.Now, func(name string, received record) {
				// It may also lose the first window, or be slower by that much.
				first := slices.IndexFunc(received, func(h heard) bool { return h.sib == rrc.TypeSIB8 })
				if !received[first+1:].hasWhole(rrc.TypeSIB8, 1) {
					t.Fatalf("a UE that is %s has no window to spare", name)
				}
			})
		})
	}
}

func TestUEsArePagedForAsLongAsAPrimaryStands(t *testing.T) {
	radios := map[string]func(*plugin.Config){"NR": func(*plugin.Config) {}, "LTE": airtest.LTE}
	for name, radio := range radios {
		t.Run(name, func(t *testing.T) {
			s := airtest.New(t, radio)
			s.Send(airtest.Primary(1))
			s.Run(2 * time.Minute)

			// There is an occasion every 160 ms, and the primary stands for a minute.
			r := recordOf(s)
			if during := r.pagings(0, 60_000); len(during) != 375 {
				t.Errorf("%d pagings while it stands, want 375", len(during))
			}
			if after := r.pagings(60_160, s.Now); after != nil {
				t.Errorf("pagings in slots %v", after)
			}
		})
	}
}

func TestTheDraftPagesAWholeModificationPeriod(t *testing.T) {
	// The modification period is 2,560 slots, with an occasion every 160.
	tests := map[string]struct {
		askedAt     time.Duration
		first, last rrc.Slot
	}{
		"at a boundary":  {askedAt: 2560 * time.Millisecond, first: 2560, last: 5120 - 160},
		"just after one": {askedAt: time.Millisecond, first: 160, last: 5120 - 160},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			s := airtest.New(t, func(c *plugin.Config) { c.Profile = rrc.Draft })
			s.Run(test.askedAt)
			s.Send(airtest.Once(cbs.National, 1, 1))
			s.Run(20 * time.Second)

			var want []rrc.Slot
			for slot := test.first; slot <= test.last; slot += 160 {
				want = append(want, slot)
			}
			if got := recordOf(s).pagings(0, s.Now); !slices.Equal(got, want) {
				t.Errorf("pagings in slots %v, want %v", got, want)
			}
		})
	}
}
