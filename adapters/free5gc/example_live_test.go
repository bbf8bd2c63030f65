package free5gc_test

import (
	"fmt"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/live"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
)

func ExampleNGAP() {
	node, err := live.Start(live.Config{NGAP: free5gc.NGAP{}}) // A host also gives its Setup.
	if err != nil {
		panic(err)
	}
	defer node.Close()

	alerts := make(chan *live.Alert)
	phone := live.NewPhone(live.PhoneConfig{OnAlert: func(alert *live.Alert) { alerts <- alert }})
	phone.Enter(node)

	// A host gives node.Handle the PDUs from its AMF. This one has none.
	request := pws.WriteReplace{Key: cbs.Key{ID: cbs.National}, RepetitionPeriod: time.Second, Broadcasts: 10}
	if err := request.SetText(cbs.Text{Body: "Leave the coast now"}); err != nil {
		panic(err)
	}
	node.Do(func(node *plugin.Node, now live.Instant) { node.WriteReplace(now.Slot, request) })

	fmt.Println((<-alerts).Text.Body)
	// Output: Leave the coast now
}
