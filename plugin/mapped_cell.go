package plugin

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// A MappedCell is ground that the core names as if it were a cell, and that satellites'
// cells serve while they cover it (TS 38.300 §16.14.5). Mapped cells may overlap. A
// tracking area is the ground of those that have its TAC.
type MappedCell struct {
	ID             rrc.CellIdentity
	TAC            rrc.TAC
	EmergencyAreas []pws.EmergencyAreaID
	Ground         geo.Circle
}

type mappedCell struct {
	identity CellIdentity
	centre   geo.Point
	ground   geo.PreparedCircle
	warnings *pws.MappedCell
}

// addMappedCells gives the node its mapped cells. Their warnings are cut into SI
// messages that every beam can send.
func (n *Node) addMappedCells(node *Config) error {
	if len(node.MappedCells) == 0 {
		return nil
	}
	common, err := node.commonToBeams()
	if err != nil {
		return err
	}

	for _, mapped := range node.MappedCells {
		config := common
		config.CGI.Cell = mapped.ID
		config.TAC = mapped.TAC
		config.EmergencyAreas = mapped.EmergencyAreas
		warnings, err := n.warnings.AddMapped(config, mapped.Ground)
		if err != nil {
			return fmt.Errorf("mapped cell %s: %w", mapped.ID, err)
		}
		n.sessions.AddMapped(mbsarea.MappedCell{CGI: config.CGI, TAC: config.TAC})

		identity := CellIdentity{CGI: config.CGI, TAC: config.TAC, EmergencyAreas: mapped.EmergencyAreas}
		n.mapped = append(n.mapped, &mappedCell{
			identity: identity,
			centre:   mapped.Ground.Centre,
			ground:   mapped.Ground.Prepare(),
			warnings: warnings,
		})
		n.identity.MappedCells = append(n.identity.MappedCells, identity)
	}
	return nil
}

// commonToBeams returns what the configurations of all mapped cells share.
func (c *Config) commonToBeams() (pws.CellConfig, error) {
	if c.RAT != rrc.NR {
		return pws.CellConfig{}, fmt.Errorf("%w: only a gNB has mapped cells", rrc.ErrUnsupported)
	}
	common := pws.CellConfig{
		CGI:             rrc.CGI{RAT: c.RAT, PLMN: c.PLMN},
		Format:          pws.Format{RAT: c.RAT, Profile: c.Profile, MaxOctets: rrc.MaxSIBits / 8},
		PrimaryDuration: c.PrimaryDuration,
	}
	node := *c
	for i := range c.Cells {
		cell := &c.Cells[i]
		broadcast, err := node.checkedBuilderConfig(cell)
		if err != nil {
			return pws.CellConfig{}, fmt.Errorf("cell %s: %w", cell.ID, err)
		}
		if cell.Satellite != nil {
			common.SubcarrierSpacing = broadcast.SubcarrierSpacing
			common.Format.MaxOctets = min(common.Format.MaxOctets, broadcast.MaxSIOctets)
		}
	}
	if common.SubcarrierSpacing == 0 {
		return pws.CellConfig{}, errors.New("the node has mapped cells, and no satellite's cell to cover them")
	}
	return common, nil
}

func groundOf(circle geo.Circle, cells []*mappedCell) mbsarea.Ground {
	ground := mbsarea.Ground{Circle: circle, Cells: make([]mbsarea.MappedCell, len(cells))}
	for i, cell := range cells {
		ground.Cells[i] = mbsarea.MappedCell{CGI: cell.identity.CGI, TAC: cell.identity.TAC}
	}
	return ground
}

func warningsOf(cells []*mappedCell) []*pws.MappedCell {
	warnings := make([]*pws.MappedCell, len(cells))
	for i, cell := range cells {
		warnings[i] = cell.warnings
	}
	return warnings
}

// isServed reports whether a beam that works covers the mapped cell.
func (n *Node) isServed(mapped *mappedCell) bool {
	for _, cell := range n.cells {
		if cell.beam != nil && !cell.beam.failed && slices.Contains(cell.beam.covered, mapped) {
			return true
		}
	}
	return false
}
