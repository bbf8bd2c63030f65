package free5gc

import (
	"testing"

	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/rrc"
)

func TestServingCellReadsWhatSimulatorsSend(t *testing.T) {
	home := rrc.PLMN{MCC: "208", MNC: "93"}
	for want, pdu := range map[rrc.CellIdentity][]byte{
		0x8000:   vectors.PacketRusherArrival,
		0x314001: vectors.FreeRanUEArrival,
	} {
		cell, isNamed := ServingCell(pdu)
		if !isNamed || cell.CGI != (rrc.CGI{PLMN: home, Cell: want}) || cell.TAC != 1 {
			t.Errorf("got %+v and %t, want cell %s", cell, isNamed, want)
		}
		for length := range pdu {
			if cell, isNamed := ServingCell(pdu[:length]); isNamed {
				t.Errorf("the first %d octets give %+v", length, cell)
			}
		}
	}
	if cell, isNamed := ServingCell(vectors.PacketRusherSetup); isNamed {
		t.Errorf("NG Setup gives %+v", cell)
	}
}

func FuzzServingCell(f *testing.F) {
	f.Add(vectors.PacketRusherArrival)
	f.Fuzz(func(t *testing.T, pdu []byte) {
		if cell, isNamed := ServingCell(pdu); isNamed && cell.CGI.Cell>>cell.CGI.RAT.CellIdentityBits() != 0 {
			t.Errorf("%+v is too wide", cell)
		}
	})
}
