package pws_test

import (
	"bytes"
	"errors"
	"fmt"
	"testing"

	"github.com/nrcast/nrcast/internal/testkit/bench"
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

var sink []byte

func BenchmarkSegment(b *testing.B) {
	for _, size := range []int{1246, 9600} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			request := text(cbs.National, 1)
			request.Contents = make([]byte, size)
			segment := func() {
				messages, _ := pws.Format{MaxOctets: 372}.Segments(&request)
				sink = messages[0]
			}
			bench.Compare(b, bench.Side{Batch: 20_000, Do: func() { sink = bytes.Clone(request.Contents) }}, bench.Side{Batch: 20_000, Do: segment})
			b.ReportMetric(testing.AllocsPerRun(100, segment), "allocs")
		})
	}
}
