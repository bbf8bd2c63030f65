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
)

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
	pagings := []rrc.PCCHConfig{{DefaultPagingCycle: 32}, {DefaultPagingCycle: 256, FrameOffset: 3}}
	for _, scs := range []rrc.SubcarrierSpacing{15, 30, 60, 120} {
		for _, window := range []rrc.Slot{5, 10, 40, 160} {
			for _, paging := range pagings {
				cycle := paging.DefaultPagingCycle
				name := fmt.Sprintf("%d kHz, windows of %d, cycle of %d", scs, window, cycle)
				kinds[name] = cellKind{paged: cycle.Duration(), change: func(c *plugin.Config) {
					c.SubcarrierSpacing = scs
					c.Cells[0].WindowLength = window
					c.Cells[0].Paging = paging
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
