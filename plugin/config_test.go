package plugin_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

func TestBadConfigurationsNameTheCause(t *testing.T) {
	idTooWide := func(c *plugin.Config) {
		c.ID = 1 << 22
		c.IDBits = 22
	}

	// Each case is named by what its error has to say.
	tests := map[string]func(*plugin.Config){
		"1 to 16384 cells":           func(c *plugin.Config) { c.Cells = nil },
		"PLMN 208/9":                 func(c *plugin.Config) { c.PLMN.MNC = "9" },
		"does not fit 22 bits":       idTooWide,
		"pwsValidityTime is min2":    func(c *plugin.Config) { c.PWSValidityTime = 2 },
		"subcarrierSpacing is 20":    func(c *plugin.Config) { c.SubcarrierSpacing = 20 },
		"si-WindowLength is 7":       func(c *plugin.Config) { c.Cells[0].WindowLength = 7 },
		"8 to 2976 bits, not 4000":   func(c *plugin.Config) { c.Cells[0].MaxSIBits = 4000 },
		"8 to 2976 bits, not 7":      func(c *plugin.Config) { c.Cells[0].MaxSIBits = 7 },
		"two cells":                  func(c *plugin.Config) { c.Cells = append(c.Cells, c.Cells[0]) },
		"SIB1: message is truncated": func(c *plugin.Config) { c.Cells[0].SIB1 = []byte{0x40} },

		"cell 0x10: value out of range: trackingAreaCode": func(c *plugin.Config) { c.Cells[0].TAC = 1 << 24 },
	}
	for want, change := range tests {
		t.Run(want, func(t *testing.T) {
			config := plugin.DefaultConfig()
			change(&config)
			if _, err := plugin.New(config); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v", err)
			}
		})
	}

	if err := airtest.New(t).Node.RequestSIB(0, 0x99, 2); !errors.Is(err, plugin.ErrUnknownCell) {
		t.Errorf("got %v", err)
	}
}

func TestOnlyTheDraftAdvisesOnTheModificationPeriod(t *testing.T) {
	tests := map[string]struct {
		profile           rrc.Profile
		coeff, wantAdvice int
	}{
		"extended at 5.12 s": {profile: rrc.Extended, coeff: 2, wantAdvice: 0},
		"draft at 20.48 s":   {profile: rrc.Draft, coeff: 8, wantAdvice: 1},
		"draft at 40.96 s":   {profile: rrc.Draft, coeff: 16, wantAdvice: 0},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			s := airtest.New(t, func(c *plugin.Config) {
				c.Profile = test.profile
				c.Cells[0].ModificationPeriodCoeff = test.coeff
				c.Cells[0].Paging.DefaultPagingCycle = 256
			})
			if got := s.Node.Advice(); len(got) != test.wantAdvice {
				t.Errorf("got %q", got)
			}
		})
	}
}
