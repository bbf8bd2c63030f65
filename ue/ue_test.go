package ue_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

func TestItSaysWhyItShowsNothing(t *testing.T) {
	national := airtest.Once(cbs.National, 1, 15)
	etwsTest := airtest.Once(cbs.ETWSTest, 1, 1)
	tests := []struct {
		name    string
		config  ue.Config
		prepare func(*airtest.Scene, *air.Phone)
		request pws.WriteReplace
		want    ue.Reason
	}{
		{name: "nothing in the way", request: national, want: ue.None},
		{
			name:    "out of coverage",
			prepare: func(_ *airtest.Scene, p *air.Phone) { p.LeaveCoverage() },
			request: national,
			want:    ue.NoCell,
		},
		{
			name:    "every Short Message lost",
			prepare: func(_ *airtest.Scene, p *air.Phone) { p.Misses = on(rrc.ChannelShortMessage) },
			request: national,
			want:    ue.NotPaged,
		},
		{
			name: "SIB1 lost until the warning is over",
			prepare: func(_ *airtest.Scene, p *air.Phone) {
				p.Misses = func(tx plugin.Transmission) bool { return tx.Channel == rrc.ChannelSIB1 && tx.Slot < 3000 }
			},
			request: national,
			want:    ue.NotScheduled,
		},
		{
			name:    "one segment lost",
			prepare: func(s *airtest.Scene, p *air.Phone) { p.Misses = segment(s, 2) },
			request: national,
			want:    ue.SegmentsMissing,
		},
		{
			name:    "every segment lost",
			prepare: func(_ *airtest.Scene, p *air.Phone) { p.Misses = on(rrc.ChannelSI) },
			request: national,
			want:    ue.SegmentsMissing,
		},
		{
			name: "shown before",
			prepare: func(s *airtest.Scene, _ *air.Phone) {
				s.Send(national)
				s.Run(3 * time.Second)
			},
			request: national,
			want:    ue.Duplicate,
		},
		{name: "elsewhere", config: ue.Config{Position: &outside}, request: fenced(t, national), want: ue.OutsideArea},
		{name: "no position", request: fenced(t, national), want: ue.AwaitingPosition},
		{name: "a test", request: etwsTest, want: ue.TestMessage},
		{name: "a test that is wanted", config: ue.Config{ShowTests: true}, request: etwsTest, want: ue.None},
		{name: "no CMAS", config: ue.Config{NoCMAS: true}, request: national, want: ue.Unsupported},
		{name: "no ETWS", config: ue.Config{NoETWS: true}, request: airtest.Primary(1), want: ue.Unsupported},
		{name: "ETWS without CMAS", config: ue.Config{NoCMAS: true}, request: airtest.Primary(1), want: ue.None},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			s, phone := camp(t, test.config)
			if test.prepare != nil {
				test.prepare(s, phone)
			}
			before := len(phone.Shown)
			s.Send(test.request)
			s.Run(4 * time.Second)

			if why := phone.Why(test.request.Key); why != test.want || phone.Status() != test.want {
				t.Errorf("got %q and status %q, want %q", why, phone.Status(), test.want)
			}
			if shown := len(phone.Shown) - before; (shown > 0) != (test.want == ue.None) {
				t.Errorf("it shows %d alerts", shown)
			}
		})
	}
}

func TestItWakesOnlyAtItsOwnOccasion(t *testing.T) {
	paging := rrc.PCCHConfig{DefaultPagingCycle: 64, FrameSpacing: 4, FrameOffset: 1, Ns: 2}
	// N is 16, so UE_ID 21 has (SFN + 1) mod 64 = 4 × 5, and i_s = 1.
	tests := []struct {
		name   string
		config ue.Config
		want   []rrc.Slot
	}{
		{name: "the second occasion", config: ue.Config{ID: 21}, want: []rrc.Slot{831}},
		{name: "the low 10 bits of the id", config: ue.Config{ID: 5 + 1024}, want: []rrc.Slot{830}},
		{name: "idle with a RAN paging cycle", config: ue.Config{ID: 21, RANPagingCycle: 32}, want: []rrc.Slot{831}},
		{
			name:   "inactive with a RAN paging cycle",
			config: ue.Config{ID: 21, RANPagingCycle: 32, State: ue.Inactive},
			want:   []rrc.Slot{830, 1150},
		},
		{name: "its own DRX cycle", config: ue.Config{ID: 21, DRXCycle: 32}, want: []rrc.Slot{830, 1150}},
		{name: "connected", config: ue.Config{ID: 21, State: ue.Connected}, want: []rrc.Slot{670, 830, 990, 1150}},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			s, phone := camp(t, test.config, withPaging(paging))
			paged := record(s, ue.Paged)
			s.Run(480 * time.Millisecond)
			if got := phone.Counters(); got != (ue.Counters{SIB1s: 1}) {
				t.Errorf("with nothing on the air it has read %+v", got)
			}

			s.Send(airtest.Once(cbs.National, 1, 1))
			s.Run(3 * time.Second)
			if !slices.Equal(paged.slots(), test.want) {
				t.Errorf("paged in slots %v, want %v", paged.slots(), test.want)
			}
			wantShown(t, phone, 1)
		})
	}
}

