package mbsarea_test

import (
	"bytes"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
)

func TestAreasAreSharedAndKeepTheirIDs(t *testing.T) {
	for _, profile := range []rrc.Profile{rrc.Standard, rrc.Draft} {
		t.Run(profile.String(), func(t *testing.T) {
			s := airtest.New(t, func(c *plugin.Config) { c.Profile = profile })
			first := rrc.FirstAreaID(profile)
			check := func(areas int, want ...[]rrc.AreaID) {
				t.Helper()
				sib27, mcch := s.SettledMBS()
				if len(sib27.Areas) != areas || !slices.EqualFunc(idsOf(mcch), want, slices.Equal) {
					t.Errorf("%d areas and the mapping %v, want %d and %v", len(sib27.Areas), idsOf(mcch), areas, want)
				}
			}

			s.SetSession(session(1, circles(0)), session(2, circles(1, 0, 1)), session(3, nil))
			check(2, []rrc.AreaID{first}, []rrc.AreaID{first, first + 1}, nil)

			s.StopSession(1)
			s.SetSession(session(2, circles(1)), session(3, circles(2)))
			check(2, []rrc.AreaID{first + 1}, []rrc.AreaID{first + 2})

			s.StopSession(2, 3)
			check(0)
		})
	}
}

func TestTheLimitsOfACell(t *testing.T) {
	tests := []struct {
		name    string
		fits    []mbsarea.Session
		refused mbsarea.Session
		says    string
	}{
		{
			name:    "a 33rd area in a new session",
			fits:    []mbsarea.Session{session(1, manyCircles(0, 32))},
			refused: session(2, circles(32)),
			says:    "33 different areas, and SIB27 holds 32",
		},
		{
			name:    "a change to 33 areas",
			fits:    []mbsarea.Session{session(1, circles(0))},
			refused: session(1, manyCircles(0, 33)),
			says:    "33 different areas",
		},
		{
			name:    "a fourth large polygon",
			fits:    []mbsarea.Session{session(1, polygons(0, 1, 2))},
			refused: session(2, polygons(3)),
			says: "with 4 areas, the schedule cannot work: " +
				"the SI message with SIB27 has 3016 bits, and the limit is 2976",
		},
		{
			name:    "a 1025th session",
			fits:    manySessions(rrc.MaxMBSSessions),
			refused: session(5000, nil),
			says:    "1024 sessions",
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			s := airtest.New(t)
			s.SetSession(test.fits...)
			_, before := s.SettledMBS()

			_, err := s.Node.SetSession(s.Now, test.refused)
			wantError(t, err, mbsarea.ErrNoRoom, test.says)

			_, after := s.SettledMBS()
			if len(before.Sessions) != len(test.fits) || !slices.EqualFunc(idsOf(before), idsOf(after), slices.Equal) {
				t.Errorf("%d sessions ran before the refusal, and %d after", len(before.Sessions), len(after.Sessions))
			}
		})
	}
}

func TestAChangeGoesThroughWhenOldAndNewDoNotFitTogether(t *testing.T) {
	s := airtest.New(t)
	s.SetSession(session(1, polygons(0, 1, 2)))
	s.SettledMBS()

	s.SetSession(session(1, polygons(3, 4, 5)))
	_, mcch := s.SettledMBS()
	if !slices.Equal(mcch.Sessions[0].Areas, []rrc.AreaID{4, 5, 6}) {
		t.Errorf("the mapping is %v", idsOf(mcch))
	}
}

func TestLocationsAndConfiguredAreas(t *testing.T) {
	var events []string
	s := airtest.New(t, func(c *plugin.Config) {
		c.Cells = []plugin.CellConfig{{ID: 1, TAC: 1}, {ID: 2, TAC: 2, MaxSIBits: 200}, {ID: 3, TAC: 3}}
		c.SessionAreas = map[rrc.TMGI][]geo.Shape{{Service: 1}: polygons(0)}
		c.OnSession = func(e mbsarea.Event) { events = append(events, e.Cell.Cell.String()+" "+e.Kind.String()) }
	})
	cells := s.Node.Identity().Cells
	tai := func(tac rrc.TAC) []rrc.TAI { return []rrc.TAI{{PLMN: s.Config.PLMN, TAC: tac}} }

	wanted := session(1, nil)
	wanted.Locations = []mbsarea.Location{{Cells: []rrc.CGI{cells[0].CGI}}, {TAIs: tai(2)}}
	s.SetSession(wanted) // the configured polygon is too large for cell 2

	wanted.Locations = []mbsarea.Location{{TAIs: tai(2), Areas: circles(0)}, {TAIs: tai(3)}}
	s.SetSession(wanted)

	wanted.Locations = []mbsarea.Location{{TAIs: tai(9)}}
	if _, err := s.Node.SetSession(s.Now, wanted); !errors.Is(err, mbsarea.ErrNoCell) {
		t.Errorf("an area of other cells gives %v", err)
	}

	want := []string{"0x1 started", "0x2 refused", "0x1 stopped", "0x2 started", "0x3 started", "0x0 refused"}
	if !slices.Equal(events, want) {
		t.Errorf("events %q, want %q", events, want)
	}
}

