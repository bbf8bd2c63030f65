package free5gc_test

import (
	"testing"

	"github.com/free5gc/ngap/message"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/bench"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
)

// BenchmarkHandle times a request that starts a warning anew. The baseline is
// free5gc/ngap only parsing that request and marshalling the response.
func BenchmarkHandle(b *testing.B) {
	const batch = 2000
	names := []string{
		"cmas-one-page", "cmas-15-pages", "cmas-circle", "etws-both-circle", "cmas-short-text-long-polygon",
	}
	for _, name := range names {
		b.Run(name, func(b *testing.B) {
			node := airtest.New(b, func(c *plugin.Config) { c.OnEvent = nil }).Node
			handler := free5gc.NewHandler(node)
			request := vectors.NamedNGAP(b, name).Hex

			reply, _ := handler.Handle(0, request)
			response, err := message.Parse(reply)
			if err != nil {
				b.Fatal(err)
			}

			baseline := bench.Side{Batch: batch, Do: func() {
				if _, err := message.Parse(request); err != nil {
					b.Fatal(err)
				}
				if _, err := response.MarshalBinary(); err != nil {
					b.Fatal(err)
				}
			}}
			work := bench.Side{Batch: batch, Do: func() {
				node.Cancel(0, pws.Cancel{All: true})
				handler.Handle(0, request)
			}}
			bench.Compare(b, baseline, work)
		})
	}
}
