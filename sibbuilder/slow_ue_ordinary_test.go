package sibbuilder_test

import (
	"testing"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

func TestTheMCCHNamesAnAreaOnlyAfterASlowUECouldReadIt(t *testing.T) {
	// With windows of 5 slots, the first of SIB27 opens 25 ms after SIB1. The MCCH can change every 40 ms.
	s := airtest.New(t, func(c *plugin.Config) {
		c.Cells[0].WindowLength = 5
		c.Cells[0].MBS.MCCH.ModificationPeriod = 4
	})
	s.Run(time.Millisecond)
	s.SetSession(mbsarea.Session{TMGI: rrc.TMGI{Service: 1}, Areas: []geo.Shape{airtest.Area(0)}})
	s.Run(10 * time.Second)

	const usableFrom = 5120 + 40 // the SIB1 after one whole modification period, and the UE's delay
	read := false
	for _, tx := range s.Sent {
		if tx.Channel == rrc.ChannelSI && tx.Slot >= usableFrom && s.FirstSIB(tx).Type() == rrc.TypeSIB27 {
			read = true
		}
		if tx.Channel != rrc.ChannelMCCH {
			continue
		}
		mcch, err := rrc.ParseMCCH(tx.Payload, s.Config.Profile)
		mustSucceed(t, err)
		if len(mcch.Sessions) > 0 {
			if !read {
				t.Errorf("the MCCH names the area in slot %d", tx.Slot)
			}
			return
		}
	}
	t.Error("the MCCH never lists the session")
}

func TestARequestedSIBOutlastsASlowUE(t *testing.T) {
	s := airtest.New(t, withSIBs(onDemand(sib9(1))))
	// The next SIB1 is in slot 2,240, with the last window of the modification period.
	s.Run(2200 * time.Millisecond)
	mustSucceed(t, s.Node.RequestSIB(s.Now, defaultCell, 9))

	sent := s.During(5*time.Second, rrc.ChannelSI)
	if last := sent[len(sent)-1].Slot; last != 5120-320 {
		t.Errorf("the last window is in slot %d", last)
	}
}
