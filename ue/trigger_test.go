package ue_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

func TestEveryModelActsOnARepeatedTrigger(t *testing.T) {
	for _, model := range ue.Models() {
		for _, profile := range []rrc.Profile{rrc.Standard, rrc.Extended, rrc.Draft} {
			t.Run(fmt.Sprint(model, "/", profile), func(t *testing.T) {
				s, phone := camp(t, ue.Config{Model: model, Profile: profile, Position: &outside}, inProfile(profile))
				request := fenced(t, airtest.Once(cbs.National, 1, 1))
				s.Send(request)
				s.Run(10 * time.Second)

				// Its key and its value tag stay the same.
				s.Send(airtest.Every(10*time.Second, triggerRequest(t, cbs.Trigger{Warnings: []cbs.Key{request.Key}})))
				s.Run(28 * time.Second)
				wantShown(t, phone, 0)

				move(s, phone, inside)
				s.Run(5 * time.Second)
				wantShown(t, phone, 1)
			})
		}
	}
}

func TestTagsSpareReadsAgainOnceATriggerHasGone(t *testing.T) {
	s, phone := camp(t, ue.Config{Position: &outside})
	request := airtest.Every(5*time.Second, fenced(t, airtest.Once(cbs.National, 1, 1)))
	s.Send(request, triggerRequest(t, cbs.Trigger{Warnings: []cbs.Key{request.Key}}))
	s.Run(15 * time.Second)

	before := phone.Counters().SIWindows
	s.Run(time.Minute)
	if more := phone.Counters().SIWindows - before; more != 0 {
		t.Errorf("it has read %d more windows", more)
	}
}

func TestManyTriggersDoNotMakeAPhoneForgetAWarning(t *testing.T) {
	s, phone := camp(t, ue.Config{})
	s.OnAir = nil
	request := airtest.Once(cbs.National, 1, 1)
	s.Send(request)

	trigger := triggerRequest(t, cbs.Trigger{Warnings: []cbs.Key{request.Key}})
	for serial := range cbs.SerialNumber(ue.MaxRemembered + 1) {
		s.Run(3 * time.Second)
		trigger.Serial = serial
		s.Send(trigger)
	}
	s.Send(request)
	s.Run(3 * time.Second)
	wantShown(t, phone, 1)
}
