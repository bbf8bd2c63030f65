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
}

func (n *Node) findCell(id rrc.CellIdentity) (*cell, error) {
	found := n.cells[id]
	if found == nil {
		return nil, fmt.Errorf("%w: %s", ErrUnknownCell, id)
	}
	return found, nil
}

// addCell builds a cell and makes it part of the node. If the node's configuration
// has no subcarrier spacing, it gets that of this cell.
func (n *Node) addCell(node *Config, config *CellConfig) error {
	if err := node.validateCell(config); err != nil {
		return err
	}
	broadcast, err := node.builderConfig(config)
	if err != nil {
		return err
	}
	if node.SubcarrierSpacing == 0 {
		node.SubcarrierSpacing = broadcast.SubcarrierSpacing
	}
	if broadcast.SubcarrierSpacing != node.SubcarrierSpacing {
		return fmt.Errorf("its SIB1 has a subcarrier spacing of %d kHz, and the node has %d kHz",
			broadcast.SubcarrierSpacing, node.SubcarrierSpacing)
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
		if err := n.enableMBS(added.builder, config.MBS, broadcast); err != nil {
			return err
		}
	}
	n.register(added, broadcast)
	return nil
}

// newCell returns a cell that broadcasts warnings and the host's SIBs.
func (n *Node) newCell(node *Config, config *CellConfig, broadcast sibbuilder.Config) (*cell, error) {
	warnings, err := n.warnings.Add(pws.CellConfig{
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
	return &cell{identity: identity, warnings: warnings, builder: builder}, nil
}

// enableMBS lets a cell carry MBS sessions, whose SIBs and MCCH its builder sends.
func (n *Node) enableMBS(builder *sibbuilder.Builder, mbs mbsarea.Config, broadcast sibbuilder.Config) error {
	config := mbsarea.CellConfig{
		Config:            mbs,
		CGI:               broadcast.Cell,
		TAC:               broadcast.TAC,
		Profile:           broadcast.Profile,
		SubcarrierSpacing: broadcast.SubcarrierSpacing,
	}
	sessions, err := mbsarea.NewCell(config, builder)
	if err != nil {
		return err
	}
	builder.BroadcastSessions(sessions)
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
