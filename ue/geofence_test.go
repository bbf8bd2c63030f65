package ue_test

import (
	"slices"
	"testing"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

var inside, outside = geo.Point{Latitude: 35, Longitude: 139}, geo.Point{Latitude: 36, Longitude: 139}

func within(t *testing.T, area geo.WarningArea, centre geo.Point, request pws.WriteReplace) pws.WriteReplace {
	t.Helper()
	area.Shapes = []geo.Shape{geo.Circle{Centre: centre, Radius: 10_000}}
	var err error
	if request.Coordinates, _, err = area.Encode(); err != nil {
		t.Fatal(err)
	}
	return request
}

func fenced(t *testing.T, request pws.WriteReplace) pws.WriteReplace {
	t.Helper()
	return within(t, geo.WarningArea{}, inside, request)
}

func TestEveryWarningSIBIsGeoFencedInEveryProfile(t *testing.T) {
	for _, profile := range []rrc.Profile{rrc.Standard, rrc.Extended, rrc.Draft} {
		s, in := camp(t, ue.Config{Profile: profile, Position: &inside}, func(c *plugin.Config) { c.Profile = profile })
		out := s.Add("", ue.Config{Profile: profile, Position: &outside})
		s.Send(fenced(t, airtest.Primary(1)), fenced(t, airtest.Once(cbs.Earthquake, 1, 15)), fenced(t, airtest.Once(cbs.National, 1, 15)))
		s.Run(3 * time.Second)
		wantShown(t, in, 3)
		wantShown(t, out, 0)
	}
}

func TestTheWaitForAPosition(t *testing.T) {
	tests := []struct {
		name  string
		area  geo.WarningArea
		found *geo.Point
		want  time.Duration // after the warning is whole; negative for never
	}{
		{"no time at all", geo.WarningArea{HasMaxWait: true}, nil, 0},
		{"the warning's time", geo.WarningArea{MaxWait: 8 * time.Second, HasMaxWait: true}, nil, 8 * time.Second},
		{"the device's time", geo.WarningArea{}, nil, 16 * time.Second},
		{"found inside", geo.WarningArea{}, &inside, 4 * time.Second},
		{"found outside", geo.WarningArea{}, &outside, -1},
	}
	for _, test := range tests {
		s := airtest.New(t, standard)
		phone := s.Add("", ue.Config{PositionWait: 16 * time.Second})
		s.Send(airtest.Every(3*time.Second, within(t, test.area, inside, airtest.Once(cbs.National, 1, 1))))
		if s.Run(4 * time.Second); test.found != nil {
			s.Report(phone, phone.Move(s.Now, *test.found))
		}
		got := time.Duration(-1)
		if s.Run(time.Minute); len(phone.Shown) == 1 {
			got = s.Elapsed(phone.Shown[0].Slot)
		}
		if got != test.want {
			t.Errorf("%s: shown after %v, want %v", test.name, got, test.want)
		}
	}
}

func TestAHeldAlertIsShownOnEnteringTheAreaOnlyWhileItRuns(t *testing.T) {
	for _, profile := range []rrc.Profile{rrc.Standard, rrc.Extended} {
		for cancelled, want := range map[bool]int{false: 1, true: 0} {
			s, phone := camp(t, ue.Config{Position: &outside}, func(c *plugin.Config) { c.Profile = profile })
			request := airtest.Every(5*time.Second, fenced(t, airtest.Once(cbs.National, 1, 1)))
			s.Send(request)
			if s.Run(9 * time.Second); cancelled {
				s.Cancel(request)
			}
			s.Report(phone, phone.Move(s.Now, inside))
			s.Run(time.Minute)
			wantShown(t, phone, want)
		}
	}
}

func TestATagDoesNotHideAPrimaryThatItsSecondaryPushedOut(t *testing.T) {
	s, phone := camp(t, ue.Config{Position: &outside})
	s.Send(fenced(t, airtest.Primary(1)), fenced(t, airtest.Once(cbs.Earthquake, 1, 1)))
	s.Run(5 * time.Second)
	s.Report(phone, phone.Move(s.Now, inside))
	s.Enter(phone, 0)
	s.Run(time.Second)
	wantShown(t, phone, 1)
}

func TestTheGeoFencingTrigger(t *testing.T) {
	here, there, unnamed := airtest.Once(cbs.National, 1, 1), airtest.Once(cbs.National, 2, 1), airtest.Once(cbs.National, 3, 1)
	tests := []struct {
		shared bool
		after  time.Duration
		want   []cbs.Key
	}{
		{false, 0, []cbs.Key{here.Key}},
		{true, 0, []cbs.Key{here.Key, there.Key}},
		{true, 24 * time.Hour, nil},
	}
	for _, test := range tests {
		s, phone := camp(t, ue.Config{Position: &geo.Point{}})
		s.OnAir = nil
		s.Send(fenced(t, here), within(t, geo.WarningArea{}, outside, there), fenced(t, unnamed))
		s.Run(3*time.Second + test.after)
		s.Report(phone, phone.Move(s.Now, inside))

		message, _ := cbs.Trigger{Warnings: []cbs.Key{here.Key, there.Key}, SharedAreas: test.shared}.Encode()
		trigger := airtest.Once(cbs.GeoFencingTrigger, 1, 1)
		trigger.CodingScheme, trigger.Contents = rrc.Some(message.Scheme), message.Contents
		s.Send(trigger)
		s.Run(3 * time.Second)
		var got []cbs.Key
		for _, shown := range phone.Shown {
			got = append(got, shown.Alert.Key)
		}
		slices.SortFunc(got, func(a, b cbs.Key) int { return int(a.Serial) - int(b.Serial) })
		if !slices.Equal(got, test.want) || phone.Why(trigger.Key) != ue.Trigger {
			t.Errorf("%+v: it shows %v", test, got)
		}
	}
}
