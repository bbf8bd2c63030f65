package pcap_test

import (
	"bytes"
	"fmt"
	"time"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/plugin"
)

func Example() {
	node, err := plugin.New(plugin.DefaultConfig())
	if err != nil {
		fmt.Println(err)
		return
	}

	var file bytes.Buffer
	capture := pcap.NewWriter(&file)
	for tx := range node.Transmissions(0) {
		capture.Air(time.Now(), tx)
	}

	namesDissector := bytes.Contains(file.Bytes(), []byte("nr-rrc.bcch.dl.sch"))
	fmt.Println(namesDissector, capture.Err())
	// Output: true <nil>
}
