package ue_test

import (
	"slices"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

func TestATagIsForgottenAfterTheValidityTime(t *testing.T) {
	tests := []struct {
		name     string
		validity rrc.ValidityTime
		minutes  []int // of the first four times that the SIB is read
	}{
		{name: "one minute", validity: 1, minutes: []int{0, 1, 2, 3}},
		{name: "one hour", validity: 60, minutes: []int{0, 60, 120, 180}},
		{name: "absent", minutes: []int{0, 180}},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			s, _ := camp(t, ue.Config{}, func(c *plugin.Config) { c.PWSValidityTime = test.validity })
			s.OnAir = nil
			reads := record(s, ue.Reading)
			s.Send(airtest.Every(10*time.Second, airtest.Once(cbs.National, 1, 1)))
			s.Run(190 * time.Minute)

			var minutes []int
			for _, slot := range reads.slots() {
				minutes = append(minutes, int(s.Elapsed(slot).Minutes()))
			}
			firstFour := minutes[:min(4, len(minutes))]
			if !slices.Equal(firstFour, test.minutes) {
				t.Errorf("read in minutes %v, want %v", firstFour, test.minutes)
			}
		})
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
	s.Send(airtest.Every(5*time.Second, airtest.Once(cbs.National, 1, 1)))
	s.Send(airtest.Every(5*time.Second, airtest.Once(cbs.National, 2, 1)))

	// The two take turns in windows 80 slots apart, so this misses every window of one of them.
	phone.Misses = func(tx plugin.Transmission) bool { return tx.Channel == rrc.ChannelSI && tx.Slot%160 != 0 }
	s.Run(4 * time.Second)
	wantShown(t, phone, 1)

	phone.Misses = nil
	s.Run(4 * time.Second)
	wantShown(t, phone, 2)

	before := phone.Counters().SIWindows
	s.Run(time.Minute)
	if phone.Counters().SIWindows != before || phone.Status() != ue.TagUnchanged {
		t.Errorf("it has read %d more windows (%s)", phone.Counters().SIWindows-before, phone.Status())
	}
}

// BenchmarkWindowsRead counts what a UE decodes in an hour of one warning that
// is repeated every 10 s.
func BenchmarkWindowsRead(b *testing.B) {
	read := func(profile rrc.Profile) float64 {
		s := airtest.New(b, inProfile(profile))
		s.OnAir = nil
		phone := s.Add("", ue.Config{ID: 77})
		s.Send(airtest.Every(10*time.Second, airtest.Once(cbs.National, 1, 15)))
		s.Run(time.Hour)
		return float64(phone.Counters().SIWindows)
	}
	var with, without float64
	for b.Loop() {
		with = read(rrc.Extended)
		without = read(rrc.Standard)
	}
	b.ReportMetric(with, "windows-with-tags")
	b.ReportMetric(without, "windows-without")
	b.ReportMetric(100*(1-with/without), "%-fewer")
}
