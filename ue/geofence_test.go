package ue_test

import (
	"slices"
	"testing"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

var (
	inside  = geo.Point{Latitude: 35, Longitude: 139}
	outside = geo.Point{Latitude: 36, Longitude: 139}
)

// within returns the request for a circle round the centre, with the wait time of area.
func within(t *testing.T, area geo.WarningArea, centre geo.Point, request pws.WriteReplace) pws.WriteReplace {
	t.Helper()
	area.Shapes = []geo.Shape{geo.Circle{Centre: centre, Radius: 10_000}}
	coordinates, _, err := area.Encode()
	if err != nil {
		t.Fatal(err)
	}
	request.Coordinates = coordinates
	return request
}

// fenced returns the request for an area that has the point inside, and not the point outside.
func fenced(t *testing.T, request pws.WriteReplace) pws.WriteReplace {
	t.Helper()
	return within(t, geo.WarningArea{}, inside, request)
}

func TestEveryWarningSIBIsGeoFencedInEveryProfile(t *testing.T) {
	for _, profile := range []rrc.Profile{rrc.Standard, rrc.Extended, rrc.Draft} {
		t.Run(profile.String(), func(t *testing.T) {
			s, in := camp(t, ue.Config{Profile: profile, Position: &inside}, inProfile(profile))
			out := s.Add("", ue.Config{Profile: profile, Position: &outside})

			s.Send(fenced(t, airtest.Primary(1)))
			s.Send(fenced(t, airtest.Once(cbs.Earthquake, 1, 15)))
			s.Send(fenced(t, airtest.Once(cbs.National, 1, 15)))
			s.Run(3 * time.Second)
			wantShown(t, in, 3)
			wantShown(t, out, 0)
		})
	}
}

func TestTheWaitForAPosition(t *testing.T) {
	const never time.Duration = -1
	tests := []struct {
		name  string
		area  geo.WarningArea
		found *geo.Point    // the position that the UE gets after 4 s
		want  time.Duration // from the warning being complete to its being shown
	}{
		{name: "no time at all", area: geo.WarningArea{HasMaxWait: true}, want: 0},
		{
			name: "the warning's time",
			area: geo.WarningArea{MaxWait: 8 * time.Second, HasMaxWait: true},
			want: 8 * time.Second,
		},
		{name: "the device's time", want: 16 * time.Second},
		{name: "found inside", found: &inside, want: 4 * time.Second},
		{name: "found outside", found: &outside, want: never},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			s := airtest.New(t, inProfile(rrc.Standard))
			phone := s.Add("", ue.Config{PositionWait: 16 * time.Second})
			request := within(t, test.area, inside, airtest.Once(cbs.National, 1, 1))
			s.Send(airtest.Every(3*time.Second, request))
			s.Run(4 * time.Second)
			if test.found != nil {
				move(s, phone, *test.found)
			}
			s.Run(time.Minute)

			got := never
			if len(phone.Shown) == 1 {
				got = s.Elapsed(phone.Shown[0].Slot)
			}
			if got != test.want {
				t.Errorf("shown after %v, want %v", got, test.want)
			}
		})
	}
}

func TestAHeldAlertIsShownOnEnteringTheAreaOnlyWhileItRuns(t *testing.T) {
	tests := []struct {
		name      string
		profile   rrc.Profile
		cancelled bool
		shown     int
	}{
		{name: "running, without value tags", profile: rrc.Standard, shown: 1},
		{name: "running, with value tags", profile: rrc.Extended, shown: 1},
		{name: "cancelled, without value tags", profile: rrc.Standard, cancelled: true},
		{name: "cancelled, with value tags", profile: rrc.Extended, cancelled: true},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			s, phone := camp(t, ue.Config{Position: &outside}, inProfile(test.profile))
			request := airtest.Every(5*time.Second, fenced(t, airtest.Once(cbs.National, 1, 1)))
			s.Send(request)
			s.Run(9 * time.Second)
			if test.cancelled {
				s.Cancel(request)
			}

			move(s, phone, inside)
			s.Run(time.Minute)
			wantShown(t, phone, test.shown)
		})
	}
}

func TestATagDoesNotHideAPrimaryThatItsSecondaryPushedOut(t *testing.T) {
	s, phone := camp(t, ue.Config{Position: &outside})
	s.Send(fenced(t, airtest.Primary(1)), fenced(t, airtest.Once(cbs.Earthquake, 1, 1)))
	s.Run(5 * time.Second)

	move(s, phone, inside)
	s.Enter(phone, 0)
	s.Run(time.Second)
	wantShown(t, phone, 1)
}

func triggerRequest(t *testing.T, trigger cbs.Trigger) pws.WriteReplace {
	t.Helper()
	message, err := trigger.Encode()
	if err != nil {
		t.Fatal(err)
	}
	request := airtest.Once(cbs.GeoFencingTrigger, 1, 1)
	request.CodingScheme = rrc.Some(message.Scheme)
	request.Contents = message.Contents
	return request
}

func TestTheGeoFencingTrigger(t *testing.T) {
	here := fenced(t, airtest.Once(cbs.National, 1, 1))
	there := within(t, geo.WarningArea{}, outside, airtest.Once(cbs.National, 2, 1))
	unnamed := fenced(t, airtest.Once(cbs.National, 3, 1))
	tests := []struct {
		name   string
		shared bool
		after  time.Duration
		want   []cbs.Key
	}{
		{name: "each in its own area", want: []cbs.Key{here.Key}},
		{name: "shared areas", shared: true, want: []cbs.Key{here.Key, there.Key}},
		{name: "a day later", shared: true, after: 24 * time.Hour},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			s, phone := camp(t, ue.Config{Position: &geo.Point{}})
			s.OnAir = nil
			s.Send(here, there, unnamed)
			s.Run(3*time.Second + test.after)
			move(s, phone, inside)

			named := []cbs.Key{here.Key, there.Key}
			trigger := triggerRequest(t, cbs.Trigger{Warnings: named, SharedAreas: test.shared})
			s.Send(trigger)
			s.Run(3 * time.Second)

			var got []cbs.Key
			for _, shown := range phone.Shown {
				got = append(got, shown.Alert.Key)
			}
			slices.SortFunc(got, func(a, b cbs.Key) int { return int(a.Serial) - int(b.Serial) })
			if !slices.Equal(got, test.want) {
				t.Errorf("it shows %v, want %v", got, test.want)
			}
			if why := phone.Why(trigger.Key); why != ue.Trigger {
				t.Errorf("of the trigger it says %q", why)
			}
		})
	}
}
