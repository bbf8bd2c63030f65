package plugin

import (
	"errors"
	"fmt"

	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
)

// ErrUnknownCell reports a cell that the node does not have.
var ErrUnknownCell = errors.New("the node has no such cell")

// A cell is one of a node's cells: its warnings, and the builder that broadcasts them.
type cell struct {
	identity CellIdentity
	warnings *pws.Cell
	builder  *sibbuilder.Builder
	beam     *beam // nil on the ground
}

func (n *Node) findCell(id rrc.CellIdentity) (*cell, error) {
	found := n.cells[id]
	if found == nil {
		return nil, fmt.Errorf("%w: %s", ErrUnknownCell, id)
	}
	return found, nil
}

// checkedBuilderConfig checks a cell against the node. If the node's configuration
// has no subcarrier spacing, it gets that of this cell.
func (c *Config) checkedBuilderConfig(cell *CellConfig) (sibbuilder.Config, error) {
	if err := c.validateCell(cell); err != nil {
		return sibbuilder.Config{}, err
	}
	broadcast, err := c.builderConfig(cell)
	if err != nil {
		return sibbuilder.Config{}, err
	}
	if c.SubcarrierSpacing == 0 {
		c.SubcarrierSpacing = broadcast.SubcarrierSpacing
	}
	if broadcast.SubcarrierSpacing != c.SubcarrierSpacing {
		return sibbuilder.Config{}, fmt.Errorf("its SIB1 has a subcarrier spacing of %d kHz, and the node has %d kHz",
			broadcast.SubcarrierSpacing, c.SubcarrierSpacing)
	}
	return broadcast, nil
}

// addCell builds a cell and makes it part of the node.
func (n *Node) addCell(node *Config, config *CellConfig) error {
	broadcast, err := node.checkedBuilderConfig(config)
	if err != nil {
		return err
	}

	// The host's SIB1 may have given the cell another identity than config.ID.
	id := broadcast.Cell.Cell
	if n.cells[id] != nil {
		return fmt.Errorf("there are two cells with identity %s", id)
	}
	broadcast.History = node.historyOf(id)

	added, err := n.newCell(node, config, broadcast)
	if err != nil {
		return err
	}
	if node.RAT == rrc.NR {
		if err := n.enableMBS(added, config.MBS, broadcast); err != nil {
			return err
		}
	}
	n.register(added, broadcast)
	return nil
}

// newCell returns a cell that broadcasts warnings and the host's SIBs.
func (n *Node) newCell(node *Config, config *CellConfig, broadcast sibbuilder.Config) (*cell, error) {
	warnings, beam, err := n.addWarnings(config, pws.CellConfig{
		CGI:               broadcast.Cell,
		TAC:               broadcast.TAC,
		EmergencyAreas:    config.EmergencyAreas,
		Format:            pws.Format{RAT: node.RAT, Profile: node.Profile, MaxOctets: broadcast.MaxSIOctets},
		SubcarrierSpacing: broadcast.SubcarrierSpacing,
		PrimaryDuration:   node.PrimaryDuration,
	})
	if err != nil {
		return nil, err
	}

	builder, err := sibbuilder.New(broadcast, warnings)
	if err != nil {
		return nil, err
	}
	if len(config.SIBs) > 0 {
		if _, err := builder.ChangeSIBs(0, config.SIBs, nil); err != nil {
			return nil, err
		}
	}

	identity := CellIdentity{CGI: broadcast.Cell, TAC: broadcast.TAC, EmergencyAreas: config.EmergencyAreas}
	if beam != nil {
		identity.Satellite = true
		if err := builder.ServeFromSatellite(config.Satellite.SIB19Periodicity); err != nil {
			return nil, err
		}
	}
	return &cell{identity: identity, warnings: warnings, builder: builder, beam: beam}, nil
}

// addWarnings enters a cell in the warning procedures. The beam is nil for a cell on the ground.
func (n *Node) addWarnings(cell *CellConfig, config pws.CellConfig) (*pws.Cell, *beam, error) {
	if cell.Satellite == nil {
		warnings, err := n.warnings.Add(config)
		return warnings, nil, err
	}
	warnings, err := n.warnings.AddBeam(config)
	if err != nil {
		return nil, nil, err
	}
	return warnings.Cell(), &beam{warnings: warnings}, nil
}

// enableMBS lets a cell carry MBS sessions, whose SIBs and MCCH its builder sends.
func (n *Node) enableMBS(added *cell, mbs mbsarea.Config, broadcast sibbuilder.Config) error {
	config := mbsarea.CellConfig{
		Config:            mbs,
		CGI:               broadcast.Cell,
		TAC:               broadcast.TAC,
		Profile:           broadcast.Profile,
		SubcarrierSpacing: broadcast.SubcarrierSpacing,
	}
	sessions, err := mbsarea.NewCell(config, added.builder)
	if err != nil {
		return err
	}
	added.builder.BroadcastSessions(sessions)
	if added.beam != nil {
		added.beam.sessions, err = n.sessions.AddBeam(sessions)
		return err
	}
	n.sessions.Add(sessions)
	return nil
}

// register enters a finished cell in the node's tables.
func (n *Node) register(added *cell, broadcast sibbuilder.Config) {
	if len(n.builders) == 0 {
		n.scs = broadcast.SubcarrierSpacing
		n.identity.PagingCycle = broadcast.PCCH.DefaultPagingCycle
	}

	id := added.identity.CGI.Cell
	n.cells[id] = added
	n.builders = append(n.builders, added.builder)
	n.identity.Cells = append(n.identity.Cells, added.identity)
	for _, advice := range broadcast.Advice() {
		n.advice = append(n.advice, fmt.Sprintf("cell %s: %s", id, advice))
	}
}
