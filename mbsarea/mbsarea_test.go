package mbsarea_test

import (
	"bytes"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
)

func circles(numbers ...int) (shapes []geo.Shape) {
	for _, n := range numbers {
		shapes = append(shapes, airtest.Area(n))
	}
	return shapes
}

// polygons returns some of 15 corners, the largest that SIB27 can have.
func polygons(numbers ...int) (shapes []geo.Shape) {
	for _, n := range numbers {
		var polygon geo.Polygon
		for i := range 15 {
			sin, cos := math.Sincos(float64(i) * 2 * math.Pi / 15)
			polygon = append(polygon, geo.Point{Latitude: sin, Longitude: cos + float64(n)})
		}
		shapes = append(shapes, polygon)
	}
	return shapes
}

func session(service int, areas []geo.Shape) mbsarea.Session {
	return mbsarea.Session{TMGI: rrc.TMGI{Service: uint32(service)}, Areas: areas}
}

func idsOf(message rrc.MBSBroadcastConfiguration) (ids [][]rrc.AreaID) {
	for _, s := range message.Sessions {
		ids = append(ids, s.Areas)
	}
	return ids
}

func TestAreasAreSharedAndKeepTheirIDs(t *testing.T) {
	for _, profile := range []rrc.Profile{rrc.Standard, rrc.Draft} {
		s := airtest.New(t, func(c *plugin.Config) { c.Profile = profile })
		first := rrc.FirstAreaID(profile)
		check := func(areas int, want ...[]rrc.AreaID) {
			t.Helper()
			if sib27, mcch := s.SettledMBS(); len(sib27.Areas) != areas || !slices.EqualFunc(idsOf(mcch), want, slices.Equal) {
				t.Errorf("%s: %d areas and the mapping %v, want %d and %v", profile, len(sib27.Areas), idsOf(mcch), areas, want)
			}
		}
		s.SetSession(session(1, circles(0)), session(2, circles(1, 0, 1)), session(3, nil))
		check(2, []rrc.AreaID{first}, []rrc.AreaID{first, first + 1}, nil)
		s.StopSession(1)
		s.SetSession(session(2, circles(1)), session(3, circles(2)))
		check(2, []rrc.AreaID{first + 1}, []rrc.AreaID{first + 2})
		s.StopSession(2, 3)
		check(0)
	}
}

func TestTheLimitsOfACell(t *testing.T) {
	count := func(n int) (numbers []int) {
		for i := range n {
			numbers = append(numbers, i)
		}
		return numbers
	}
	var sessions []mbsarea.Session
	for service := range rrc.MaxMBSSessions {
		sessions = append(sessions, session(service, circles(service%2)))
	}
	tests := []struct {
		fits    []mbsarea.Session
		refused mbsarea.Session
		says    string
	}{
		{[]mbsarea.Session{session(1, circles(count(32)...))}, session(2, circles(32)), "33 different areas, and SIB27 holds 32"},
		{[]mbsarea.Session{session(1, circles(0))}, session(1, circles(count(33)...)), "33 different areas"},
		{[]mbsarea.Session{session(1, polygons(0, 1, 2))}, session(2, polygons(3)), "with 4 areas, the schedule cannot work: the SI message with SIB27 has 3016 bits, and the limit is 2976"},
		{sessions, session(5000, nil), "1024 sessions"},
	}
	for _, test := range tests {
		s := airtest.New(t)
		s.SetSession(test.fits...)
		_, before := s.SettledMBS()
		if _, err := s.Node.SetSession(s.Now, test.refused); !errors.Is(err, mbsarea.ErrNoRoom) || !strings.Contains(err.Error(), test.says) {
			t.Errorf("the refusal is %q, want %q", err, test.says)
		}
		if _, after := s.SettledMBS(); len(before.Sessions) != len(test.fits) || !slices.EqualFunc(idsOf(before), idsOf(after), slices.Equal) {
			t.Errorf("%s: %d sessions ran, and now %d", test.says, len(before.Sessions), len(after.Sessions))
		}
	}
}

