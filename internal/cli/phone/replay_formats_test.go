package phone_test

import (
	"slices"
	"testing"

	"github.com/nrcast/nrcast/internal/cli/phone"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/captures"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

func TestEveryModelShowsTheAlertOfEveryFormat(t *testing.T) {
	for _, name := range captures.Healthy {
		for _, model := range ue.Models() {
			t.Run(name+"/"+model.String(), func(t *testing.T) {
				replay(t, captures.File(name), phone.Options{UE: ue.Config{Model: model}}).wantShown(t, "Test ")
			})
		}
	}
}

func TestAnENBsCaptureIsHeardStrictly(t *testing.T) {
	scene := afterQuiet(airtest.New(t, airtest.LTE), warning(t, 0x4020, longText))
	macLTE := func(air []plugin.Transmission) []byte {
		return captures.Write(captures.LinkTypeMACLTE, captures.MACLTE(air)...)
	}
	replay(t, macLTE(scene.Sent), phone.Options{}).wantShown(t, "Flood")

	late := changed(scene, rrc.ChannelLTESI, func(tx *plugin.Transmission) {
		if tx.Slot > 9000 {
			tx.Slot += 37
		}
	})
	replay(t, macLTE(late), phone.Options{Expect: "Flood"}).wantError(t, "in the SI windows")
}

func TestThePhoneGoesFromCellToCellWithALog(t *testing.T) {
	lte := airtest.New(t, airtest.LTE, airtest.Cells(2))
	inSecondCell := warning(t, 0x4010, "Leave")
	inSecondCell.Area = pws.CellList{lte.Node.Identity().Cells[1].CGI}
	afterQuiet(lte, inSecondCell)
	nr := afterQuiet(airtest.New(t, spacing(30)), warning(t, 0x4020, longText))

	// The log's time is in NR's slots. It has NR, then both LTE cells at once, and then NR again.
	var air []plugin.Transmission
	for _, tx := range lte.Sent {
		tx.Slot = 2000 + 2*tx.Slot
		air = append(air, tx)
	}
	for _, tx := range nr.Sent {
		if tx.Slot >= 2000 {
			tx.Slot += 32_000
		}
		air = append(air, tx)
	}
	slices.SortStableFunc(air, func(a, b plugin.Transmission) int { return int(a.Slot - b.Slot) })
	log := captures.GSMTAP(30, air)

	replay(t, log, phone.Options{}).wantShown(t, "Leave", "Flood")
	replay(t, log, phone.Options{Cell: rrc.Some[rrc.CellIdentity](1)}).wantShown(t, "Leave")
	replay(t, log, phone.Options{Cell: rrc.Some[rrc.CellIdentity](0)}).wantShown(t)
}

func TestALogWhoseOnlySIB1IsFromBeforeTheAlertIsHeard(t *testing.T) {
	scene := afterQuiet(airtest.New(t, airtest.LTE), warning(t, 0x4020, longText))
	air := changed(scene, rrc.ChannelLTESIB1, func(tx *plugin.Transmission) {
		if tx.Slot > 10 {
			tx.Payload = nil
		}
	})
	replay(t, captures.GSMTAP(15, air), phone.Options{}).wantShown(t, "Flood")
	replay(t, captures.Write(captures.LinkTypeMACLTE, captures.MACLTE(air)...), phone.Options{}).wantShown(t, "Flood")
}
