package ue_test

import (
	"testing"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// camp returns a scene with a phone that has settled in the first cell.
func camp(t *testing.T, config ue.Config, changes ...func(*plugin.Config)) (*airtest.Scene, *air.Phone) {
	t.Helper()
	s := airtest.New(t, changes...)
	phone := s.Add("", config)
	s.Run(160 * time.Millisecond)
	return s, phone
}

func inProfile(profile rrc.Profile) func(*plugin.Config) {
	return func(c *plugin.Config) { c.Profile = profile }
}

func withPaging(paging rrc.PCCHConfig) func(*plugin.Config) {
	return func(c *plugin.Config) { c.Cells[0].Paging = paging }
}

// secondCell adds a cell with smaller SI messages, which cuts a warning into other segments.
func secondCell(c *plugin.Config) {
	c.Cells = append(c.Cells, plugin.CellConfig{ID: 0x20, MaxSIBits: 2000})
}

func move(s *airtest.Scene, phone *air.Phone, to geo.Point) { s.Report(phone, phone.Move(s.Now, to)) }

// on matches the transmissions of a channel.
func on(channel rrc.Channel) func(plugin.Transmission) bool {
	return func(tx plugin.Transmission) bool { return tx.Channel == channel }
}

// segment matches the transmissions of SIB7 and SIB8 that have this segment number.
func segment(s *airtest.Scene, number int) func(plugin.Transmission) bool {
	return func(tx plugin.Transmission) bool {
		if tx.Channel != rrc.ChannelSI {
			return false
		}
		switch sib := s.FirstSIB(tx).(type) {
		case *rrc.SIB7:
			return sib.Number == number
		case *rrc.SIB8:
			return sib.Number == number
		}
		return false
	}
}

// A recording has the events of one kind.
type recording struct{ events []ue.Event }

// record starts a recording of the scene's phones.
func record(s *airtest.Scene, kind ue.EventKind) *recording {
	r := new(recording)
	s.OnEvent = func(_ *air.Phone, event ue.Event) {
		if event.Kind == kind {
			r.events = append(r.events, event)
		}
	}
	return r
}

func (r *recording) slots() []rrc.Slot {
	var slots []rrc.Slot
	for _, event := range r.events {
		slots = append(slots, event.Slot)
	}
	return slots
}

func wantShown(t *testing.T, phone *air.Phone, want int) {
	t.Helper()
	if len(phone.Shown) != want {
		t.Fatalf("%d alerts are shown, want %d (%s)", len(phone.Shown), want, phone.Status())
	}
}

func (r *recording) lines() []string {
	var lines []string
	for _, event := range r.events {
		lines = append(lines, event.String())
	}
	return lines
}
