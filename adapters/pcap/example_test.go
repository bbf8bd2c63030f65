package pcap_test

import (
	"bytes"
	"fmt"
	"time"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/plugin"
)

func Example() {
	node, _ := plugin.New(plugin.DefaultConfig())
	var file bytes.Buffer
	capture := pcap.NewWriter(&file)
	for tx := range node.Transmissions(0) {
		capture.Air(time.Now(), tx)
	}
	fmt.Println(bytes.Contains(file.Bytes(), []byte("nr-rrc.bcch.dl.sch")), capture.Err())
	// Output: true <nil>
}
