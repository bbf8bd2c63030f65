package live

import (
	"errors"
	"fmt"
	"time"

	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// NGAP reads and answers PDUs. Use free5gc.NGAP, or ngaptype.NGAP in a host on the ngapType
// API. This package imports neither, so that it builds beside any version of free5gc/ngap.
type NGAP interface {
	// ReadSetup reads an NG Setup Request.
	ReadSetup(pdu []byte) (plugin.Setup, error)
	// Handle carries out a request about broadcasts and returns the answer. It leaves any other PDU alone.
	Handle(node *plugin.Node, now rrc.Slot, pdu []byte) (reply []byte, handled bool)
}

// Config describes a node. Most hosts set NGAP and Setup, and nothing else.
//
// Its functions, and those that Configure sets, run under the node's lock. They must not
// call the [Node] or a [Phone], and the air waits for them.
type Config struct {
	NGAP NGAP
	// Setup is the NG Setup Request that the host sends. The node takes its identity from it,
	// as [plugin.Setup.Config] says. Without one, the node is that of [plugin.DefaultConfig].
	Setup []byte
	// Configure may change the node before it starts, such as its cells or its profile.
	Configure func(*plugin.Config)
	// LinkIP, if set, is where phones of other processes hear the cells, on UERANSIM's radio link.
	// It is a host, with or without a port.
	LinkIP string

	// Steer runs before the node transmits, such as to move its beams. It returns the slot
	// in which it has to run again.
	Steer func(node *plugin.Node, now Instant) (next rrc.Slot)
	// OnTransmission is shown all that the cells send.
	OnTransmission func(plugin.Transmission)
	// OnSent is called each time that all transmissions up to an instant are sent.
	//
	// Deprecated: Only nrcast's own console needs it.
	OnSent func(Instant)
	// OnStall is told how long the process has not run. The air goes on from where it stopped.
	OnStall func(time.Duration)
}

func (c *Config) newNode() (*plugin.Node, error) {
	if c.NGAP == nil {
		return nil, errors.New("set NGAP to free5gc.NGAP{} or ngaptype.NGAP{}")
	}

	node := plugin.DefaultConfig()
	if c.Setup != nil {
		setup, err := c.NGAP.ReadSetup(c.Setup)
		if err != nil {
			return nil, fmt.Errorf("the NG Setup Request cannot be used: %w", err)
		}
		node = setup.Config()
	}
	if c.Configure != nil {
		c.Configure(&node)
	}
	return plugin.New(node)
}
