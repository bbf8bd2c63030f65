package ue_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

func TestModelsAreReadByName(t *testing.T) {
	for i, name := range []string{"default", "strict", "android"} {
		var model ue.Model
		if err := model.UnmarshalText([]byte(name)); err != nil || model != ue.Models()[i] || model.String() != name {
			t.Errorf("%s is read as %s, %v", name, model, err)
		}
	}
	if err := new(ue.Model).UnmarshalText([]byte("lenient")); err == nil {
		t.Error("an unknown name is accepted")
	}
}

// warningOnAir returns a SIB1 of the default cell that lists SIB8, in the window from slot 0 to 9
// of every 80, and the SI message with a whole warning. A test can deliver them when it likes.
func warningOnAir(t *testing.T) (sib1, si []byte) {
	s := airtest.New(t)
	s.Send(airtest.Once(cbs.National, 1, 1))
	sib1 = s.During(160*time.Millisecond, rrc.ChannelSIB1)[0].Payload
	si = s.During(160*time.Millisecond, rrc.ChannelSI)[0].Payload
	return sib1, si
}

// campByHand returns a UE that has read the default cell's SIB1 in slot 0, and hears only what a test gives it.
func campByHand(t *testing.T, config ue.Config) *ue.UE {
	phone := ue.New(config)
	phone.EnterCell(0)
	phone.Receive(0, rrc.ChannelSIB1, airtest.New(t).During(time.Millisecond, rrc.ChannelSIB1)[0].Payload)
	phone.Advance(1000)
	return phone
}

func hasKind(events []ue.Event, kind ue.EventKind) bool {
	return slices.ContainsFunc(events, func(e ue.Event) bool { return e.Kind == kind })
}

func TestASIB1IsOfNoUseDuringTheDelay(t *testing.T) {
	sib1, si := warningOnAir(t)
	tests := []struct {
		delay rrc.Optional[time.Duration]
		want  rrc.Slot // from SIB1 to the alert, if the message is in every slot of its window
	}{
		{want: 80},
		{delay: rrc.Some(time.Duration(0)), want: 0},
		{delay: rrc.Some(time.Microsecond), want: 1},
		{delay: rrc.Some(9 * time.Millisecond), want: 9},
		{delay: rrc.Some(10 * time.Millisecond), want: 80},
		{delay: rrc.Some(85 * time.Millisecond), want: 85},
		{delay: rrc.Some(500 * time.Millisecond), want: 560},
	}
	for _, test := range tests {
		t.Run(fmt.Sprint(test.delay), func(t *testing.T) {
			const pagedAt = 1280
			phone := campByHand(t, ue.Config{Model: ue.Strict, SIB1Delay: test.delay})
			phone.Receive(pagedAt, rrc.ChannelShortMessage, []byte{byte(rrc.ETWSAndCMASIndication)})

			var shownAfter []rrc.Slot
			for after := range rrc.Slot(1000) {
				if after%160 == 0 {
					phone.Receive(pagedAt+after, rrc.ChannelSIB1, sib1)
				}
				if hasKind(phone.Receive(pagedAt+after, rrc.ChannelSI, si), ue.Shown) {
					shownAfter = append(shownAfter, after)
				}
			}
			if !slices.Equal(shownAfter, []rrc.Slot{test.want}) {
				t.Errorf("shown after %v slots, want %d", shownAfter, test.want)
			}
		})
	}
}

func TestStrictNeedsTwentyMillisecondsByDefault(t *testing.T) {
	s := airtest.New(t)
	camped := record(s, ue.Camped)
	s.Add("", ue.Config{Model: ue.Strict})
	s.Run(time.Second)
	if !slices.Equal(camped.slots(), []rrc.Slot{20}) {
		t.Errorf("it camps in slots %v", camped.slots())
	}
}

func TestAPagingDuringTheDelayIsNotLost(t *testing.T) {
	withWarning, si := warningOnAir(t)
	without := airtest.New(t).During(time.Millisecond, rrc.ChannelSIB1)[0].Payload
	paging := []byte{byte(rrc.ETWSAndCMASIndication)}

	phone := campByHand(t, ue.Config{State: ue.Connected, SIB1Delay: rrc.Some(20 * time.Millisecond)})
	phone.Receive(1280, rrc.ChannelShortMessage, paging)
	phone.Receive(1280, rrc.ChannelSIB1, without)
	phone.Receive(1290, rrc.ChannelShortMessage, paging)
	phone.Receive(1440, rrc.ChannelSIB1, withWarning)
	if events := phone.Receive(1520, rrc.ChannelSI, si); !hasKind(events, ue.Shown) {
		t.Errorf("got %v", events)
	}
}

