package deliverysim

import (
	"fmt"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/gateway"
	"github.com/nrcast/nrcast/internal/testkit/chance"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

const trackingAreas = 3

// An amfKind is how much the AMF tells a CBC.
type amfKind string

const (
	ourGateway amfKind = "our gateway"
	// A standardAMF has no roster, and does not say to which nodes it sends a request.
	standardAMF amfKind = "a standard AMF"
)

// A layout is what a world is made of.
type layout struct {
	amf  amfKind
	cbcs int
	// keysCollide starts both CBCs at one serial number. Only the gateway's memory keeps
	// their keys apart, so in such a world it does not restart.
	keysCollide bool
	nodes       []plugin.Config
	// hasPositions says that the CBCs know where the cells are.
	hasPositions bool
	// latency is the most that a message takes, on N2 or by HTTP.
	latency time.Duration
	// configureGateway, if not nil, changes the defaults each time that the gateway starts.
	configureGateway func(*gateway.Config)
	// prepareGateway, if not nil, is given each new gateway before it runs.
	prepareGateway func(*gateway.Gateway)
	// mappedCells has those that the CBCs are told of.
	mappedCells []alert.MappedCell
}

func randomLayout(d chance.Dice) layout {
	l := layout{amf: ourGateway, cbcs: chance.OneOf(d, 1, 2)}
	l.latency = chance.OneOf(d, time.Millisecond, 20*time.Millisecond)
	for id := range uint32(2 + d.IntN(2)) {
		config := nodeConfig(id+1, chance.OneOf(d, rrc.NR, rrc.NR, rrc.EUTRA))
		for range chance.OneOf(d, 1, 2) {
			addCell(&config, rrc.TAC(1+d.IntN(trackingAreas)))
		}
		l.nodes = append(l.nodes, config)
	}

	l.hasPositions = d.OneIn(2)
	l.keysCollide = l.cbcs == 2 && d.OneIn(2)

	// Standard Namf can keep apart neither two CBCs with one key nor two nodes with one id.
	if d.OneIn(4) {
		l.amf = standardAMF
		l.cbcs = 1
		l.keysCollide = false
	} else if d.OneIn(3) {
		l.nodes = append(l.nodes, twinOf(d, l.nodes[0]))
	}
	return l
}

func nodeConfig(id uint32, rat rrc.RAT) plugin.Config {
	config := plugin.DefaultConfig()
	config.ID = id
	config.RAT = rat
	config.Name = fmt.Sprintf("node%d", id)
	config.Cells = nil
	if rat == rrc.EUTRA {
		config.IDBits = 20
	}
	return config
}

func addCell(config *plugin.Config, tac rrc.TAC) {
	cellBits := config.RAT.CellIdentityBits() - config.IDBits
	id := rrc.CellIdentity(config.ID)<<cellBits + rrc.CellIdentity(len(config.Cells))
	config.Cells = append(config.Cells, plugin.CellConfig{ID: id, TAC: tac})
}

// twinOf returns a second node with the same id: a copy of the whole configuration, or one with a cell of its own.
func twinOf(d chance.Dice, config plugin.Config) plugin.Config {
	if d.OneIn(2) {
		return config
	}
	config.Name += "-twin"
	config.Cells = []plugin.CellConfig{{ID: config.Cells[0].ID + 8, TAC: rrc.TAC(1 + d.IntN(trackingAreas))}}
	return config
}
