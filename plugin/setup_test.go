package plugin_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

func TestASetupGivesEachTrackingAreaACell(t *testing.T) {
	shown := func(id rrc.CellIdentity, tac rrc.TAC) []plugin.CellIdentity {
		return []plugin.CellIdentity{{CGI: rrc.CGI{Cell: id}, TAC: tac}}
	}
	manyTACs := make([]rrc.TAC, 20)
	for i := range manyTACs {
		manyTACs[i] = rrc.TAC(i + 1)
	}
	tests := []struct {
		name      string
		setup     plugin.Setup
		known     []plugin.CellIdentity
		wantCount int
		wantEnd   string
	}{
		{"24 bits", plugin.Setup{ID: 8, IDBits: 24, TACs: []rrc.TAC{1}}, nil, 1, "0x8000 in 1"},
		{"an ng-eNB", plugin.Setup{RAT: rrc.EUTRA, ID: 8, IDBits: 20, TACs: []rrc.TAC{1}}, nil, 1, "0x800 in 1"},
		{"two areas", plugin.Setup{ID: 1, IDBits: 32, TACs: []rrc.TAC{7, 9}}, nil, 2, "0x10 in 7, 0x11 in 9"},
		{"a known cell", plugin.Setup{ID: 1, IDBits: 32, TACs: []rrc.TAC{7}}, shown(0x99, 7), 1, "0x99 in 7"},
		{
			"the first identity in the second area",
			plugin.Setup{ID: 1, IDBits: 32, TACs: []rrc.TAC{7, 9}}, shown(0x10, 9), 2, "0x10 in 9, 0x11 in 7",
		},
		{"more areas than identities", plugin.Setup{ID: 1, IDBits: 32, TACs: manyTACs}, nil, 16, "0x1f in 16"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			test.setup.PLMN = rrc.PLMN{MCC: "001", MNC: "01"}
			test.setup.PagingCycle = 64
			node, err := plugin.New(test.setup.Config(test.known...))
			if err != nil {
				t.Fatal(err)
			}

			var cells []string
			for _, cell := range node.Identity().Cells {
				cells = append(cells, fmt.Sprintf("%s in %d", cell.CGI.Cell, cell.TAC))
			}
			if got := strings.Join(cells, ", "); len(cells) != test.wantCount || !strings.HasSuffix(got, test.wantEnd) {
				t.Errorf("the cells are %s", got)
			}
			if identity := node.Identity(); identity.PagingCycle != 64 || identity.PLMN != test.setup.PLMN {
				t.Errorf("the node is %+v", identity)
			}
		})
	}
}
