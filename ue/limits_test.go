package ue_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/ue"
)

func TestAFullStoreSaysWhatItForgets(t *testing.T) {
	tests := []struct {
		store             string
		limit             int
		fenced            bool
		missesLastSegment bool
	}{
		{store: "received", limit: ue.MaxRemembered},
		{store: "held", limit: ue.MaxRemembered, fenced: true},
		{store: "partial", limit: ue.MaxPartials, missesLastSegment: true},
	}
	for _, test := range tests {
		t.Run(test.store, func(t *testing.T) {
			s, phone := camp(t, ue.Config{Position: &outside})
			s.OnAir = nil
			forgot := record(s, ue.Forgot)
			if test.missesLastSegment {
				phone.Misses = segment(s, 1)
			}

			for serial := range cbs.SerialNumber(test.limit + 1) {
				request := airtest.Once(cbs.National, serial, 5) // two segments
				if test.fenced {
					request = fenced(t, request)
				}
				s.Send(request)
				s.Run(2 * time.Second)
			}

			want := fmt.Sprintf("forgets 4370/0x0000, as it keeps at most %d %s warnings", test.limit, test.store)
			if len(forgot.events) != 1 || forgot.events[0].String() != want {
				t.Errorf("%q, want %q", forgot.events, want)
			}
		})
	}
}
