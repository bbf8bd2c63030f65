package cbc_test

import (
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
)

func TestABlockedUpdateLeavesTheWarningOnTheAir(t *testing.T) {
	endings := map[string]struct {
		request     func() alert.Request
		states, air string
	}{
		"a Cancel":  {func() alert.Request { return cancelOf("3") }, "cancelled", ""},
		"an Update": {func() alert.Request { return updateOf("3", "4", "") }, "replaced live", "2"},
		"a blocked all-clear": {
			func() alert.Request { return updateOf("3", "4", blocked+allClear) }, "cancelled", "",
		},
		"a blocked Update that has expired": {
			func() alert.Request { return updateOf("3", "4", blocked+between(-time.Hour, -time.Minute)) },
			"cancelled", "",
		},
	}
	for name, ending := range endings {
		t.Run(name, func(t *testing.T) {
			inField(t, func(f *field) {
				node := f.amf.add(1, 1)
				f.sendConfirmed(alertOf("1", ""))
				f.wantText(f.sendConfirmed(replacing(updateOf("1", "2", blocked))), "Alert 1 stays live, and ends at")
				f.wantText(f.sendConfirmed(updateOf("2", "3", allClear, blocked)), "BLOCKCHANNEL")
				f.crash()
				f.wantAir(node, "1")
				if node.starts != 1 {
					f.t.Errorf("phones were paged %d times, want once", node.starts)
				}

				f.sendConfirmed(ending.request())
				f.wantStates(ending.states)
				f.wantAir(node, ending.air)
			})
		})
	}
}

func TestAnUpdateThatIsNotForWirelessLeavesTheWarningOnTheAir(t *testing.T) {
	const notForWireless = `<parameter>
		<valueName>layer:SOREM:2.0:WirelessImmediate</valueName><value>No</value></parameter>`
	inField(t, func(f *field) {
		node := f.amf.add(1, 1)
		f.sendConfirmed(alertOf("1", ""))
		f.wantText(f.sendConfirmed(updateOf("1", "2", notForWireless)), "Alert 1 stays live")
		f.wantAir(node, "1")
		f.sendConfirmed(updateOf("2", "3", notForWireless+allClear))
		f.wantAir(node, "")
	})
}

func TestABlockedUpdateOutOfOrder(t *testing.T) {
	inField(t, func(f *field) {
		node := f.amf.add(1, 1)
		f.wantRefusal(updateOf("1", "2", blocked), "BLOCKCHANNEL")
		f.sendConfirmed(alertOf("1", ""))

		// The Update of the blocked one comes first, and cannot know of alert 1.
		f.sendConfirmed(updateOf("2", "3", ""))
		f.sendConfirmed(updateOf("1", "2", blocked))
		f.wantAir(node, "2")
	})
}

func TestABlockedUpdateNeedsTheStore(t *testing.T) {
	inField(t, func(f *field) {
		f.amf.add(1, 1)
		f.sendConfirmed(alertOf("1", ""))
		f.isDiskFull.Store(true)
		f.wantRefusal(updateOf("1", "2", blocked), "the store cannot be written")
	})
}

func TestAReplayIsANewAlertEachTime(t *testing.T) {
	inField(t, func(f *field) {
		node := f.amf.add(1, 1)
		first := alertOf("1", between(time.Hour, 3*time.Hour))
		update := updateOf("1", "2", "")
		cancel := cancelOf("2")
		f.pass(24 * time.Hour)
		f.wantRefusal(first, "--replay sends it as a new alert, and --dry-run --at")

		for _, want := range [][]string{{"1", "2"}, {"3", "4"}} {
			w := f.sendConfirmed(replayed(first)).Alert.Warnings[0]
			if left := time.Until(w.Expires); left != 2*time.Hour {
				f.t.Errorf("the replay lasts %v, want the 2h of the document", left)
			}
			f.wantAir(node, want[0])
			if ended := f.sendConfirmed(replayed(update)).Ended; len(ended) != 1 {
				f.t.Errorf("the Update reports %d alerts as ended, want 1", len(ended))
			}
			f.wantAir(node, want[1])
			f.sendConfirmed(replayed(cancel))
			f.wantAir(node, "")
		}

		f.sendConfirmed(replayed(first))
		f.sendConfirmed(replayed(first))
		f.wantAir(node, "5 6")
		f.sendConfirmed(cancelOf("1"))
		f.wantAir(node, "")
	})
}

func TestAReplayLeavesRealAlertsAlone(t *testing.T) {
	inField(t, func(f *field) {
		node := f.amf.add(1, 1)
		f.sendConfirmed(alertOf("1", ""))
		f.wantRefusal(replayed(cancelOf("1")), "ends only replayed alerts")
		f.sendConfirmed(replayed(updateOf("1", "2", "")))
		f.wantAir(node, "1 2")

		// It makes no real message a duplicate, or one that is superseded.
		f.sendConfirmed(replayed(updateOf("3", "4", "")))
		f.sendConfirmed(alertOf("3", ""))
		f.sendConfirmed(updateOf("3", "4", ""))
		f.wantStates("live live live replaced live")
	})
}

func TestAnAlertThatHasEndedPromisesNoBroadcasts(t *testing.T) {
	inField(t, func(f *field) {
		f.amf.add(1, 1)
		f.config.Network.Recheck = time.Minute
		f.crash()
		f.wantText(f.sendConfirmed(alertOf("1", circle)), "every 10 s until")
		f.sendConfirmed(timed(textAlert("severe", "Brief"), time.Second, time.Minute))
		f.cancel(1)
		f.pass(time.Hour)

		for _, id := range []uint64{1, 2} {
			shown := f.get(id).String()
			promises := strings.Contains(shown, "every") || strings.Contains(shown, "until")
			if promises || !strings.Contains(shown, "ended at") {
				f.t.Errorf("want only its end in:\n%s", shown)
			}
		}
	})
}
