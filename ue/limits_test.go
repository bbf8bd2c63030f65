package ue_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

func TestAFullStoreSaysWhatItForgets(t *testing.T) {
	for kind, limit := range map[string]int{"received": ue.MaxRemembered, "held": ue.MaxRemembered, "partial": ue.MaxPartials} {
		s, phone := camp(t, ue.Config{Position: &outside})
		var forgotten []string
		s.OnAir, s.OnEvent = nil, func(_ *air.Phone, e ue.Event) {
			if e.Kind == ue.Forgot {
				forgotten = append(forgotten, e.String())
			}
		}
		phone.Misses = func(tx plugin.Transmission) bool {
			if tx.Channel != rrc.ChannelSI || kind != "partial" {
				return false
			}
			sib, _ := s.FirstSIB(tx).(*rrc.SIB8)
			return sib.Last
		}
		for serial := range cbs.SerialNumber(limit + 1) {
			request := airtest.Once(cbs.National, serial, 5)
			s.Send(map[bool]pws.WriteReplace{false: request, true: fenced(t, request)}[kind == "held"])
			s.Run(2 * time.Second)
		}
		if want := fmt.Sprintf("forgets 4370/0x0000, as it keeps at most %d %s warnings", limit, kind); !slices.Equal(forgotten, []string{want}) {
			t.Errorf("%q, want %q", forgotten, want)
		}
	}
}
