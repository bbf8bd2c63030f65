package pws_test

import (
	"bytes"
	"strconv"
	"testing"

	"github.com/nrcast/nrcast/internal/testkit/bench"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
)

// sink keeps the compiler from dropping work whose result is not used.
var sink []byte

func BenchmarkSegment(b *testing.B) {
	compareWithClone(b, func(request *pws.WriteReplace) ([][]byte, error) {
		return pws.Format{MaxOctets: 372}.Segments(request)
	})
}

func BenchmarkSegmentIntoBuffer(b *testing.B) {
	var buffer pws.Buffer
	compareWithClone(b, func(request *pws.WriteReplace) ([][]byte, error) {
		warning, err := pws.Format{}.SIMessages(request, &buffer)
		return warning.SIB8, err
	})
}

// compareWithClone times encode against bytes.Clone of the text, for 15 pages and
// for the largest contents that NGAP carries.
func compareWithClone(b *testing.B, encode func(*pws.WriteReplace) ([][]byte, error)) {
	const batch = 20_000
	for _, size := range []int{1246, 9600} {
		b.Run(strconv.Itoa(size), func(b *testing.B) {
			request := text(cbs.National, 1)
			request.Contents = make([]byte, size)
			clone := func() { sink = bytes.Clone(request.Contents) }
			work := func() {
				messages, err := encode(&request)
				if err != nil {
					b.Fatal(err)
				}
				sink = messages[0]
			}
			bench.Compare(b, bench.Side{Batch: batch, Do: clone}, bench.Side{Batch: batch, Do: work})
			b.ReportMetric(testing.AllocsPerRun(100, work), "allocs")
		})
	}
}
