package free5gc

import (
	"fmt"

	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// NGAP is this adapter in the form that package live takes.
type NGAP struct {
	// OnError, if set, is told why a request is refused. It must not call the node.
	OnError func(error)
}

// ReadSetup reads an NG Setup Request.
func (NGAP) ReadSetup(pdu []byte) (plugin.Setup, error) {
	m, err := Parse(pdu)
	if err != nil {
		return plugin.Setup{}, err
	}
	request, isSetup := m.(*NGSetupRequest)
	if !isSetup {
		return plugin.Setup{}, fmt.Errorf("it is a %s", Name(m))
	}
	if kind := request.Node.Kind; kind != GNB && kind != NgENB {
		return plugin.Setup{}, fmt.Errorf("%s has no cells", request.Node)
	}
	return request.Setup(), nil
}

// Handle is [Handler.Handle].
func (a NGAP) Handle(node *plugin.Node, now rrc.Slot, pdu []byte) (reply []byte, handled bool) {
	h := Handler{node: node, OnError: a.OnError}
	return h.Handle(now, pdu)
}

// Setup returns what the request says of the node. Its slices are those of every tracking area.
func (m *NGSetupRequest) Setup() plugin.Setup {
	setup := plugin.Setup{
		PLMN:        m.Node.PLMN,
		RAT:         m.Node.RAT(),
		ID:          m.Node.ID,
		IDBits:      m.Node.Bits,
		Name:        m.Name,
		PagingCycle: m.PagingCycle,
	}
	for _, area := range m.TrackingAreas {
		setup.TACs = append(setup.TACs, area.TAC)
		for _, network := range area.Networks {
			setup.Slices = union(setup.Slices, network.Slices...)
		}
	}
	return setup
}
