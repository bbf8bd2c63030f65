package mbs

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/internal/text/plural"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
)

// ErrOutOfReach is for a session whose shapes all miss the cells that would broadcast it.
// A gNB accepts such a session, and no phone receives it.
var ErrOutOfReach = errors.New("the area is out of the network's reach")

// CheckReach holds a session's area against the cells of the connected nodes. The notes
// name the shapes, cells and tracking areas that have no effect. It does not fail for an
// area without any cell, as the gNBs refuse that themselves.
func (n *Network) CheckReach(b namf.Broadcast, nodes []namf.Node) (notes []string, err error) {
	gnbs := n.gnbsOf(b, nodes)
	var absent, missed []string
	isReached := false
	cellCount := 0
	for _, location := range b.Area {
		absent = append(absent, n.absentNames(location, b.CellTAIs, gnbs)...)
		cells := n.carriersOf(location, gnbs)
		if len(cells.coverage) == 0 && !cells.hasUnknown {
			continue
		}
		shapes, unreadable := location.Shapes() // the gNBs have the last word on the coding
		if unreadable != nil || len(shapes) == 0 || cells.hasUnknown {
			isReached = true
			continue
		}

		cellCount += len(cells.coverage)
		for i, shape := range shapes {
			if cells.touch(shape) {
				isReached = true
				continue
			}
			missed = append(missed, fmt.Sprintf("area %d, %s, is out of reach: "+
				"it touches no cell that broadcasts the session", i+1, whereIs(shape)))
		}
	}

	if len(missed) > 0 && !isReached {
		causes := append([]string{describeMiss(cellCount)}, notation.BriefNotes(absent)...)
		return nil, fmt.Errorf("%w: %s", ErrOutOfReach, strings.Join(causes, "; "))
	}
	return notation.BriefNotes(slices.Concat(missed, absent)), nil
}

func describeMiss(cellCount int) string {
	if cellCount == 1 {
		return "it does not touch the one cell that would broadcast it"
	}
	return fmt.Sprintf("it touches none of the %s that would broadcast it", plural.Of(cellCount, "cell"))
}

func whereIs(shape geo.Shape) string {
	if polygon, isPolygon := shape.(geo.Polygon); isPolygon {
		return "the polygon with a corner at " + polygon[0].String()
	}
	circle, _ := shape.(geo.Circle)
	return "the circle round " + circle.Centre.String()
}

// absentNames has a note for each tracking area and cell that none of the gNBs can have.
func (n *Network) absentNames(location free5gc.Location, cellTAIs map[rrc.CGI]rrc.TAI, gnbs []gnb) []string {
	var notes []string
	for _, tai := range location.TAIs {
		if !slices.ContainsFunc(gnbs, func(g gnb) bool { return slices.Contains(g.tais, tai) }) {
			notes = append(notes, "no connected gNB has tracking area "+n.FormatTAI(tai))
		}
	}
	for _, cell := range location.Cells {
		if !slices.ContainsFunc(gnbs, func(g gnb) bool { return n.mayHave(g, cell) }) {
			notes = append(notes, "no connected gNB has cell "+n.FormatCell(cell, cellTAIs[cell]))
		}
	}
	return notes
}
