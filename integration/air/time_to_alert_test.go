package air_test

import (
	"testing"
	"time"

	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/ue"
)

func TestTheSlowestStrictPhoneIsAlertedInTime(t *testing.T) {
	for name, octets := range map[string]int{"one page": onePage, "15 pages": fifteenPages} {
		t.Run(name, func(t *testing.T) {
			config := plugin.DefaultConfig()
			a := newAir(t, config)
			campEveryIdentity(a, phoneKind{model: ue.Strict}, config.Profile)
			// A warning starts with a SIB1, so the worst moment for a request is just after one.
			// At 4 s apart, the requests follow each of the eight SIB1s of the paging cycle.
			a.Run(121 * time.Millisecond)

			var slowestPrimary, slowestText time.Duration
			for serial := range cbs.SerialNumber(8) {
				primary, text := timeETWS(t, a, earthquake(serial, octets))
				slowestPrimary = max(slowestPrimary, primary)
				slowestText = max(slowestText, text)
			}

			t.Logf("the slowest phone shows the primary after %v, and the text after %v", slowestPrimary, slowestText)
			if slowestPrimary > 1600*time.Millisecond {
				t.Errorf("the primary notification takes %v", slowestPrimary)
			}
		})
	}
}
