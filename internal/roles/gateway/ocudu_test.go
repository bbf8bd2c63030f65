package gateway_test

import (
	"strings"
	"testing"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/ocudu"
	"github.com/nrcast/nrcast/internal/roles/gateway"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// joinOCUDU connects a node with OCUDU's default name, which serves TACs 1 and 2.
func (l *lab) joinOCUDU() peer {
	setup := free5gc.SetupRequest(newGNB(9, 1).Identity())
	setup.Name = "ocucp01"
	second := setup.TrackingAreas[0]
	second.TAC = 2
	setup.TrackingAreas = append(setup.TrackingAreas, second)
	p, _, err := l.setUp(setup)
	check(l.t, err)
	return p
}

func TestWhichNodesAreTakenForOCUDU(t *testing.T) {
	for name, test := range map[string]struct {
		change               func(*lab, *gateway.Config)
		isListed, recognised bool
	}{
		"by default": {func(*lab, *gateway.Config) {}, true, true},
		"by its id":  {func(_ *lab, c *gateway.Config) { c.OCUDUNodes = []string{"9"} }, true, true},
		"none":       {func(_ *lab, c *gateway.Config) { c.OCUDUNodes = nil }, true, false},
		"excluded":   {func(_ *lab, c *gateway.Config) { c.Exclude = []string{"ocucp*"} }, false, false},
	} {
		t.Run(name, func(t *testing.T) {
			inLab(t, func(t *testing.T, l *lab) {
				l.joinOCUDU()
				nodes := l.roster("").Nodes
				if (len(nodes) == 1) != test.isListed || (test.isListed && nodes[0].OCUDU.Present != test.recognised) {
					t.Errorf("the roster has %+v", nodes)
				}
			}, test.change)
		})
	}
}

func TestAStandardClientIsHeldToWhatOCUDUCanTake(t *testing.T) {
	changed := func(change func(*pws.WriteReplace)) []byte { return start(cbs.National, 1, 0, change) }
	in := func(area pws.Area) []byte { return changed(func(r *pws.WriteReplace) { r.Area = area }) }
	sized := func(octets int) []byte {
		return changed(func(r *pws.WriteReplace) { r.Contents = make([]byte, octets) })
	}
	fenced := changed(func(r *pws.WriteReplace) { r.Coordinates = []byte{1} })
	for name, test := range map[string]struct {
		pdu       []byte
		isAllowed bool
		refusal   namf.Reason
	}{
		"a count":              {pdu: national(1)},
		"all of its areas":     {pdu: in(pws.TAIList{homeTAI(2), homeTAI(1)})},
		"NR cells":             {pdu: in(pws.CellList{{PLMN: home, Cell: 0x90}})},
		"a long text":          {pdu: sized(8000)},
		"an allowed fence":     {pdu: fenced, isAllowed: true},
		"a fence":              {pdu: fenced, refusal: heldBack(ocudu.DropsCoordinates)},
		"one of its areas":     {pdu: in(pws.TAIList{homeTAI(1)}), refusal: heldBack(ocudu.WidensAreaList)},
		"emergency areas":      {pdu: in(make(pws.EmergencyAreaList, 1)), refusal: heldBack(ocudu.WidensAreaList)},
		"another area":         {pdu: in(pws.TAIList{homeTAI(3)}), isAllowed: true, refusal: namf.OutsideArea},
		"LTE cells":            {pdu: in(pws.CellList{{RAT: rrc.EUTRA, PLMN: home}}), refusal: namf.OutsideArea},
		"over 9,100 octets":    {pdu: sized(9100), refusal: namf.TooLarge},
		"too large on F1 only": {pdu: sized(8900), refusal: namf.TooLarge},
		"a trigger":            {pdu: start(cbs.GeoFencingTrigger, 1, 1), refusal: namf.TakesNoTrigger},
	} {
		t.Run(name, func(t *testing.T) {
			inLab(t, func(t *testing.T, l *lab) {
				node := l.joinOCUDU()
				client := l.subscribe("standard", false)
				client.send(stop(cbs.National, 1))
				sent := test.pdu
				_, err := client.try(sent)
				if test.refusal == "" {
					check(t, err)
				} else {
					if err == nil || !strings.Contains(err.Error(), string(test.refusal)) {
						t.Errorf("the transfer gives %v, want %q", err, test.refusal)
					}
					sent = national(2)
					client.send(sent)
				}

				// Neither the cancel nor a refused request comes before this one.
				want := must(free5gc.Parse(sent)).(*free5gc.WriteReplaceWarningRequest)
				want.Broadcasts = 1
				node.expect(want)
			}, func(_ *lab, c *gateway.Config) { c.OCUDU.AllowWider = test.isAllowed })
		})
	}
}

func heldBack(widening ocudu.Widening) namf.Reason { return namf.Reason(widening.HeldBack()) }
