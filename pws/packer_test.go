package pws_test

import (
	"errors"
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
		{cbs.National, rrc.Standard, 361, 0, 1},
		{cbs.National, rrc.Standard, 362, 0, 2},
		{cbs.National, rrc.Standard, 361 + 362, 0, 2},
		{cbs.National, rrc.Standard, 361 + 362 + 1, 0, 3},
		{cbs.Earthquake, rrc.Standard, 362 + 363, 0, 2},
		{cbs.Earthquake, rrc.Standard, 362 + 363 + 1, 0, 3},
		{cbs.National, rrc.Standard, 361 + 63*362, 0, 64},
		{cbs.National, rrc.Standard, 361 + 63*362 + 1, 0, refused},
		{cbs.National, rrc.Standard, 3, 1024, 3},
		{cbs.National, rrc.Standard, 2, 1024, refused},
		{cbs.National, rrc.Draft, 1, 1024, 3},
	}
	for _, test := range tests {
		request := text(test.id, 1)
		request.Contents, request.Coordinates = make([]byte, test.text), make([]byte, test.coordinates)
		messages, err := pws.Format{Profile: test.profile, MaxOctets: 372}.Segments(&request)
		if len(messages) != test.want || errors.Is(err, pws.ErrTooLarge) != (test.want == refused) {
			t.Errorf("%+v: %d segments, %v", test, len(messages), err)
		}
	}
}
