package integration

import (
	"fmt"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/ue"
)

func TestTheSlowestStrictPhoneIsAlertedInTime(t *testing.T) {
	const (
		primaryLimit = 1600 * time.Millisecond
		textLimit    = 4 * time.Second
		sib1Period   = 160 * time.Millisecond
	)
	for _, pages := range []int{1, 15} {
		t.Run(fmt.Sprintf("%d pages", pages), func(t *testing.T) {
			s := airtest.New(t)
			s.OnAir = nil
			for id := range uint64(1024) {
				s.Add(fmt.Sprint("UE_ID ", id), ue.Config{ID: id, Model: ue.Strict})
			}
			// A warning starts with a SIB1, so the worst moment for a request is just after one.
			// Each request comes after another of the eight SIB1s of the paging cycle.
			s.Run(2*sib1Period + time.Millisecond)

			var slowestPrimary, slowestText time.Duration
			for i := range 8 {
				request := airtest.Once(cbs.Earthquake, cbs.SerialNumber(i), pages)
				request.WarningType = airtest.Primary(0).WarningType
				requested := s.Now
				s.Send(request)
				s.Run(33 * sib1Period)

				wantEveryPhoneToShow(t, s.Air, 2*(i+1))
				for _, phone := range s.Phones {
					slowestPrimary = max(slowestPrimary, s.Elapsed(phone.Shown[2*i].Slot-requested))
					slowestText = max(slowestText, s.Elapsed(phone.Shown[2*i+1].Slot-requested))
				}
			}

			t.Logf("the slowest phone shows the primary after %v, and the text after %v", slowestPrimary, slowestText)
			if slowestPrimary > primaryLimit || slowestText > textLimit {
				t.Errorf("the limits are %v and %v", primaryLimit, textLimit)
			}
		})
	}
}
