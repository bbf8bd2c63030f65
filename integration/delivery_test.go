package integration

import (
	"fmt"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

func newAir(t testing.TB, config plugin.Config) *air.Air {
	t.Helper()
	node, err := plugin.New(config)
	check(t, err)
	return &air.Air{Node: node}
}

// sentOnce returns a concurrent warning of so many octets that is broadcast one time.
func sentOnce(id cbs.MessageIdentifier, serial cbs.SerialNumber, octets int) pws.WriteReplace {
	return pws.WriteReplace{
		Key:          cbs.Key{ID: id, Serial: serial},
		Broadcasts:   1,
		Concurrent:   true,
		CodingScheme: rrc.Some(cbs.SchemeOctets),
		Contents:     make([]byte, octets),
	}
}

// campEveryIdentity adds a phone for each UE_ID, and so for every paging occasion
// (TS 38.304 §7.1), and gives them a second to read SIB1.
func campEveryIdentity(a *air.Air) {
	for id := range uint64(1024) {
		a.Add(fmt.Sprint("UE_ID ", id), ue.Config{ID: id})
	}
	a.Run(time.Second)
}

func wantEveryPhoneToShow(t *testing.T, a *air.Air, alerts int) {
	t.Helper()
	for _, phone := range a.Phones {
		if len(phone.Shown) != alerts {
			t.Fatalf("%s shows %d alerts, want %d: %s", phone.Name, len(phone.Shown), alerts, phone.Status())
		}
	}
}

func TestAWarningSentOnceReachesEveryIdentity(t *testing.T) {
	tests := []struct {
		name    string
		spacing rrc.SubcarrierSpacing
		paging  rrc.PCCHConfig
	}{
		{name: "15 kHz, default paging", spacing: 15},
		{
			name:    "30 kHz, shortest cycle",
			spacing: 30,
			paging:  rrc.PCCHConfig{DefaultPagingCycle: 32, FrameSpacing: 1, Ns: 4},
		},
		{
			name:    "60 kHz, longest cycle",
			spacing: 60,
			paging:  rrc.PCCHConfig{DefaultPagingCycle: 256, FrameSpacing: 4, FrameOffset: 3, Ns: 2},
		},
		{
			name:    "120 kHz, first occasions given",
			spacing: 120,
			paging: rrc.PCCHConfig{
				DefaultPagingCycle: 64,
				FrameSpacing:       2,
				FrameOffset:        1,
				Ns:                 2,
				FirstOccasions:     []int{63, 700},
			},
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			config := plugin.DefaultConfig()
			config.SubcarrierSpacing = test.spacing
			config.Cells[0].Paging = test.paging
			a := newAir(t, config)
			campEveryIdentity(a)
			a.Run(8700 * time.Millisecond) // The SFN then wraps during the broadcast, at 10.24 s.

			a.Node.WriteReplace(a.Now, sentOnce(cbs.National, 1, 1246))
			a.Node.WriteReplace(a.Now, sentOnce(cbs.National, 2, 84))
			a.Node.WriteReplace(a.Now, sentOnce(cbs.Earthquake, 3, 500))
			a.Run(5 * time.Second)

			wantEveryPhoneToShow(t, a, 3)
		})
	}
}

func TestAPrimaryIsShownWithinFourSeconds(t *testing.T) {
	a := newAir(t, plugin.DefaultConfig())
	campEveryIdentity(a)
	// Each request then just misses a SIB1, and comes at another point of the paging cycle.
	a.Run(121 * time.Millisecond)

	var slowest time.Duration
	for i := range 8 {
		requested := a.Now
		key := cbs.Key{ID: cbs.Earthquake, Serial: cbs.SerialNumber(i)}
		a.Node.WriteReplace(requested, pws.WriteReplace{Key: key, WarningType: rrc.Some(cbs.Popup)})
		a.Run(4 * time.Second)

		wantEveryPhoneToShow(t, a, i+1)
		for _, phone := range a.Phones {
			slowest = max(slowest, a.Elapsed(phone.Shown[i].Slot-requested))
		}
	}
	t.Logf("the slowest UE took %v", slowest)
}
