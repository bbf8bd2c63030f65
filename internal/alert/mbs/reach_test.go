package mbs_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/alert/mbs"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
)

// These are configurations, with cells at the circles below.
const (
	ground = `gnb: {cells: [{nci: 0x10, tac: 1, position: "24,121", radius: 9km},
                         {nci: 0x11, tac: 2, position: "25,121", radius: 9km}]}`
	halfPlaced = `gnb: {cells: [{nci: 0x10, tac: 1, position: "24,121", radius: 9km}, {nci: 0x11, tac: 2}]}`
	satellite  = `gnb: {cells: [{nci: 0x10, satellite: {longitude: 121, aim: "24,121", beamRadius: 250km}}],
                     mappedCells: [{nci: 0x100, tac: 1, position: "24,121", radius: 9km},
                                   {nci: 0x101, tac: 2, position: "25,121", radius: 9km}]}`
	secondOnGround = "\n" + `cbc: {cells: [{nci: 0x20, position: "26,121", radius: 9km}]}`
	secondInOrbit  = "\n" + `cbc: {mappedCells: [{nci: 0x200, gnbId: 2, tac: 3, position: "26,121", radius: 9km}]}`

	south  = "24,121,1km"
	middle = "25,121,1km"
	north  = "26,121,1km"
	abroad = "48,11,10km"
)

func networkOf(t *testing.T, yaml string) mbs.Network {
	t.Helper()
	file, err := config.Parse("test.yaml", []byte(yaml))
	if err != nil {
		t.Fatal(err)
	}
	return file.SessionNetwork()
}

func gnb(id uint32, tacs ...rrc.TAC) namf.Node {
	home := rrc.PLMN{MCC: "208", MNC: "93"}
	node := namf.Node{ID: free5gc.NodeID{Kind: free5gc.GNB, PLMN: home, ID: id, Bits: 32}, Name: "nrcast"}
	for _, tac := range tacs {
		node.TAIs = append(node.TAIs, rrc.TAI{PLMN: home, TAC: tac})
	}
	return node
}

