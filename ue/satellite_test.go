package ue_test

import (
	"slices"
	"testing"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
	"github.com/nrcast/nrcast/ue"
)

// withSIB19 gives every cell a SIB19 whose value tag never changes.
func withSIB19(t *testing.T, config rrc.NTNConfig) func(*plugin.Config) {
	t.Helper()
	encoded, err := (&rrc.SIB19{Config: &config}).Append(nil)
	if err != nil {
		t.Fatal(err)
	}
	return func(c *plugin.Config) {
		for i := range c.Cells {
			c.Cells[i].SIBs = []sibbuilder.SIB{{Type: rrc.TypeSIB19, Bytes: encoded}}
		}
	}
}

func inEveryModel(t *testing.T, test func(*testing.T, ue.Model)) {
	t.Helper()
	for _, model := range ue.Models() {
		t.Run(model.String(), func(t *testing.T) { test(t, model) })
	}
}

func TestSIB19IsReadAgainWhenItRunsOut(t *testing.T) {
	inEveryModel(t, func(t *testing.T, model ue.Model) {
		epoch := rrc.Some(rrc.EpochTime{SFN: 300, Subframe: 4})
		s := airtest.New(t, withSIB19(t, rrc.NTNConfig{Epoch: epoch, SyncValidity: 5}))
		phone := s.Add("", ue.Config{Model: model, Position: &geo.Point{}})
		reads := record(s, ue.SIBAcquired)

		const end = 8004 * time.Millisecond
		s.Run(end)
		_, isAsleep := phone.Asleep()
		if len(reads.events) != 1 || !isAsleep || s.Elapsed(phone.WakesAt()) != end {
			t.Fatalf("it has read %v, asleep: %t, until %s", reads.lines(), isAsleep, s.Elapsed(phone.WakesAt()))
		}
		phone.Advance(s.Now)
		if _, valid := phone.SIB19(); valid {
			t.Error("SIB19 is valid for more than 5 s after its epoch")
		}

		s.Run(2 * time.Second)
		if sib19, _ := phone.SIB19(); len(reads.events) != 2 || sib19.Config.SyncValidity != 5 {
			t.Errorf("it has read %v", reads.lines())
		}
	})
}

func TestWithoutAnEpochSIB19HoldsFromTheEndOfItsWindow(t *testing.T) {
	s := airtest.New(t, withSIB19(t, rrc.NTNConfig{SyncValidity: 10}))
	phone := s.Add("", ue.Config{})
	reads := record(s, ue.SIBAcquired)
	s.Run(3 * time.Second)

	window := s.NextSIB1().Scheduling.WindowLength
	want := reads.slots()[0]/window*window + window + 10_000
	if phone.WakesAt() != want {
		t.Errorf("read in slot %d, it runs out in %d, want %d", reads.slots()[0], phone.WakesAt(), want)
	}
}

func TestAChangeOfBeamNeitherLosesNorRepeatsAnAlert(t *testing.T) {
	inEveryModel(t, func(t *testing.T, model ue.Model) {
		s := airtest.New(t, secondCell, withSIB19(t, rrc.NTNConfig{SyncValidity: 5}))
		here := airtest.Area(1)
		inside := s.Add("inside", ue.Config{Model: model, Position: &here.Centre})
		outside := s.Add("outside", ue.Config{Model: model, Position: &geo.Point{Latitude: -50}})
		halfway := s.Add("halfway", ue.Config{Model: model, Position: &here.Centre})
		halfway.Misses = segment(s, 1)

		warning := airtest.Every(10*time.Second, airtest.Once(cbs.MessageIdentifier(4371), 1, 15))
		if _, err := warning.SetShapes(here); err != nil {
			t.Fatal(err)
		}
		s.Send(warning)
		s.Run(30 * time.Second)
		wantShown(t, inside, 1)
		wantShown(t, halfway, 0)

		halfway.Misses = nil
		for _, phone := range s.Phones {
			s.Enter(phone, 1)
			if _, valid := phone.SIB19(); valid {
				t.Errorf("%s keeps the SIB19 of the beam that it has left", phone.Name)
			}
		}
		s.Run(30 * time.Second)
		wantShown(t, inside, 1)
		wantShown(t, halfway, 1)
		wantShown(t, outside, 0)
		if !slices.Equal(halfway.Shown[0].Alert.Message.Contents, inside.Shown[0].Alert.Message.Contents) {
			t.Error("segments of the two beams are mixed")
		}
		if why := outside.Why(warning.Key); why != ue.OutsideArea {
			t.Errorf("the phone outside is silent because: %s", why)
		}
	})
}

func TestABearerIsSetUpAgainInTheNextBeam(t *testing.T) {
	inEveryModel(t, func(t *testing.T, model ue.Model) {
		s := airtest.New(t, secondCell, withSIB19(t, rrc.NTNConfig{SyncValidity: 5}))
		config := viewerAt(airtest.Area(0).Centre)
		config.Model = model
		phone := s.Add("", config)
		established := record(s, ue.BearerEstablished)
		s.SetSession(serviceIn(1, airtest.Area(0)))
		s.Run(30 * time.Second)

		s.Enter(phone, 1)
		if services := phone.Services(); len(services) > 0 {
			t.Errorf("it keeps %v of the beam that it has left", services)
		}
		s.Run(30 * time.Second)
		events := established.events
		if len(events) != 2 || events[0].Cell == events[1].Cell || !phone.Services()[0].Receiving {
			t.Errorf("want one bearer in each beam, and got %v", events)
		}
	})
}
