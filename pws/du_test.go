package pws_test

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

func onceInSIB8() pws.WriteReplace {
	return pws.WriteReplace{
		Key: cbs.Key{ID: 4371}, Broadcasts: 1, CodingScheme: rrc.Some(cbs.CodingScheme(1)), Contents: make([]byte, 500),
	}
}

func TestOnlyTheCellOfADUHasBareSIBs(t *testing.T) {
	n := newNode(t)
	ofDU, err := n.Add(pws.CellConfig{CGI: cgi(4), DU: rrc.Some(pws.DU{})})
	if err != nil {
		t.Fatal(err)
	}
	request := onceInSIB8()
	n.WriteReplace(0, request)

	bare, bareErr := pws.Format{}.BareSIBs(&request, nil)
	whole, wholeErr := pws.Format{}.SIMessages(&request, nil)
	if bareErr != nil || wholeErr != nil {
		t.Fatal(bareErr, wholeErr)
	}
	for cell, want := range map[*pws.Cell][][]byte{ofDU: bare.SIB8, n.first: whole.SIB8} {
		if diff := cmp.Diff(want, slices.Collect(cell.Notifications())[0].Messages); diff != "" {
			t.Errorf("%s: %s", cell.Config().CGI, diff)
		}
	}
}

func TestARemovedCellIsInNoArea(t *testing.T) {
	n := newNode(t)
	n.WriteReplace(0, onceInSIB8())
	n.Remove(1, cgi(1))
	if last := n.events[len(n.events)-1]; last.Kind != pws.Lost || last.Cell != cgi(1) {
		t.Errorf("the last event is %v in %s", last, last.Cell)
	}

	areas := []pws.Area{pws.CellList{cgi(1), cgi(2)}, pws.TAIList{{PLMN: plmn, TAC: 1}}, pws.EmergencyAreaList{7, 7}}
	for _, area := range areas {
		if got := n.In(area); !slices.Equal(got, []rrc.CGI{cgi(2)}) {
			t.Errorf("%v has %v", area, got)
		}
	}
	if got := n.In(nil); !slices.Equal(got, []rrc.CGI{cgi(2), cgi(3)}) {
		t.Errorf("the node has %v", got)
	}
}
