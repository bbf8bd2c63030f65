package plugin

import (
	"slices"

	"github.com/nrcast/nrcast/rrc"
)

// A Setup is what a node says of itself in its NG Setup Request (TS 38.413 §9.2.6.1).
type Setup struct {
	PLMN        rrc.PLMN
	RAT         rrc.RAT
	ID          uint32
	IDBits      int
	Name        string
	Slices      []Slice
	TACs        []rrc.TAC
	PagingCycle rrc.Frames
}

// Config returns the configuration of that node.
//
// NG Setup names no cells. So beside the known ones, each tracking area that has none gets
// a cell whose identity is the node's id followed by the lowest number that is free, from 0.
//
// HistoryLost is set, as UEs may still hold value tags from an earlier run of the node.
func (s Setup) Config(known ...CellIdentity) Config {
	config := DefaultConfig()
	config.PLMN = s.PLMN
	config.RAT = s.RAT
	config.ID = s.ID
	config.IDBits = s.IDBits
	config.Name = s.Name
	config.Slices = s.Slices
	config.HistoryLost = true

	template := config.Cells[0]
	template.Paging.DefaultPagingCycle = s.PagingCycle
	config.Cells = nil
	for _, identity := range s.withAssumedCells(known) {
		cell := template
		cell.ID = identity.CGI.Cell
		cell.TAC = identity.TAC
		config.Cells = append(config.Cells, cell)
	}
	return config
}

// withAssumedCells leaves a tracking area without a cell only if the node's id has room for no more.
func (s Setup) withAssumedCells(known []CellIdentity) []CellIdentity {
	localBits := max(0, s.RAT.CellIdentityBits()-s.IDBits)
	next := rrc.CellIdentity(s.ID) << localBits
	end := next + 1<<localBits

	cells := slices.Clone(known)
	for _, tac := range s.TACs {
		for slices.ContainsFunc(cells, func(cell CellIdentity) bool { return cell.CGI.Cell == next }) {
			next++
		}
		hasCell := slices.ContainsFunc(cells, func(cell CellIdentity) bool { return cell.TAC == tac })
		if !hasCell && next < end {
			cells = append(cells, CellIdentity{CGI: rrc.CGI{Cell: next}, TAC: tac})
		}
	}
	return cells
}
