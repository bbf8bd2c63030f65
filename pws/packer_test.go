package pws_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

func TestSegmentCountsAtTheLimits(t *testing.T) {
	const refused = 0
	tests := []struct {
		id                cbs.MessageIdentifier
		profile           rrc.Profile
		text, coordinates int
		want              int
	}{
		{id: cbs.National, profile: rrc.Standard, text: 361, want: 1},
		{id: cbs.National, profile: rrc.Standard, text: 362, want: 2},
		{id: cbs.National, profile: rrc.Standard, text: 361 + 362, want: 2},
		{id: cbs.National, profile: rrc.Standard, text: 361 + 362 + 1, want: 3},
		{id: cbs.Earthquake, profile: rrc.Standard, text: 362 + 363, want: 2},
		{id: cbs.Earthquake, profile: rrc.Standard, text: 362 + 363 + 1, want: 3},
		{id: cbs.National, profile: rrc.Standard, text: 361 + 63*362, want: 64},
		{id: cbs.National, profile: rrc.Standard, text: 361 + 63*362 + 1, want: refused},
		{id: cbs.National, profile: rrc.Standard, text: 3, coordinates: 1024, want: 3},
		{id: cbs.National, profile: rrc.Standard, text: 2, coordinates: 1024, want: refused},
		{id: cbs.National, profile: rrc.Draft, text: 1, coordinates: 1024, want: 3},
	}
	for _, test := range tests {
		name := fmt.Sprintf("%s/%s/%d+%d octets", test.id.Name(), test.profile, test.text, test.coordinates)
		t.Run(name, func(t *testing.T) {
			request := sized(text(test.id, 1), test.text, test.coordinates)
			messages, err := pws.Format{Profile: test.profile, MaxOctets: 372}.Segments(&request)
			if len(messages) != test.want || errors.Is(err, pws.ErrTooLarge) != (test.want == refused) {
				t.Errorf("%d segments, %v; want %d", len(messages), err, test.want)
			}
		})
	}
}
