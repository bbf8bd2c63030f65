package ue_test

import (
	"testing"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

func at(latitude, longitude float64) geo.Point {
	return geo.Point{Latitude: latitude, Longitude: longitude}
}

func TestAndroidDrawsEdgesStraight(t *testing.T) {
	colorado := geo.Polygon{at(37, -109), at(41, -109), at(41, -102), at(37, -102)}
	fiji := geo.Polygon{at(-20, 176), at(-20, -178), at(-15, -178), at(-15, 176), at(-20, 176)}
	arctic := geo.Polygon{at(80, -135), at(80, -45), at(80, 45), at(80, 135)}
	band := geo.Polygon{at(0, -100), at(0, 0), at(0, 100), at(10, 100), at(10, 0), at(10, -100)}
	circle := geo.Circle{Centre: at(0, 180), Radius: 111_200}

	tests := []struct {
		name            string
		shape           geo.Shape
		position        geo.Point
		android, others bool
	}{
		{name: "the middle of a box", shape: colorado, position: at(39, -105), android: true, others: true},
		{name: "its southern strip", shape: colorado, position: at(37.02, -105.5), android: true},
		{name: "its southern edge", shape: colorado, position: at(37, -105.5), android: true},
		{name: "the strip north of it", shape: colorado, position: at(41.02, -105.5), others: true},
		{name: "in line with an edge", shape: colorado, position: at(37, -110)},
		{name: "west of the antimeridian", shape: fiji, position: at(-17, 178), android: true, others: true},
		{name: "east of the antimeridian", shape: fiji, position: at(-17, -179), android: true, others: true},
		{name: "the other way round the globe", shape: fiji, position: at(-17, 0)},
		{name: "a ring round a pole", shape: arctic, position: at(88, 10), others: true},
		{name: "inside a ring wider than 180°", shape: band, position: at(5, 50), others: true},
		{name: "outside a ring wider than 180°", shape: band, position: at(5, 170), android: true},
		{name: "just inside a circle", shape: circle, position: at(0, -179), android: true, others: true},
		{name: "just outside a circle", shape: circle, position: at(1.001, 180)},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			want := map[ue.Model]bool{ue.Default: test.others, ue.Strict: test.others, ue.Android: test.android}
			for model, wantInside := range want {
				if got := model.Contains([]geo.Shape{test.shape}, test.position); got != wantInside {
					t.Errorf("%s: got %t", model, got)
				}
			}
		})
	}
}

// coloradoCoordinates is the bare box from 37° N 109° W to 41° N 102° W, with no corners added.
func coloradoCoordinates() []byte {
	octets := []byte{0x20, 24 << 2} // a polygon of 24 octets
	var bits uint64
	for i, corner := range []geo.Point{at(37, -109), at(41, -109), at(41, -102), at(37, -102)} {
		latitude := uint64((corner.Latitude + 90) / 180 * (1 << 22))
		longitude := uint64((corner.Longitude + 180) / 360 * (1 << 22))
		bits = bits<<44 | latitude<<22 | longitude
		for waiting := 44 + 4*(i%2); waiting >= 8; waiting -= 8 {
			octets = append(octets, byte(bits>>(waiting-8)))
		}
	}
	return octets
}

func TestWhatOnlyAndroidShowsOrDrops(t *testing.T) {
	national := airtest.Once(cbs.National, 1, 1)
	boxed := national
	boxed.Coordinates = coloradoCoordinates()
	south := at(37.02, -105.5)
	north := at(41.02, -105.5)
	noWait := within(t, geo.WarningArea{HasMaxWait: true}, inside, national)

	tests := []struct {
		name            string
		config          ue.Config
		request         pws.WriteReplace
		android, others ue.Reason
	}{
		{name: "south in a box", config: ue.Config{Position: &south}, request: boxed, others: ue.OutsideArea},
		{name: "north of a box", config: ue.Config{Position: &north}, request: boxed, android: ue.OutsideArea},
		{name: "no wait time", config: ue.Config{Position: &outside}, request: noWait, others: ue.OutsideArea},
		{name: "an exercise", request: airtest.Once(cbs.Exercise, 1, 1), android: ue.TestMessage},
		{name: "a test in another language", request: airtest.Once(4399, 1, 1), android: ue.TestMessage},
		{name: "a wanted test", config: ue.Config{ShowTests: true}, request: airtest.Once(cbs.MonthlyTest, 1, 1)},
	}
	for _, test := range tests {
		want := map[ue.Model]ue.Reason{ue.Default: test.others, ue.Strict: test.others, ue.Android: test.android}
		for _, model := range ue.Models() {
			t.Run(test.name+"/"+model.String(), func(t *testing.T) {
				test.config.Model = model
				s, phone := camp(t, test.config)
				s.Send(test.request)
				s.Run(3 * time.Second)
				if why := phone.Why(test.request.Key); why != want[model] {
					t.Errorf("got %q, want %q", why, want[model])
				}
			})
		}
	}
}

func TestAndroidLooksAtItsPositionAgainOnlyOnATrigger(t *testing.T) {
	statuses := map[rrc.Profile]ue.Reason{rrc.Standard: ue.AwaitingTrigger, rrc.Extended: ue.TagUnchanged}
	for profile, wantStatus := range statuses {
		t.Run(profile.String(), func(t *testing.T) {
			s, phone := camp(t, ue.Config{Model: ue.Android, Position: &outside}, inProfile(profile))
			request := airtest.Every(5*time.Second, fenced(t, airtest.Once(cbs.National, 1, 1)))
			s.Send(request)
			s.Run(9 * time.Second)

			move(s, phone, inside)
			s.Run(time.Minute)
			wantShown(t, phone, 0)
			if phone.Status() != wantStatus {
				t.Errorf("its status is %q", phone.Status())
			}

			s.Send(triggerRequest(t, cbs.Trigger{Warnings: []cbs.Key{request.Key}}))
			s.Run(3 * time.Second)
			wantShown(t, phone, 1)
		})
	}
}
