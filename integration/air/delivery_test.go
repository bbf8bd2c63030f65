package air_test

import (
	"fmt"
	"slices"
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
// (TS 38.304 §7.1), and gives them a second to read SIB1. In the default cell, each
// occasion gets a strict phone with each SIB1 delay from 0 to 40 ms.
func campEveryIdentity(a *air.Air, kind phoneKind, profile rrc.Profile) {
	for id := range uint64(1024) {
		delay := min(time.Duration(id/defaultOccasions)*time.Millisecond, longestSIB1Delay)
		a.Add(fmt.Sprint("UE_ID ", id), kind.config(id, profile, delay))
	}
	a.Run(time.Second)
}

// defaultOccasions is how many paging occasions the default cell has in a modification period.
const defaultOccasions = 16

func wantEveryPhoneToShow(t *testing.T, a *air.Air, alerts int) {
	t.Helper()
	for _, phone := range a.Phones {
		if len(phone.Shown) != alerts {
			t.Fatalf("%s shows %d alerts, want %d: %s", phone.Name, len(phone.Shown), alerts, phone.Status())
		}
	}
}

var cellTimings = []struct {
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

// Each kind of phone meets each profile, and the timings take turns. A connected strict phone
// is the hardest to page, so it meets every timing in every profile.
func TestAWarningSentOnceReachesEveryIdentity(t *testing.T) {
	for i, kind := range phoneKinds {
		for j, profile := range allProfiles {
			for k, timing := range cellTimings {
				if k != (i+j)%len(cellTimings) && kind != (phoneKind{model: ue.Strict, connected: true}) {
					continue
				}
				t.Run(fmt.Sprint(kind, "/", profile, "/", timing.name), func(t *testing.T) {
					t.Parallel()
					config := plugin.DefaultConfig()
					config.Profile = profile
					config.SubcarrierSpacing = timing.spacing
					config.Cells[0].Paging = timing.paging
					a := newAir(t, config)
					campEveryIdentity(a, kind, profile)
					a.Run(8700 * time.Millisecond) // The SFN then wraps during the broadcast, at 10.24 s.

					a.Node.WriteReplace(a.Now, sentOnce(cbs.National, 1, fifteenPages))
					a.Node.WriteReplace(a.Now, sentOnce(cbs.National, 2, onePage))
					a.Node.WriteReplace(a.Now, sentOnce(cbs.Earthquake, 3, 500))
					a.Run(longestPagingPeriod(profile) + 2440*time.Millisecond)

					wantEveryPhoneToShow(t, a, 3)
				})
			}
		}
	}
}

// longestPagingPeriod is the longest that a phone may go without looking for warnings, in any
// of cellTimings: a default paging cycle, or in the draft a modification period of two.
func longestPagingPeriod(profile rrc.Profile) time.Duration {
	const longestCycle = 2560 * time.Millisecond
	if profile == rrc.Draft {
		return 2 * longestCycle
	}
	return longestCycle
}

// The sizes of CB Data. One page makes one segment, and so can overtake its primary notification.
const (
	onePage      = 84
	fifteenPages = 1246
)

// earthquake returns a primary notification with a text of so many octets.
func earthquake(serial cbs.SerialNumber, octets int) pws.WriteReplace {
	request := sentOnce(cbs.Earthquake, serial, octets)
	request.WarningType = rrc.Some(cbs.Popup)
	return request
}

// timeETWS wants every phone to show a primary notification and then its text within
// 4 s. It returns how long the slowest phones took.
func timeETWS(t *testing.T, a *air.Air, request pws.WriteReplace) (primary, text time.Duration) {
	t.Helper()
	for _, phone := range a.Phones {
		phone.Shown = nil
	}
	requested := a.Now
	a.Node.WriteReplace(requested, request)
	a.Run(4 * time.Second)

	wantEveryPhoneToShow(t, a, 2)
	for _, phone := range a.Phones {
		if !phone.Shown[0].Alert.Primary {
			t.Fatalf("%s shows the text first", phone.Name)
		}
		primary = max(primary, a.Elapsed(phone.Shown[0].Slot-requested))
		text = max(text, a.Elapsed(phone.Shown[1].Slot-requested))
	}
	return primary, text
}

func TestEveryIdentityShowsAPrimaryAndThenItsText(t *testing.T) {
	for i, kind := range phoneKinds {
		for _, profile := range allProfiles {
			t.Run(fmt.Sprint(kind, "/", profile), func(t *testing.T) {
				t.Parallel()
				config := plugin.DefaultConfig()
				config.Profile = profile
				a := newAir(t, config)
				campEveryIdentity(a, kind, profile)
				a.Run(time.Duration(121+480*i) * time.Millisecond) // The request then just misses a SIB1.

				primary, text := timeETWS(t, a, earthquake(1, onePage))
				t.Logf("the slowest UE took %v, and %v for the text", primary, text)

				looksRarely := profile == rrc.Draft && kind == phoneKind{model: ue.Strict, connected: true}
				if primary > 1600*time.Millisecond && !looksRarely {
					t.Errorf("the primary notification takes %v", primary)
				}
			})
		}
	}
}

func TestAPrimaryIsShownWithinFourSeconds(t *testing.T) {
	config := plugin.DefaultConfig()
	a := newAir(t, config)
	for _, kind := range phoneKinds {
		for id := range uint64(defaultOccasions) {
			a.Add(fmt.Sprint(kind, " UE_ID ", id), kind.config(id, config.Profile, 20*time.Millisecond))
		}
	}
	a.Run(1121 * time.Millisecond)

	// Each request just misses a SIB1, and comes at another point of the modification period.
	// It replaces a warning whose primary notification still stands.
	var slowestPrimary, slowestText time.Duration
	for i, octets := range slices.Repeat([]int{onePage, onePage, fifteenPages}, defaultOccasions/2) {
		primary, text := timeETWS(t, a, earthquake(cbs.SerialNumber(i), octets))
		slowestPrimary = max(slowestPrimary, primary)
		slowestText = max(slowestText, text)
	}

	t.Logf("the slowest UE took %v, and %v for the text", slowestPrimary, slowestText)
	if slowestPrimary > 1600*time.Millisecond {
		t.Errorf("the primary notification takes %v", slowestPrimary)
	}
}
