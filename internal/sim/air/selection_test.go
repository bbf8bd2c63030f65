package air

import (
	"slices"
	"testing"

	"github.com/nrcast/nrcast/geo"
)

// A testCell lies so many degrees east of the phone.
type testCell struct {
	kind Kind
	east float64
}

func (c *testCell) Kind() Kind        { return c.kind }
func (c *testCell) Centre() geo.Point { return geo.Point{Longitude: c.east} }

func TestSelectCell(t *testing.T) {
	near := &testCell{Ground, 3}
	far := &testCell{Ground, 4}
	everywhere := &testCell{kind: Everywhere}
	nearBeam := &testCell{Beam, 1}
	farBeam := &testCell{Beam, 2}
	cells := []*testCell{near, far, everywhere, nearBeam, farBeam}
	for name, c := range map[string]struct {
		current  *testCell
		covering []*testCell
		want     *testCell
	}{
		"the nearest on the ground":        {nil, cells, near},
		"its own while that covers it":     {far, cells, far},
		"another once it does not":         {near, cells[1:], far},
		"the ground in place of its beam":  {nearBeam, cells, near},
		"a position in place of none":      {everywhere, cells, near},
		"no position in place of a beam":   {nearBeam, cells[2:], everywhere},
		"the nearest beam":                 {near, cells[3:], nearBeam},
		"its own beam while that is there": {farBeam, cells[3:], farBeam},
		"none":                             {near, nil, nil},
	} {
		t.Run(name, func(t *testing.T) {
			covers := func(cell *testCell) bool { return slices.Contains(c.covering, cell) }
			reversed := slices.Clone(cells)
			slices.Reverse(reversed)
			for _, listed := range [][]*testCell{cells, reversed} {
				if got := SelectCell(c.current, listed, geo.Point{}, covers); got != c.want {
					t.Errorf("got %v, want %v", got, c.want)
				}
			}
		})
	}
}
