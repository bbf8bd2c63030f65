package pws

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/rrc"
)

// Cells runs the warning procedures for all cells of a node. [NewCells] makes one.
type Cells struct {
	onEvent         func(Event)
	all             []*Cell
	byCGI           map[rrc.CGI]*Cell
	byTAI           map[rrc.TAI][]*Cell
	byEmergencyArea map[EmergencyAreaID][]*Cell

	mapped   []*MappedCell
	beams    []*Beam
	requests uint64 // how many a node with mapped cells has had
}

// NewCells returns a node without cells. onEvent may be nil. It is called in
// the middle of a change, and must not call the methods of the node or its cells.
func NewCells(onEvent func(Event)) *Cells {
	if onEvent == nil {
		onEvent = func(Event) {}
	}
	return &Cells{
		onEvent:         onEvent,
		byCGI:           make(map[rrc.CGI]*Cell),
		byTAI:           make(map[rrc.TAI][]*Cell),
		byEmergencyArea: make(map[EmergencyAreaID][]*Cell),
	}
}

// Add adds a cell, or says what is wrong with its configuration.
func (c *Cells) Add(config CellConfig) (*Cell, error) {
	if c.byCGI == nil {
		return nil, errors.New("the Cells was not made by NewCells")
	}
	config, err := config.resolve()
	if err != nil {
		return nil, err
	}
	if c.byCGI[config.CGI] != nil {
		return nil, fmt.Errorf("%s is there twice", config.CGI)
	}

	cell := &Cell{config: config, onEvent: c.onEvent}
	c.all = append(c.all, cell)
	c.byCGI[config.CGI] = cell
	tai := rrc.TAI{PLMN: config.CGI.PLMN, TAC: config.TAC}
	c.byTAI[tai] = append(c.byTAI[tai], cell)

	sorted := slices.Sorted(slices.Values(config.EmergencyAreas))
	for _, id := range slices.Compact(sorted) { // the list may name an area twice
		c.byEmergencyArea[id] = append(c.byEmergencyArea[id], cell)
	}
	return cell, nil
}

// Remove takes a cell out of the node, if it is there. Its warnings are lost.
//
// Deprecated: Only nrcast's own gNB-CU needs it.
func (c *Cells) Remove(now rrc.Slot, cgi rrc.CGI) {
	cell := c.byCGI[cgi]
	if cell == nil {
		return
	}
	cell.Reset(now, true)
	c.updateBeams(now)

	c.all = slices.DeleteFunc(c.all, func(other *Cell) bool { return other == cell })
	if cell.mapped != nil {
		c.removeMapped(cell.mapped)
	}
	delete(c.byCGI, cgi)
	removeFrom(c.byTAI, rrc.TAI{PLMN: cgi.PLMN, TAC: cell.config.TAC}, cell)
	for _, id := range cell.config.EmergencyAreas {
		removeFrom(c.byEmergencyArea, id, cell)
	}
}

func (c *Cells) removeMapped(m *MappedCell) {
	isRemoved := func(other *MappedCell) bool { return other == m }
	c.mapped = slices.DeleteFunc(c.mapped, isRemoved)
	for _, beam := range m.beams {
		beam.covered = slices.DeleteFunc(beam.covered, isRemoved)
	}
}

func removeFrom[ID comparable](cellsOf map[ID][]*Cell, id ID, cell *Cell) {
	cellsOf[id] = slices.DeleteFunc(cellsOf[id], func(other *Cell) bool { return other == cell })
	if len(cellsOf[id]) == 0 {
		delete(cellsOf, id)
	}
}

// In returns each cell of the node that is in the area, once.
//
// Deprecated: Only nrcast's own gNB-CU needs it.
func (c *Cells) In(area Area) []rrc.CGI {
	var cells []rrc.CGI
	c.runIn(area, func(cell *Cell) outcome {
		cells = append(cells, cell.config.CGI)
		return outcome{}
	})
	return cells
}

