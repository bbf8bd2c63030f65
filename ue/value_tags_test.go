package ue_test

import (
	"slices"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

func TestATagIsForgottenAfterTheValidityTime(t *testing.T) {
	for validity, want := range map[rrc.ValidityTime][]int{1: {0, 1, 2, 3}, 60: {0, 60, 120, 180}, 0: {0, 180}} {
		s, _ := camp(t, ue.Config{}, func(c *plugin.Config) { c.PWSValidityTime = validity })
		var minutes []int
		s.OnAir, s.OnEvent = nil, func(_ *air.Phone, e ue.Event) {
			if e.Kind == ue.Reading && len(minutes) < 4 {
				minutes = append(minutes, int(s.Elapsed(e.Slot).Minutes()))
			}
		}
		s.Send(airtest.Every(10*time.Second, airtest.Once(cbs.National, 1, 1)))
		if s.Run(190 * time.Minute); !slices.Equal(minutes, want) {
			t.Errorf("%s: read in minutes %v, want %v", validity, minutes, want)
		}
	}
}

func TestATagBelongsToItsCell(t *testing.T) {
	s, phone := camp(t, ue.Config{}, secondCell)
	for cell, id := range []rrc.CellIdentity{0x10, 0x20} {
		request := airtest.Once(cbs.National, cbs.SerialNumber(id), 1)
		request.Area = pws.CellList{s.Node.Identity().Cells[cell].CGI}
		s.Enter(phone, cell)
		s.Send(request) // under tag 0 in both
		s.Run(3 * time.Second)
	}
	wantShown(t, phone, 2)
}

func TestATagIsTrustedOnlyAfterAFullRotation(t *testing.T) {
	s, phone := camp(t, ue.Config{})
	s.Send(airtest.Every(5*time.Second, airtest.Once(cbs.National, 1, 1)), airtest.Every(5*time.Second, airtest.Once(cbs.National, 2, 1)))
	phone.Misses = func(tx plugin.Transmission) bool { return tx.Channel == rrc.ChannelSI && tx.Slot%160 != 0 }
	s.Run(4 * time.Second)
	wantShown(t, phone, 1)
	phone.Misses = nil
	s.Run(4 * time.Second)
	wantShown(t, phone, 2)

	before := phone.Counters().SIWindows
	if s.Run(time.Minute); phone.Counters().SIWindows != before || phone.Status() != ue.TagUnchanged {
		t.Errorf("it has read %d more windows (%s)", phone.Counters().SIWindows-before, phone.Status())
	}
}

// BenchmarkWindowsRead counts what a UE decodes in an hour of one warning that
// is repeated every 10 s.
func BenchmarkWindowsRead(b *testing.B) {
	read := func(profile rrc.Profile) float64 {
		s := airtest.New(b, func(c *plugin.Config) { c.Profile = profile })
		s.OnAir = nil
		phone := s.Add("", ue.Config{ID: 77})
		s.Send(airtest.Every(10*time.Second, airtest.Once(cbs.National, 1, 15)))
		s.Run(time.Hour)
		return float64(phone.Counters().SIWindows)
	}
	var with, without float64
	for b.Loop() {
		with, without = read(rrc.Extended), read(rrc.Standard)
	}
	b.ReportMetric(with, "windows-with-tags")
	b.ReportMetric(without, "windows-without")
	b.ReportMetric(100*(1-with/without), "%-fewer")
}
