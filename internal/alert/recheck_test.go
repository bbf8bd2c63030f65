package alert_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

func TestWhereARecheckOrAWaitTimeIsOfNoUse(t *testing.T) {
	const unfencedCAP = `<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2"><identifier>1</identifier>
		<sender>a</sender><sent>2026-01-31T13:00:00Z</sent><status>Actual</status><msgType>Alert</msgType>
		<info><headline>Go</headline></info></alert>`
	var absent rrc.Optional[int]
	tests := []struct {
		name, alertType, circle, cap string
		recheck, maxWait             rrc.Optional[int]
		want                         string
	}{
		{"the default", "severe", "1,2,3km", "", absent, absent, "every 120 []"},
		{"turned off", "severe", "1,2,3km", "", rrc.Some(0), absent, "every 0 []"},
		{"the default without shapes", "severe", "", "", absent, absent, "every 0 []"},
		{"the default for ETWS", "tsunami", "1,2,3km", "", absent, absent, "every 0 [there is no recheck, as Android"},
		{"no shapes", "severe", "", "", rrc.Some(60), absent, "is of no use, as the area has no shapes"},
		{"CAP without shapes", "severe", "", unfencedCAP, rrc.Some(60), absent, "the recheck is left out where"},
		{"ETWS", "tsunami", "1,2,3km", "", rrc.Some(60), absent, "is of no use, as Android"},
		{"too short", "severe", "1,2,3km", "", rrc.Some(5), absent, "at least 6s: each trigger takes one of 16384"},
		{"too long", "severe", "1,2,3km", "", rrc.Some(3601), absent, "from 6s to 1h"},
		{"as long as the alert", "severe", "1,2,3km", "", rrc.Some(3600), absent, "expires too soon"},
		{"a wait without shapes", "severe", "", "", absent, rrc.Some(9), "wait time is of no use"},
		{"too long a wait", "severe", "1,2,3km", "", absent, rrc.Some(255), "from 0s to 254s"},
		{"no wait", "severe", "1,2,3km", "", absent, rrc.Some(0), "wherever the phone is"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			request := alert.Request{Text: "Go", Places: alert.Places{Circles: strings.Fields(test.circle)}}
			request.Options = alert.Options{Type: test.alertType, Everywhere: true}
			request.RecheckSeconds = test.recheck
			request.MaxWaitSeconds = test.maxWait
			if test.cap != "" {
				request.CAP = []byte(test.cap)
			}
			network := alert.Network{PLMN: rrc.PLMN{MCC: "001", MNC: "01"}, Recheck: 2 * time.Minute}
			plan, err := network.Plan(request, time.Date(2026, 1, 31, 13, 0, 0, 0, time.UTC))
			got := fmt.Sprint(err)
			if err == nil {
				got = fmt.Sprint("every ", plan.Warnings[0].RecheckSeconds, " ", plan.Notes)
			}
			if !strings.Contains(got, test.want) {
				t.Errorf("got %q, want %q", got, test.want)
			}
		})
	}
}

func TestARecheckUnderMCC208HasANote(t *testing.T) {
	request := alert.Request{Options: alert.Options{Type: "severe"}, Text: "Go"}
	request.Circles = []string{"1,2,3km"}
	network := alert.Network{PLMN: home, Recheck: time.Minute}
	plan, err := network.Plan(request, time.Now())
	if got := fmt.Sprint(plan.Notes, err); !strings.Contains(got, "ignores a recheck's triggers under MCC 208") {
		t.Errorf("got %s", got)
	}
}

func TestAWaitTimeLeavesTheShapesAsTheyAre(t *testing.T) {
	var places alert.Places
	for i := range 9 {
		places.Circles = append(places.Circles, fmt.Sprintf("%d.123,7.7,%d.3km", 8*i, i+1))
	}
	var zigzag strings.Builder
	for i := range 200 {
		fmt.Fprintf(&zigzag, "%.3f,%.3f ", 40+float64(i%2)/10, 20+float64(i)/50)
	}
	places.Polygons = []string{zigzag.String() + "37,22"}

	for _, alertType := range []string{"severe", "earthquake"} {
		t.Run(alertType, func(t *testing.T) {
			request := alert.Request{Options: alert.Options{Type: alertType}, Text: "Go", Places: places}
			network := alert.Network{PLMN: home}
			without, err := network.Plan(request, time.Time{})
			if err != nil {
				t.Fatal(err)
			}
			request.MaxWaitSeconds = rrc.Some(30)
			with, err := network.Plan(request, time.Time{})
			if err != nil {
				t.Fatal(err)
			}

			thirtySeconds := []byte{0x10, 0x0c, 0x1e} // tag 1, 3 octets (ATIS-0700041 §5.2)
			w := with.Warnings[0]
			want := slices.Concat(thirtySeconds, without.Warnings[0].Coordinates)
			if !slices.Equal(w.Coordinates, want) {
				t.Errorf("the coordinates are %x, want %x", []byte(w.Coordinates), want)
			}
			primary := pws.WriteReplace{Key: w.Key, WarningType: rrc.Some(cbs.Popup), Coordinates: w.Coordinates}
			sibs, err := pws.Format{Profile: rrc.Extended}.SIBs(&primary)
			if w.ID.IsETWS() && (err != nil || !slices.Equal(sibs.SIB6.Coordinates, w.Coordinates)) {
				t.Errorf("they do not fit SIB6: %v %v", err, sibs.LeftOut)
			}
		})
	}
}