// WriteReplace starts a warning, and returns the cells that broadcast all of
// it. For each other cell of the area, a Refused event says why not.
//
// A mapped cell is returned if a beam has taken the warning up, and otherwise has a
// Waiting event. One that lies outside the request's coordinates has neither.
func (c *Cells) WriteReplace(now rrc.Slot, request WriteReplace) Report {
	if len(c.mapped) > 0 {
		return c.writeReplaceWithBeams(now, &request)
	}
	prepared := make(preparedWarnings)
	report := c.runIn(request.Area, func(cell *Cell) outcome {
		return outcome{reported: cell.writeReplace(now, &request, prepared.of(cell, &request))}
	})
	if len(prepared) == 0 && c.onEvent != nil {
		c.onEvent(Event{Kind: Refused, Slot: now, Key: request.Key, Reason: ErrNoCell})
	}
	return report
}

// Cancel stops a warning, and returns the cells in which it was running or waiting.
func (c *Cells) Cancel(now rrc.Slot, request Cancel) Report {
	if len(c.mapped) > 0 {
		return c.cancelWithBeams(now, &request)
	}
	return c.runIn(request.Area, func(cell *Cell) outcome { return cell.cancel(now, &request) })
}

// A procedure applies a request to one cell.
type procedure func(*Cell) outcome

// An outcome is what the response to a request says of one cell.
type outcome struct {
	reported   bool // whether it lists the cell, as completed or as cancelled
	broadcasts int  // how often a cancelled warning had been sent
}

// runIn runs a procedure in every cell of the area, and reports the cells in the
// area's own form. It runs once in a cell, however often the area names it.
func (c *Cells) runIn(area Area, run procedure) Report {
	switch area := area.(type) {
	case nil:
		return Report{Cells: runInCells(c.all, run)}
	case CellList:
		return Report{Cells: runInCells(c.listed(area), run)}
	case TAIList:
		return Report{TAIs: runInAreas(area, c.byTAI, run)}
	case EmergencyAreaList:
		return Report{EmergencyAreas: runInAreas(area, c.byEmergencyArea, oncePerCell(run))}
	}
	return Report{}
}

// listed returns the cells of the node that are in the list, each once.
func (c *Cells) listed(list CellList) []*Cell {
	var cells []*Cell
	seen := make(map[*Cell]bool)
	for _, cgi := range list {
		if cell := c.byCGI[cgi]; cell != nil && !seen[cell] {
			seen[cell] = true
			cells = append(cells, cell)
		}
	}
	return cells
}

// runInAreas runs a procedure in the cells of each tracking or emergency area.
func runInAreas[ID comparable](ids []ID, cellsOf map[ID][]*Cell, run procedure) []AreaReport[ID] {
	var reports []AreaReport[ID]
	seen := make(map[ID]bool)
	for _, id := range ids {
		if cellsOf[id] == nil || seen[id] {
			continue
		}
		seen[id] = true
		if reported := runInCells(cellsOf[id], run); reported != nil {
			reports = append(reports, AreaReport[ID]{ID: id, Cells: reported})
		}
	}
	return reports
}

func runInCells(cells []*Cell, run procedure) []CellReport {
	var reports []CellReport
	for _, cell := range cells {
		if result := run(cell); result.reported {
			reports = append(reports, CellReport{CGI: cell.config.CGI, Broadcasts: result.broadcasts})
		}
	}
	return reports
}

// oncePerCell makes a procedure run only the first time that it meets a cell, and
// repeat that outcome afterwards. Emergency areas need it, as they may overlap.
func oncePerCell(run procedure) procedure {
	outcomes := make(map[*Cell]outcome)
	return func(cell *Cell) outcome {
		result, found := outcomes[cell]
		if !found {
			result = run(cell)
			outcomes[cell] = result
		}
		return result
	}
}
