package ue_test

import (
	"fmt"
	"slices"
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

// camp returns a scene with a phone that has settled in the first cell.
func camp(t *testing.T, config ue.Config, changes ...func(*plugin.Config)) (*airtest.Scene, *air.Phone) {
	t.Helper()
	s := airtest.New(t, changes...)
	phone := s.Add("", config)
	s.Run(160 * time.Millisecond)
	return s, phone
}

func standard(c *plugin.Config) { c.Profile = rrc.Standard }

func secondCell(c *plugin.Config) {
	c.Cells = append(c.Cells, plugin.CellConfig{ID: 0x20, MaxSIBits: 2000})
}

func on(channel rrc.Channel) func(plugin.Transmission) bool {
	return func(tx plugin.Transmission) bool { return tx.Channel == channel }
}

// segmentNumber returns -1 for anything but a segment.
func segmentNumber(s *airtest.Scene, tx plugin.Transmission) int {
	if tx.Channel == rrc.ChannelSI {
		switch sib := s.FirstSIB(tx).(type) {
		case *rrc.SIB7:
			return sib.Number
		case *rrc.SIB8:
			return sib.Number
		}
	}
	return -1
}

func wantShown(t *testing.T, phone *air.Phone, want int) {
	t.Helper()
	if len(phone.Shown) != want {
		t.Fatalf("%d alerts are shown, want %d (%s)", len(phone.Shown), want, phone.Status())
	}
}

func TestItSaysWhyItShowsNothing(t *testing.T) {
	request, test := airtest.Once(cbs.National, 1, 15), airtest.Once(cbs.ETWSTest, 1, 1)
	tests := []struct {
		want    ue.Reason
		config  ue.Config
		request pws.WriteReplace
		prepare func(*airtest.Scene, *air.Phone)
	}{
		{ue.None, ue.Config{}, request, func(*airtest.Scene, *air.Phone) {}},
		{ue.NoCell, ue.Config{}, request, func(_ *airtest.Scene, p *air.Phone) { p.LeaveCoverage() }},
		{ue.NotPaged, ue.Config{}, request, func(_ *airtest.Scene, p *air.Phone) { p.Misses = on(rrc.ChannelShortMessage) }},
		{ue.NotScheduled, ue.Config{}, request, func(_ *airtest.Scene, p *air.Phone) {
			p.Misses = func(tx plugin.Transmission) bool { return tx.Channel == rrc.ChannelSIB1 && tx.Slot < 3000 }
		}},
		{ue.SegmentsMissing, ue.Config{}, request, func(s *airtest.Scene, p *air.Phone) {
			p.Misses = func(tx plugin.Transmission) bool { return segmentNumber(s, tx) == 2 }
		}},
		{ue.SegmentsMissing, ue.Config{}, request, func(_ *airtest.Scene, p *air.Phone) { p.Misses = on(rrc.ChannelSI) }},
		{ue.Duplicate, ue.Config{}, request, func(s *airtest.Scene, _ *air.Phone) { s.Send(request); s.Run(3 * time.Second) }},
		{ue.OutsideArea, ue.Config{Position: &outside}, fenced(t, request), func(*airtest.Scene, *air.Phone) {}},
		{ue.AwaitingPosition, ue.Config{}, fenced(t, request), func(*airtest.Scene, *air.Phone) {}},
		{ue.TestMessage, ue.Config{}, test, func(*airtest.Scene, *air.Phone) {}},
		{ue.None, ue.Config{ShowTests: true}, test, func(*airtest.Scene, *air.Phone) {}},
		{ue.Unsupported, ue.Config{NoCMAS: true}, request, func(*airtest.Scene, *air.Phone) {}},
		{ue.Unsupported, ue.Config{NoETWS: true}, airtest.Primary(1), func(*airtest.Scene, *air.Phone) {}},
		{ue.None, ue.Config{NoCMAS: true}, airtest.Primary(1), func(*airtest.Scene, *air.Phone) {}},
	}
	for _, test := range tests {
		s, phone := camp(t, test.config)
		test.prepare(s, phone)
		before := len(phone.Shown)
		s.Send(test.request)
		s.Run(4 * time.Second)
		if got := phone.Why(test.request.Key); got != test.want || phone.Status() != test.want || (len(phone.Shown) > before) != (test.want == ue.None) {
			t.Errorf("got %q and status %q with %d alerts, want %q", got, phone.Status(), len(phone.Shown)-before, test.want)
		}
	}
}

func TestItWakesOnlyAtItsOwnOccasion(t *testing.T) {
	paging := rrc.PCCHConfig{DefaultPagingCycle: 64, FrameSpacing: 4, FrameOffset: 1, Ns: 2}
	// N is 16, so UE_ID 21 has (SFN + 1) mod 64 = 4 × 5, and i_s = 1.
	for _, test := range []struct {
		config ue.Config
		want   []rrc.Slot
	}{
		{ue.Config{ID: 21}, []rrc.Slot{831}},
		{ue.Config{ID: 5 + 1024}, []rrc.Slot{830}},
		{ue.Config{ID: 21, RANPagingCycle: 32}, []rrc.Slot{831}},
		{ue.Config{ID: 21, RANPagingCycle: 32, State: ue.Inactive}, []rrc.Slot{830, 1150}},
		{ue.Config{ID: 21, DRXCycle: 32}, []rrc.Slot{830, 1150}},
		{ue.Config{ID: 21, State: ue.Connected}, []rrc.Slot{670, 830, 990, 1150}},
	} {
		s, phone := camp(t, test.config, func(c *plugin.Config) { c.Cells[0].Paging = paging })
		var paged []rrc.Slot
		s.OnEvent = func(_ *air.Phone, e ue.Event) {
			if e.Kind == ue.Paged {
				paged = append(paged, e.Slot)
			}
		}
		s.Run(480 * time.Millisecond)
		if got := phone.Counters(); got != (ue.Counters{SIB1s: 1}) {
			t.Errorf("with nothing on the air it has read %+v", got)
		}
		s.Send(airtest.Once(cbs.National, 1, 1))
		if s.Run(3 * time.Second); !slices.Equal(paged, test.want) {
			t.Errorf("%+v: paged in slots %v, want %v", test.config, paged, test.want)
		}
		wantShown(t, phone, 1)
	}
}

func TestItListensOnlyInTheWindow(t *testing.T) {
	for delay, want := range map[rrc.Slot]int{0: 1, 9: 1, 10: 0, 79: 0} {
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
		s, phone := camp(t, ue.Config{ID: 1023}, func(c *plugin.Config) { c.Cells[0].SIB1 = v.Hex })
		s.Send(airtest.Primary(1), airtest.Once(cbs.Earthquake, 1, 15), airtest.Once(cbs.National, 1, 15))
		if s.Run(10 * time.Second); len(phone.Shown) != 3 {
			t.Errorf("%s: %d of 3 alerts (%s)", v.Name, len(phone.Shown), phone.Status())
		}
	}
}

func TestSegmentsAddUpOverBroadcastsForThreeHours(t *testing.T) {
	for period, want := range map[time.Duration]int{179 * time.Minute: 1, 181 * time.Minute: 0} {
		for _, id := range []cbs.MessageIdentifier{cbs.Earthquake, cbs.National} {
			s, phone := camp(t, ue.Config{})
			s.OnAir = nil
			phone.Misses = func(tx plugin.Transmission) bool { return segmentNumber(s, tx) == min(1, int(tx.Slot/10_000)) }
			s.Send(airtest.Every(period, airtest.Once(id, 1, 8)))
			s.Run(period + 5*time.Second)
			wantShown(t, phone, want)
		}
	}
}

func TestSegmentsThatDoNotBelongTogetherAreNotJoined(t *testing.T) {
	other := airtest.Once(cbs.National, 1, 15)
	_ = other.SetText(cbs.Text{Body: string(slices.Repeat([]byte("b"), 1395))})
	for name, change := range map[string]func(*airtest.Scene, *air.Phone) pws.WriteReplace{
		"another cell's cut": func(s *airtest.Scene, p *air.Phone) pws.WriteReplace {
			s.Enter(p, 1)
			return airtest.Once(cbs.National, 1, 15)
		},
		"the key used again": func(*airtest.Scene, *air.Phone) pws.WriteReplace { return other },
	} {
		s, phone := camp(t, ue.Config{}, secondCell)
		phone.Misses = func(tx plugin.Transmission) bool { return segmentNumber(s, tx) == 3 }
		s.Send(airtest.Once(cbs.National, 1, 15))
		s.Run(3 * time.Second)
		request := change(s, phone)
		phone.Misses = nil
		s.Send(request)
		s.Run(3 * time.Second)
		if wantShown(t, phone, 1); !slices.Equal(phone.Shown[0].Alert.Message.Contents, request.Contents) {
			t.Errorf("%s: it shows %s", name, phone.Shown[0].Alert)
		}
	}
}

func TestSIB7AssemblesOneKeyAtATime(t *testing.T) {
	s, phone := camp(t, ue.Config{})
	for step, serial := range []cbs.SerialNumber{1, 2, 1} {
		phone.Misses = func(tx plugin.Transmission) bool { return segmentNumber(s, tx) == step/2 }
		s.Send(airtest.Once(cbs.Earthquake, serial, 8))
		s.Run(3 * time.Second)
	}
	wantShown(t, phone, 0)
}

func TestDuplicatesAreDroppedForADayOrInJapanAnHour(t *testing.T) {
	for mcc, window := range map[string]time.Duration{"208": 24 * time.Hour, "440": time.Hour} {
		s, phone := camp(t, ue.Config{}, standard, func(c *plugin.Config) { c.PLMN.MCC = mcc })
		s.OnAir = nil
		for _, step := range []struct {
			wait  time.Duration
			shown int
		}{{0, 1}, {window - time.Minute, 1}, {time.Minute, 2}} {
			s.Run(step.wait)
			s.Send(airtest.Once(cbs.National, 1, 1))
			s.Run(3 * time.Second)
			wantShown(t, phone, step.shown)
		}
		s.Restart(func(c *plugin.Config) { c.PLMN.MNC = "01" })
		s.Enter(phone, 0)
		s.Send(airtest.Once(cbs.National, 1, 1))
		s.Run(3 * time.Second)
		wantShown(t, phone, 3) // it is new in another network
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
	if events := phone.Receive(0, rrc.ChannelSIB1, []byte{0x40}); len(events) != 1 || events[0].Kind != ue.Malformed || phone.Status() != ue.NoCell {
		t.Errorf("got %v", events)
	}
}

func Example() {
	node, _ := plugin.New(plugin.DefaultConfig())
	request := pws.WriteReplace{Key: cbs.Key{ID: cbs.National, Serial: 0x4010}, Broadcasts: 1}
	_ = request.SetText(cbs.Text{Body: "Leave the coast now"})
	node.WriteReplace(0, request)

	phone := ue.New(ue.Config{ID: 42})
	phone.EnterCell(0)
	for tx := range node.Transmissions(100) {
		for _, event := range phone.Receive(tx.Slot, tx.Channel, tx.Payload) {
			fmt.Println(event)
		}
	}
	// Output:
	// camps on 208/93 NR cell 0x10
	// reads SIB8 (value tag 0)
	// shows 4370/0x4010 (national alert): "Leave the coast now"
}
