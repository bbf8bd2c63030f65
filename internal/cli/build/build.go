// Package build is the command "nrcast build". It gives NGAP PDUs to a node, with no
// network and no clock, and prints the node's answers and what its cells broadcast.
package build

import (
	"io"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/text/textfile"
	"github.com/nrcast/nrcast/plugin"
)

// Options says which node to build, and where its output goes.
type Options struct {
	Node plugin.Config
	Out  io.Writer
	// JSON prints every transmission as a JSON object. Without it, the output is text and
	// leaves out repeats.
	JSON    bool
	Capture *pcap.Writer
	Log     logrus.FieldLogger
}

// Run gives the node all PDUs in slot 0, and then runs it until everything has been
// broadcast in full once.
func Run(options Options, pdus []textfile.HexMessage) error {
	out := newPrinter(options.Out, options.JSON, options.Node.Profile)
	config := options.Node
	config.OnEvent = out.warningEvent
	config.OnSession = out.sessionEvent
	node, err := plugin.New(config)
	if err != nil {
		return err
	}
	out.spacing = node.SubcarrierSpacing()
	for _, advice := range node.Advice() {
		options.Log.Warn(advice)
	}

	start := time.Now() // slot 0 in the capture
	handler := free5gc.NewHandler(node)
	for i, message := range pdus {
		pdu := message.Octets
		log := options.Log.WithField("pdu", i+1)
		if message.Line != 0 {
			log = log.WithField("line", message.Line)
		}
		handler.OnError = func(err error) { log.Warn(err) }
		options.Capture.NGAP(start, pdu)

		answer := handler.Answer(0, pdu)
		if answer == nil {
			log.Warn("this is not a request to a node, and has no answer")
			continue
		}
		options.Capture.NGAP(start, answer)
		out.answer(answer)
	}

	for out.err == nil && !node.Delivered() {
		for tx := range node.Transmissions(node.Next()) {
			sinceStart := node.SubcarrierSpacing().Duration(tx.Slot)
			options.Capture.Air(start.Add(sinceStart), tx)
			out.transmission(tx)
		}
	}
	return out.finish()
}