func TestStrictReadsWarningsOnEnteringACellOnlyInLTE(t *testing.T) {
	tests := []struct {
		name    string
		changes []func(*plugin.Config)
		want    ue.Reason
	}{
		{name: "NR", want: ue.NotPaged},
		{name: "LTE", changes: []func(*plugin.Config){airtest.LTE}, want: ue.None},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			s := airtest.New(t, test.changes...)
			request := airtest.Primary(1)
			s.Send(request)
			s.Run(10 * time.Second)

			phone := s.Add("", ue.Config{Model: ue.Strict})
			phone.Misses = func(tx plugin.Transmission) bool {
				return tx.Channel == rrc.ChannelShortMessage || tx.Channel == rrc.ChannelLTEPaging
			}
			s.Run(5 * time.Second)
			if why := phone.Why(request.Key); why != test.want {
				t.Errorf("got %q, want %q", why, test.want)
			}
		})
	}
}

// occasionsHeeded returns which of the 16 paging occasions of a modification period of the
// default cell make a UE read SIB1, when the Short Message is sent at that one alone.
func occasionsHeeded(t *testing.T, config ue.Config, message rrc.ShortMessage) []int {
	const period = 2560
	sib1 := airtest.New(t).During(time.Millisecond, rrc.ChannelSIB1)[0].Payload

	var heeded []int
	for occasion := range 16 {
		phone := campByHand(t, config)
		phone.Receive(period+160*rrc.Slot(occasion), rrc.ChannelShortMessage, []byte{byte(message)})
		phone.Receive(2*period, rrc.ChannelSIB1, sib1)
		if phone.Counters().SIB1s == 2 {
			heeded = append(heeded, occasion)
		}
	}
	return heeded
}

func TestConnectedStrictLooksOnceInEachPeriod(t *testing.T) {
	tests := []struct {
		name    string
		profile rrc.Profile
		message rrc.ShortMessage
		looks   int // in a modification period of two paging cycles
	}{
		{name: "standard warning", profile: rrc.Standard, message: rrc.ETWSAndCMASIndication, looks: 2},
		{name: "extended warning", profile: rrc.Extended, message: rrc.ETWSAndCMASIndication, looks: 2},
		{name: "draft warning", profile: rrc.Draft, message: rrc.ETWSAndCMASIndication, looks: 1},
		{name: "standard change of SI", profile: rrc.Standard, message: rrc.SystemInfoModification, looks: 1},
		{name: "draft change of SI", profile: rrc.Draft, message: rrc.SystemInfoModification, looks: 1},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			taken := make(map[int]bool)
			for id := range uint64(16) {
				config := ue.Config{Model: ue.Strict, ID: id, Profile: test.profile, State: ue.Connected, DRXCycle: 32}
				heeded := occasionsHeeded(t, config, test.message)
				if len(heeded) != test.looks {
					t.Fatalf("UE %d looks at occasions %v", id, heeded)
				}
				for _, occasion := range heeded {
					taken[occasion] = true
				}
			}
			if len(taken) != 16 {
				t.Errorf("16 UEs take up only %d occasions", len(taken))
			}
		})
	}
}

func TestOnlyStrictNeedsSearchSpaceMCCH(t *testing.T) {
	own := airtest.New(t).NextSIB1()
	own.ServingCell.SearchSpaceMCCH = false
	hostSIB1, err := own.Append(nil)
	if err != nil {
		t.Fatal(err)
	}

	for _, model := range ue.Models() {
		t.Run(model.String(), func(t *testing.T) {
			config := viewerAt(inside)
			config.Model = model
			s, phone := camp(t, config, func(c *plugin.Config) { c.Cells[0].SIB1 = hostSIB1 })
			goesWithout := record(s, ue.NotReceiving)
			s.SetSession(serviceIn(1))
			s.Run(20 * time.Second)

			var want []string
			if model == ue.Strict {
				want = []string{"does not receive session 000001-208-93: no searchSpaceMCCH in SIB1"}
			}
			if got := goesWithout.lines(); !slices.Equal(got, want) {
				t.Errorf("got %q, want %q", got, want)
			}
			if readsMCCH := phone.Counters().MCCHs > 0; readsMCCH == (model == ue.Strict) {
				t.Errorf("it has read %+v", phone.Counters())
			}
		})
	}
}