func TestItListensOnlyInTheWindow(t *testing.T) {
	// The window has 10 slots, and comes every 80.
	shownByDelay := map[rrc.Slot]int{0: 1, 9: 1, 10: 0, 79: 0}
	for delay, want := range shownByDelay {
		t.Run(fmt.Sprintf("%d slots late", delay), func(t *testing.T) {
			s, phone := camp(t, ue.Config{})
			phone.Misses = on(rrc.ChannelSI)
			s.OnAir = func(tx plugin.Transmission) {
				if tx.Channel == rrc.ChannelSI {
					s.Report(phone, phone.Receive(tx.Slot+delay, tx.Channel, tx.Payload))
				}
			}

			s.Send(airtest.Once(cbs.National, 1, 1))
			s.Run(3 * time.Second)
			wantShown(t, phone, want)
		})
	}
}

func TestEnteringACellNeedsNoPaging(t *testing.T) {
	s := airtest.New(t)
	s.Send(airtest.Primary(1))
	s.Run(30 * time.Second)
	phone := s.Add("", ue.Config{})
	s.Run(200 * time.Millisecond)
	wantShown(t, phone, 1)
}

func TestItFollowsEveryVectorSIB1(t *testing.T) {
	for _, v := range vectors.AllSIB1(t) {
		t.Run(v.Name, func(t *testing.T) {
			s, phone := camp(t, ue.Config{ID: 1023}, func(c *plugin.Config) { c.Cells[0].SIB1 = v.Hex })
			s.Send(airtest.Primary(1), airtest.Once(cbs.Earthquake, 1, 15), airtest.Once(cbs.National, 1, 15))
			s.Run(10 * time.Second)
			wantShown(t, phone, 3)
		})
	}
}

func TestSegmentsAddUpOverBroadcastsForThreeHours(t *testing.T) {
	shownByPeriod := map[time.Duration]int{179 * time.Minute: 1, 181 * time.Minute: 0}
	for period, want := range shownByPeriod {
		for _, id := range []cbs.MessageIdentifier{cbs.Earthquake, cbs.National} {
			t.Run(fmt.Sprintf("%s every %v", id.Name(), period), func(t *testing.T) {
				s, phone := camp(t, ue.Config{})
				s.OnAir = nil
				s.Send(airtest.Every(period, airtest.Once(id, 1, 8))) // two segments

				phone.Misses = segment(s, 0)
				s.Run(10 * time.Second)
				phone.Misses = segment(s, 1)
				s.Run(period - 5*time.Second)
				wantShown(t, phone, want)
			})
		}
	}
}

func TestSegmentsThatDoNotBelongTogetherAreNotJoined(t *testing.T) {
	first := airtest.Once(cbs.National, 1, 15)
	otherText := first
	otherText.Contents = nil
	if err := otherText.SetText(cbs.Text{Body: strings.Repeat("b", 1395)}); err != nil {
		t.Fatal(err)
	}
	tests := []struct {
		name        string
		changesCell bool
		second      pws.WriteReplace
	}{
		{name: "another cell's segments", changesCell: true, second: first},
		{name: "the key used again", second: otherText},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			s, phone := camp(t, ue.Config{}, secondCell)
			phone.Misses = segment(s, 3)
			s.Send(first)
			s.Run(3 * time.Second)

			if test.changesCell {
				s.Enter(phone, 1)
			}
			phone.Misses = nil
			s.Send(test.second)
			s.Run(3 * time.Second)

			wantShown(t, phone, 1)
			if alert := phone.Shown[0].Alert; !slices.Equal(alert.Message.Contents, test.second.Contents) {
				t.Errorf("it shows %s", alert)
			}
		})
	}
}

func TestSIB7AssemblesOneKeyAtATime(t *testing.T) {
	s, phone := camp(t, ue.Config{})
	sendWithout := func(missedSegment int, serial cbs.SerialNumber) {
		phone.Misses = segment(s, missedSegment)
		s.Send(airtest.Once(cbs.Earthquake, serial, 8)) // two segments
		s.Run(3 * time.Second)
	}
	sendWithout(0, 1)
	sendWithout(0, 2) // has the phone discard the second segment of warning 1
	sendWithout(1, 1)
	wantShown(t, phone, 0)
}

func TestDuplicatesAreDroppedForADayOrInJapanAnHour(t *testing.T) {
	for mcc, window := range map[string]time.Duration{"208": 24 * time.Hour, "440": time.Hour} {
		t.Run("MCC "+mcc, func(t *testing.T) {
			s, phone := camp(t, ue.Config{}, inProfile(rrc.Standard), func(c *plugin.Config) { c.PLMN.MCC = mcc })
			s.OnAir = nil
			sendAfter := func(wait time.Duration) {
				s.Run(wait)
				s.Send(airtest.Once(cbs.National, 1, 1))
				s.Run(3 * time.Second)
			}

			sendAfter(0)
			wantShown(t, phone, 1)
			sendAfter(window - time.Minute)
			wantShown(t, phone, 1)
			sendAfter(time.Minute)
			wantShown(t, phone, 2)

			s.Restart(func(c *plugin.Config) { c.PLMN.MNC = "01" })
			s.Enter(phone, 0)
			sendAfter(0)
			wantShown(t, phone, 3) // it is new in another network
		})
	}
}

func TestAPrimaryAfterItsSecondaryIsDropped(t *testing.T) {
	s, phone := camp(t, ue.Config{})
	s.Send(airtest.Once(cbs.Earthquake, 1, 1))
	s.Run(3 * time.Second)
	s.Send(airtest.Primary(1))
	s.Run(3 * time.Second)
	wantShown(t, phone, 1)
}

func TestMalformedTransmissionsAreReported(t *testing.T) {
	phone := ue.New(ue.Config{})
	phone.EnterCell(0)
	events := phone.Receive(0, rrc.ChannelSIB1, []byte{0x40})
	if len(events) != 1 || events[0].Kind != ue.Malformed || phone.Status() != ue.NoCell {
		t.Errorf("got %v", events)
	}
}
