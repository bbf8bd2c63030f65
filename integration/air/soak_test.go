package air_test

import (
	"testing"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/bench"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/ue"
)

func TestANodeAndAPhoneStayFlatOver100000Warnings(t *testing.T) {
	scene := airtest.New(t, withoutEventLog)
	scene.OnAir = nil // The scene's own record of the air would grow.
	phone := scene.Add("", ue.Config{})
	handler := free5gc.NewHandler(scene.Node)
	handle := func(request free5gc.Message) {
		handler.Handle(scene.Now, marshal(t, request))
		scene.Run(640 * time.Millisecond)
	}

	shown := 0
	bench.Soak(t, 100_000, 0, func(i int) {
		// A serial number has 16 bits, so later rounds take the next message identifier.
		id := cbs.National + cbs.MessageIdentifier(i>>16)
		warning := airtest.Once(id, cbs.SerialNumber(i), 1)
		handle(&free5gc.WriteReplaceWarningRequest{WriteReplace: warning})
		handle(&free5gc.PWSCancelRequest{Cancel: pws.Cancel{Key: warning.Key}})

		shown += len(phone.Shown)
		phone.Shown = nil
	})
	if shown < 10*ue.MaxRemembered {
		t.Errorf("the phone shows only %d", shown)
	}
}

// withoutEventLog keeps a scene from collecting the node's events.
func withoutEventLog(c *plugin.Config) { c.OnEvent = nil }