func TestAChangeGoesThroughWhenOldAndNewDoNotFitTogether(t *testing.T) {
	s := airtest.New(t)
	s.SetSession(session(1, polygons(0, 1, 2)))
	s.SettledMBS()
	s.SetSession(session(1, polygons(3, 4, 5)))
	if _, mcch := s.SettledMBS(); !slices.Equal(mcch.Sessions[0].Areas, []rrc.AreaID{4, 5, 6}) {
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
	if want := []string{"0x1 started", "0x2 refused", "0x1 stopped", "0x2 started", "0x3 started", "0x0 refused"}; !slices.Equal(events, want) {
		t.Errorf("events %q, want %q", events, want)
	}
}

func TestWhatTheHostGivesIsPassedThrough(t *testing.T) {
	config := airtest.HostMBS()
	s := airtest.New(t, func(c *plugin.Config) { c.Cells[0].MBS = config })
	wanted := session(1, circles(0))
	wanted.GRNTI, wanted.Neighbours, wanted.Indexes.DRX = 77, config.Neighbours[1:], rrc.Some(0)
	s.SetSession(wanted)
	_, mcch := s.SettledMBS()
	got := mcch.Sessions[0]
	if !bytes.Equal(mcch.DRX, config.MTCH.DRX) || !bytes.Equal(mcch.PDSCH, config.MTCH.PDSCH) || !bytes.Equal(mcch.SSBWindows, config.MTCH.SSBWindows) ||
		got.GRNTI != 77 || got.Neighbours != rrc.Some[uint8](0x40) || got.DRX != rrc.Some(0) {
		t.Errorf("the MCCH is %+v", mcch)
	}
	for name, change := range map[string]func(*mbsarea.Session){
		"a G-RNTI in use":       func(s *mbsarea.Session) { s.GRNTI = 77 },
		"an index past the end": func(s *mbsarea.Session) { s.Indexes.DRX = rrc.Some(1) },
		"a logical channel 0":   func(s *mbsarea.Session) { s.Bearers = []rrc.MRB{{}} },
	} {
		faulty := session(2, nil)
		change(&faulty)
		if _, err := s.Node.SetSession(s.Now, faulty); !errors.Is(err, rrc.ErrRange) {
			t.Errorf("%s gives %v", name, err)
		}
	}
	if _, err := s.Node.RemoveSIB(s.Now, 0x10, rrc.TypeSIB27); !errors.Is(err, sibbuilder.ErrSchedule) {
		t.Errorf("taking SIB27 from under the sessions gives %v", err)
	}
}

func TestMCCHWindowsAndNotices(t *testing.T) {
	s := airtest.New(t, func(c *plugin.Config) {
		c.Cells[0].MBS.MCCH = rrc.MCCHConfig{RepetitionPeriod: 32, Offset: 13, WindowStartSlot: 8, ModificationPeriod: 128}
	})
	tests := []struct {
		name   string
		change func()
		want   rrc.MCCHNotice
	}{
		{"a start", func() { s.SetSession(session(1, circles(0, 1))) }, rrc.SessionStart},
		{"a smaller area", func() { s.SetSession(session(1, circles(0))) }, rrc.SessionChange},
		{"a larger area", func() { s.SetSession(session(1, nil)) }, rrc.SessionStart | rrc.SessionChange},
		{"a stop", func() { s.StopSession(1) }, rrc.SessionChange},
	}
	for _, test := range tests {
		test.change()
		notices := s.During(10*time.Second, rrc.ChannelMCCHNotice)
		if len(notices) != 4 || notices[0].Slot%1280 != 138 || notices[3].Slot != notices[0].Slot+960 || rrc.MCCHNotice(notices[0].Payload[0]) != test.want {
			t.Fatalf("%s: the notices are %v", test.name, notices)
		}
		var previous []byte
		for _, tx := range s.Sent {
			if tx.Channel != rrc.ChannelMCCH {
				continue
			}
			if changed := previous != nil && !bytes.Equal(previous, tx.Payload); tx.Slot%320 != 138 || changed && tx.Slot != notices[0].Slot {
				t.Errorf("%s: an MCCH in slot %d, changed: %t", test.name, tx.Slot, changed)
			}
			previous = tx.Payload
		}
	}
}