func TestASessionIsRefusedOnlyWhereNoCellCanReachIt(t *testing.T) {
	own := gnb(1, 1, 2)
	renamed := gnb(1, 1, 2)
	renamed.Name = "another"
	ngENB := gnb(2, 1)
	ngENB.ID.Kind = free5gc.NgENB
	second := gnb(2, 3)
	both := []namf.Node{own, second}

	tests := map[string]struct {
		yaml                 string
		nodes                []namf.Node // own alone, if nil
		circles, tais, cells string      // each a list with spaces
		refused              bool
		note                 string // how the only note begins
	}{
		"in a cell":                  {yaml: ground, circles: south},
		"at a cell's edge":           {yaml: ground, circles: "24.088,121,1km"},
		"just beyond it":             {yaml: ground, circles: "24.095,121,1km", refused: true},
		"no shape":                   {yaml: ground},
		"one shape of two":           {yaml: ground, circles: south + " " + abroad, note: "area 2, the circle round 4"},
		"the named cell":             {yaml: ground, circles: middle, cells: "0x11"},
		"not the named cell":         {yaml: ground, circles: south, cells: "0x11", refused: true},
		"the tracking area":          {yaml: ground, circles: middle, tais: "2"},
		"not the tracking area":      {yaml: ground, circles: south, tais: "2", refused: true},
		"a cell and a tracking area": {yaml: ground, circles: south + " " + middle, tais: "2", cells: "0x10"},
		"nobody's cell":              {yaml: ground, cells: "0x10 0x99@1", note: "no connected gNB has cell 0x99"},
		"nobody's cell is no help":   {yaml: ground, circles: abroad, cells: "0x10 0x99@1", refused: true},
		"nobody's tracking area":     {yaml: ground, tais: "1 9", note: "no connected gNB has tracking area 000009"},

		"a mapped cell":              {yaml: satellite, circles: middle},
		"no mapped cell":             {yaml: satellite, circles: abroad, refused: true},
		"not the named mapped cell":  {yaml: satellite, circles: middle, cells: "0x100", refused: true},
		"not the mapped area":        {yaml: satellite, circles: middle, tais: "1", refused: true},
		"a beam is no cell for NGAP": {yaml: satellite, cells: "0x10@1", note: "no connected gNB has cell 0x10"},

		"no cell is known":         {yaml: "gateway: {}", circles: abroad},
		"a cell without position":  {yaml: halfPlaced, circles: abroad},
		"which is not in the area": {yaml: halfPlaced, circles: abroad, tais: "1", refused: true},

		"an undescribed gNB":       {yaml: ground, nodes: both, circles: abroad},
		"and its cell":             {yaml: ground, nodes: both, circles: abroad, cells: "0x20@3"},
		"which is not asked":       {yaml: ground, nodes: both, circles: abroad, tais: "1", refused: true},
		"two gNBs with one id":     {yaml: ground, nodes: []namf.Node{own, own}, circles: abroad},
		"another gNB with that id": {yaml: ground, nodes: []namf.Node{renamed}, circles: abroad},
		"an ng-eNB":                {yaml: ground, nodes: []namf.Node{own, ngENB}, circles: abroad, refused: true},

		"a described gNB":    {yaml: ground + secondOnGround, nodes: both, circles: north},
		"which is away":      {yaml: ground + secondOnGround, circles: north, refused: true},
		"which misses too":   {yaml: secondOnGround, nodes: []namf.Node{second}, circles: abroad, refused: true},
		"beside a third":     {yaml: secondOnGround, nodes: []namf.Node{second, gnb(3, 3)}, circles: abroad},
		"its unlisted cell":  {yaml: secondOnGround, nodes: []namf.Node{second}, circles: abroad, cells: "0x21@3"},
		"its mapped cell":    {yaml: secondInOrbit, nodes: []namf.Node{second}, circles: north},
		"beyond that":        {yaml: secondInOrbit, nodes: []namf.Node{second}, circles: abroad, refused: true},
		"its unlisted TAC":   {yaml: secondInOrbit, nodes: []namf.Node{gnb(2, 3, 4)}, circles: abroad, tais: "4"},
		"among all its TACs": {yaml: secondInOrbit, nodes: []namf.Node{gnb(2, 3, 4)}, circles: abroad},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			network := networkOf(t, test.yaml)
			request, err := network.NewRequest(rrc.TMGI{Service: 1}, alert.Places{
				Circles: strings.Fields(test.circles),
				TAIs:    strings.Fields(test.tais),
				Cells:   strings.Fields(test.cells),
			})
			if err != nil {
				t.Fatal(err)
			}
			if test.nodes == nil {
				test.nodes = []namf.Node{own}
			}

			notes, err := network.CheckReach(request.Broadcast, test.nodes)
			if errors.Is(err, mbs.ErrOutOfReach) != test.refused {
				t.Errorf("got %v, want refused to be %t", err, test.refused)
			}
			isAsWanted := len(notes) == 1 && strings.HasPrefix(notes[0], test.note)
			if (test.note == "" && len(notes) > 0) || (test.note != "" && !isAsWanted) {
				t.Errorf("the notes are %q, want %q", notes, test.note)
			}
		})
	}
}

func TestARequestHasTheNotesOnItsShapes(t *testing.T) {
	network := networkOf(t, "gateway: {}")
	places := alert.Places{Polygons: []string{"48.1,11.5 48.2,11.6 48.2,11.5 48.1,11.6"}}
	request, err := network.NewRequest(rrc.TMGI{}, places)
	if err != nil || !strings.Contains(strings.Join(request.Notes, "\n"), "polygon 1: the ring crosses itself") {
		t.Errorf("got %q, %v", request.Notes, err)
	}
}
