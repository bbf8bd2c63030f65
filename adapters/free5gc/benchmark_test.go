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

// BenchmarkHandle has each request start its warning anew, against the library
// parsing that request and marshalling its response.
func BenchmarkHandle(b *testing.B) {
	for _, name := range []string{"cmas-one-page", "cmas-15-pages", "cmas-circle", "etws-both-circle", "cmas-short-text-long-polygon"} {
		b.Run(name, func(b *testing.B) {
			node := airtest.New(b, func(c *plugin.Config) { c.OnEvent = nil }).Node
			handler, request := free5gc.NewHandler(node), vectors.NamedNGAP(b, name).Hex
			reply, _ := handler.Handle(0, request)
			response, err := message.Parse(reply)
			if err != nil {
				b.Fatal(err)
			}
			bench.Compare(b, bench.Side{Batch: 2000, Do: func() {
				_, _ = message.Parse(request)
				_, _ = response.MarshalBinary()
			}}, bench.Side{Batch: 2000, Do: func() {
				node.Cancel(0, pws.Cancel{All: true})
				handler.Handle(0, request)
			}})
		})
	}
}
