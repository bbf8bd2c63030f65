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

const untagged = -1

// tagOf returns a SIB's tag in the next SIB1.
func tagOf(s *airtest.Scene, t rrc.SIBType) int {
	for _, message := range s.NextSIB1().Scheduling.Messages {
		if sib := message.SIBs[0]; sib.Type == t && sib.ValueTag.Present {
			return sib.ValueTag.Value
		}
	}
	return untagged
}

func TestTagsAndValidityTimeByProfile(t *testing.T) {
	for profile, tagged := range map[rrc.Profile]bool{rrc.Standard: false, rrc.Extended: true, rrc.Draft: true} {
		s := airtest.New(t, func(c *plugin.Config) { c.Profile = profile })
		s.Send(airtest.Primary(1), airtest.Once(cbs.Earthquake, 1, 1), airtest.Once(cbs.National, 1, 1))
		scheduling := s.NextSIB1().Scheduling
		for _, message := range scheduling.Messages {
			if message.SIBs[0].ValueTag.Present != tagged || (scheduling.PWSValidityTime == 10) != tagged || message.NotBroadcasting {
				t.Errorf("%s: %+v", profile, scheduling)
			}
		}
	}
}

func TestATagChangesExactlyWithItsSet(t *testing.T) {
	s := airtest.New(t)
	first, second := constantly(cbs.National, 1, 1), constantly(cbs.National, 2, 1)
	var got []int
	for _, step := range []func(){
		func() { s.Send(first) },
		func() { s.Run(10 * time.Second) },    // repeats
		func() { s.Send(first) },              // a duplicate
		func() { s.Send(airtest.Primary(1)) }, // another SIB
		func() { s.Send(second) },
		func() { s.Cancel(second) },               // the first set again
		func() { s.Cancel(first); s.Send(first) }, // the same key may now hold another text
	} {
		step()
		got = append(got, tagOf(s, rrc.TypeSIB8))
	}
	if want := []int{0, 0, 0, 0, 1, 0, 2}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func replaceAndTag(s *airtest.Scene, serial int) int {
	s.Send(airtest.Primary(cbs.SerialNumber(serial)))
	return tagOf(s, rrc.TypeSIB6)
}

func TestNoTagIsUsedAgainWithinTheValidityTime(t *testing.T) {
	s := airtest.New(t)
	for serial := range 40 {
		want := serial
		if serial >= rrc.ValueTags {
			want = untagged
		}
		if got := replaceAndTag(s, serial); got != want {
			t.Fatalf("warning %d has tag %d, want %d", serial+1, got, want)
		}
	}
	// Tag 0 was on the air for the first 160 ms.
	s.Run(10*time.Minute - s.Elapsed(s.Now))
	if got := []int{replaceAndTag(s, 100), replaceAndTag(s, 101)}; !slices.Equal(got, []int{untagged, 0}) {
		t.Errorf("around the end of the validity time: got %v", got)
	}
}

func TestHistoryAcrossARestart(t *testing.T) {
	for name, test := range map[string]struct {
		keep, lost bool
		want       int
	}{"restored": {true, false, 3}, "lost": {false, true, untagged}, "a new node": {false, false, 0}} {
		s := airtest.New(t)
		for serial := range 3 {
			replaceAndTag(s, serial)
		}
		stored, err := json.Marshal(s.Node.History(s.Now))
		s.Restart(func(c *plugin.Config) {
			if c.HistoryLost = test.lost; test.keep && err == nil {
				err = json.Unmarshal(stored, &c.History)
			}
		})
		if got := replaceAndTag(s, 3); got != test.want || err != nil {
			t.Errorf("%s: tag %d, want %d (%v)", name, got, test.want, err)
		}
		if s.Run(10 * time.Minute); replaceAndTag(s, 4) == untagged {
			t.Errorf("%s: no tag after the validity time", name)
		}
	}
}