func TestAnEventGivesTheGrowth(t *testing.T) {
	var got string
	s := airtest.New(t, func(c *plugin.Config) {
		c.OnSession = func(e mbsarea.Event) { got = e.String() }
	})
	taiwan := geo.Circle{Centre: geo.Point{Latitude: 23.7, Longitude: 121}, Radius: 220_000}
	s.SetSession(session(1, []geo.Shape{taiwan}))
	if want := "session 000001-208-93 started, its areas enlarged by 0.9%"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestWhatTheHostGivesIsPassedThrough(t *testing.T) {
	config := airtest.HostMBS()
	s := airtest.New(t, func(c *plugin.Config) { c.Cells[0].MBS = config })
	wanted := session(1, circles(0))
	wanted.GRNTI = 77
	wanted.Neighbours = config.Neighbours[1:]
	wanted.Indexes.DRX = rrc.Some(0)
	s.SetSession(wanted)

	_, mcch := s.SettledMBS()
	if diff := cmp.Diff(config.MTCH, mcch.MTCHConfig); diff != "" {
		t.Errorf("the MTCH configuration (-want +got):\n%s", diff)
	}
	if got := mcch.Sessions[0]; got.GRNTI != 77 || got.Neighbours != rrc.Some[uint8](0x40) || got.DRX != rrc.Some(0) {
		t.Errorf("the session is %+v", got)
	}

	faults := map[string]func(*mbsarea.Session){
		"a G-RNTI in use":       func(s *mbsarea.Session) { s.GRNTI = 77 },
		"an index past the end": func(s *mbsarea.Session) { s.Indexes.DRX = rrc.Some(1) },
		"a logical channel 0":   func(s *mbsarea.Session) { s.Bearers = []rrc.MRB{{}} },
	}
	for name, addFault := range faults {
		t.Run(name, func(t *testing.T) {
			faulty := session(2, nil)
			addFault(&faulty)
			if _, err := s.Node.SetSession(s.Now, faulty); !errors.Is(err, rrc.ErrRange) {
				t.Errorf("the error is %v", err)
			}
		})
	}

	if _, err := s.Node.RemoveSIB(s.Now, 0x10, rrc.TypeSIB27); !errors.Is(err, sibbuilder.ErrSchedule) {
		t.Errorf("taking SIB27 from under the sessions gives %v", err)
	}
}

func TestMCCHWindowsAndNotices(t *testing.T) {
	timing := rrc.MCCHConfig{RepetitionPeriod: 32, Offset: 13, WindowStartSlot: 8, ModificationPeriod: 128}
	const ( // the same in slots
		repetition   = 320
		windowStart  = 138
		modification = 1280
	)
	s := airtest.New(t, func(c *plugin.Config) { c.Cells[0].MBS.MCCH = timing })
	steps := []struct {
		name   string
		change func()
		want   rrc.MCCHNotice
	}{
		{name: "a start", change: func() { s.SetSession(session(1, circles(0, 1))) }, want: rrc.SessionStart},
		{name: "a smaller area", change: func() { s.SetSession(session(1, circles(0))) }, want: rrc.SessionChange},
		{
			name:   "a larger area",
			change: func() { s.SetSession(session(1, nil)) },
			want:   rrc.SessionStart | rrc.SessionChange,
		},
		{name: "a stop", change: func() { s.StopSession(1) }, want: rrc.SessionChange},
	}
	for _, step := range steps {
		t.Run(step.name, func(t *testing.T) {
			step.change()
			notices := s.During(10*time.Second, rrc.ChannelMCCHNotice)
			if len(notices) != 4 {
				t.Fatalf("the notices are %v, want one in each window of a modification period", notices)
			}
			first := notices[0]
			inOnePeriod := first.Slot%modification == windowStart && notices[3].Slot == first.Slot+3*repetition
			if !inOnePeriod || rrc.MCCHNotice(first.Payload[0]) != step.want {
				t.Fatalf("the notices are %v", notices)
			}

			var previous []byte
			for _, tx := range s.Sent {
				if tx.Channel != rrc.ChannelMCCH {
					continue
				}
				changed := previous != nil && !bytes.Equal(previous, tx.Payload)
				if tx.Slot%repetition != windowStart || (changed && tx.Slot != first.Slot) {
					t.Errorf("an MCCH in slot %d, changed: %t", tx.Slot, changed)
				}
				previous = tx.Payload
			}
		})
	}
}
