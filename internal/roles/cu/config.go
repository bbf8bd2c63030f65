package cu

import (
	"cmp"
	"slices"

	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/roles/n2"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// Config describes a gNB whose cells are those of DUs.
type Config struct {
	F1
	N2 n2.Config
	// Node has the gNB's identity, profile and duration of a primary notification. Its cells are not used.
	Node plugin.Config
}

// F1 describes the interface towards the DUs.
type F1 struct {
	Listen endpoint.F1
	// CU is the real gNB-CU to relay to, or nil.
	CU *endpoint.F1
	// OCUDU has the ids, or patterns for the names, of the DUs that are OCUDU's, and so depart from TS 38.473.
	OCUDU []string
	// MaxSIBits limits the SI message of one segment.
	MaxSIBits int
	// SIPeriod is that of the warning SIBs in OCUDU's cells whose SIB1 lists none, or zero if it is not known.
	SIPeriod rrc.Frames
	Cells    []Cell
}

// A Cell has the settings of a cell that F1 Setup does not carry.
type Cell struct {
	ID             rrc.CellIdentity
	EmergencyAreas []pws.EmergencyAreaID
	// MaxSIBits is zero for that of the node.
	MaxSIBits int
}

// DefaultF1 listens on loopback. OCUDU names each DU "odu" and its id, and has no setting for that.
func DefaultF1() F1 {
	return F1{
		Listen:    endpoint.F1{Host: endpoint.Host{Name: "127.0.0.1", Port: sctp.F1APPort}},
		OCUDU:     []string{"odu[0-9]*"},
		MaxSIBits: rrc.MaxSIBits,
	}
}

// cell returns the settings of a cell, with their defaults.
func (f *F1) cell(id rrc.CellIdentity) Cell {
	var cell Cell
	if i := slices.IndexFunc(f.Cells, func(c Cell) bool { return c.ID == id }); i >= 0 {
		cell = f.Cells[i]
	}
	cell.MaxSIBits = cmp.Or(cell.MaxSIBits, f.MaxSIBits)
	return cell
}
