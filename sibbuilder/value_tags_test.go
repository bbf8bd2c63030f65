package sibbuilder_test

import (
	"encoding/json"
	"slices"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

func TestTagsAndValidityTimeByProfile(t *testing.T) {
	for profile, tagged := range map[rrc.Profile]bool{rrc.Standard: false, rrc.Extended: true, rrc.Draft: true} {
		t.Run(profile.String(), func(t *testing.T) {
			s := airtest.New(t, func(c *plugin.Config) { c.Profile = profile })
			sendAllThree(s)

			scheduling := s.NextSIB1().Scheduling
			if (scheduling.PWSValidityTime == 10) != tagged {
				t.Errorf("pwsValidityTime is %d", scheduling.PWSValidityTime)
			}
			for _, message := range scheduling.Messages {
				if message.SIBs[0].ValueTag.Present != tagged || message.NotBroadcasting {
					t.Errorf("got %+v", message)
				}
			}
		})
	}
}

func TestATagChangesExactlyWithItsSet(t *testing.T) {
	s := airtest.New(t)
	first := constantly(cbs.National, 1, 1)
	second := constantly(cbs.National, 2, 1)
	wantTag := func(after string, want int) {
		t.Helper()
		if got := nextTag(s, rrc.TypeSIB8); got != want {
			t.Errorf("after %s: tag %d, want %d", after, got, want)
		}
	}

	s.Send(first)
	wantTag("the first warning", 0)
	s.Run(10 * time.Second)
	wantTag("its repeats", 0)
	s.Send(first)
	wantTag("a duplicate", 0)
	s.Send(airtest.Primary(1))
	wantTag("a warning in another SIB", 0)
	s.Send(second)
	wantTag("a second warning", 1)
	s.Cancel(second)
	wantTag("going back to the first set", 0)
	s.Cancel(first)
	s.Send(first)
	wantTag("the same key anew, which may hold another text", 2)
}

// tagOfNewPrimary replaces the warning in SIB6, and returns the tag that it gets.
func tagOfNewPrimary(s *airtest.Scene, serial int) int {
	s.Send(airtest.Primary(cbs.SerialNumber(serial)))
	return nextTag(s, rrc.TypeSIB6)
}

func TestNoTagIsUsedAgainWithinTheValidityTime(t *testing.T) {
	s := airtest.New(t)
	for serial := range 40 {
		want := serial
		if serial >= rrc.ValueTags {
			want = untagged
		}
		if got := tagOfNewPrimary(s, serial); got != want {
			t.Fatalf("warning %d has tag %d, want %d", serial+1, got, want)
		}
	}

	// Tag 0 was on the air for the first 160 ms.
	s.Run(10*time.Minute - s.Elapsed(s.Now))
	got := []int{tagOfNewPrimary(s, 100), tagOfNewPrimary(s, 101)}
	if !slices.Equal(got, []int{untagged, 0}) {
		t.Errorf("around the end of the validity time: got %v", got)
	}
}

func TestHistoryAcrossARestart(t *testing.T) {
	tests := map[string]struct {
		restored, lost bool
		wantTag        int
	}{
		"restored":   {restored: true, wantTag: 3},
		"lost":       {lost: true, wantTag: untagged},
		"a new node": {wantTag: 0},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			s := airtest.New(t)
			for serial := range 3 {
				tagOfNewPrimary(s, serial)
			}
			stored, err := json.Marshal(s.Node.History(s.Now))
			mustSucceed(t, err)

			s.Restart(func(c *plugin.Config) {
				c.HistoryLost = test.lost
				if test.restored {
					mustSucceed(t, json.Unmarshal(stored, &c.History))
				}
			})
			if got := tagOfNewPrimary(s, 3); got != test.wantTag {
				t.Errorf("tag %d, want %d", got, test.wantTag)
			}

			s.Run(10 * time.Minute)
			if tagOfNewPrimary(s, 4) == untagged {
				t.Error("no tag after the validity time")
			}
		})
	}
}
