package pws

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/rrc"
)

// Cells runs the warning procedures for all cells of a node.
type Cells struct {
	onEvent         func(Event)
	all             []*Cell
	byCGI           map[rrc.CGI]*Cell
	byTAI           map[rrc.TAI][]*Cell
	byEmergencyArea map[EmergencyAreaID][]*Cell
}

// NewCells returns a node without cells. onEvent may be nil. It is called in
// the middle of a change, and must not call back.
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

// Add adds a cell.
func (c *Cells) Add(config CellConfig) (*Cell, error) {
	if c.byCGI[config.CGI] != nil {
		return nil, fmt.Errorf("%s is there twice", config.CGI)
	}
	config.Format = config.Format.withDefaults()
	config.SubcarrierSpacing = cmp.Or(config.SubcarrierSpacing, 15)
	config.EmergencyAreas = slices.Clone(config.EmergencyAreas)
	cell := &Cell{config: config, onEvent: c.onEvent}
	c.all = append(c.all, cell)
	c.byCGI[config.CGI] = cell
	tai := rrc.TAI{PLMN: config.CGI.PLMN, TAC: config.TAC}
	c.byTAI[tai] = append(c.byTAI[tai], cell)
	for _, id := range slices.Compact(slices.Sorted(slices.Values(config.EmergencyAreas))) {
		c.byEmergencyArea[id] = append(c.byEmergencyArea[id], cell)
	}
	return cell, nil
}

// WriteReplace starts a warning, and returns the cells that broadcast all of
// it. For each other cell of the area, a Refused event says why not.
func (c *Cells) WriteReplace(now rrc.Slot, request WriteReplace) Report {
	encoded := make(map[Format][halves]part)
	report := c.visit(request.Area, func(cell *Cell) (int, bool) {
		format := cell.config.Format
		parts, done := encoded[format]
		if !done {
			parts = format.encode(&request)
			encoded[format] = parts
		}
		return 0, cell.write(now, &request, parts)
	})
	if len(encoded) == 0 {
		c.onEvent(Event{Kind: Refused, Slot: now, Key: request.Key, Reason: ErrNoCell})
	}
	return report
}

// Cancel stops a warning, and returns the cells in which it was running.
func (c *Cells) Cancel(now rrc.Slot, request Cancel) Report {
	return c.visit(request.Area, func(cell *Cell) (int, bool) { return cell.cancel(now, &request) })
}

// An action applies a request to a cell, and says whether to report the cell.
type action func(*Cell) (broadcasts int, report bool)

// visit acts once on each cell of the area, however often the area names it.
func (c *Cells) visit(area Area, act action) Report {
	switch area := area.(type) {
	case nil:
		return Report{Cells: act.on(c.all)}
	case CellList:
		var cells []*Cell
		seen := make(map[*Cell]bool)
		for _, cgi := range area {
			if cell := c.byCGI[cgi]; cell != nil && !seen[cell] {
				cells, seen[cell] = append(cells, cell), true
			}
		}
		return Report{Cells: act.on(cells)}
	case TAIList:
		return Report{TAIs: visitAreas(area, c.byTAI, act)}
	case EmergencyAreaList:
		return Report{EmergencyAreas: visitAreas(area, c.byEmergencyArea, act.oncePerCell())}
	}
	return Report{}
}

func visitAreas[ID comparable](ids []ID, cells map[ID][]*Cell, act action) (reports []AreaReport[ID]) {
	seen := make(map[ID]bool)
	for _, id := range ids {
		if cells[id] == nil || seen[id] {
			continue
		}
		seen[id] = true
		if reported := act.on(cells[id]); reported != nil {
			reports = append(reports, AreaReport[ID]{ID: id, Cells: reported})
		}
	}
	return reports
}

func (act action) on(cells []*Cell) (reports []CellReport) {
	for _, cell := range cells {
		if broadcasts, report := act(cell); report {
			reports = append(reports, CellReport{CGI: cell.config.CGI, Broadcasts: broadcasts})
		}
	}
	return reports
}

// oncePerCell repeats the first outcome for a cell that is in several areas.
func (act action) oncePerCell() action {
	type outcome struct {
		broadcasts int
		report     bool
	}
	outcomes := make(map[*Cell]outcome)
	return func(cell *Cell) (int, bool) {
		o, done := outcomes[cell]
		if !done {
			o.broadcasts, o.report = act(cell)
			outcomes[cell] = o
		}
		return o.broadcasts, o.report
	}
}
