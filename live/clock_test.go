package live

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/nrcast/nrcast/rrc"
)

func TestTheClockKeepsItsSpeedAndItsDate(t *testing.T) {
	const keepingUp = rrc.Slot(1e9) // the next transmission is that far ahead
	steps := []struct {
		name       string
		speed      Speed
		due        rrc.Slot // after the start of the step
		wantSlots  rrc.Slot // in 10 s of real time
		wantPassed time.Duration
	}{
		{"real time", realTime, keepingUp, 10_000, 10 * time.Second},
		{"paused", Paused, keepingUp, 0, 0},
		{"sped up", 60, keepingUp, 600_000, 10 * time.Minute},
		{"too slow for the speed", 60, 0, 500, maxLag},
		{"real time again", realTime, keepingUp, 10_000, 10 * time.Second},
		{"suspended, while alerts go on expiring", realTime, 0, 500, 10 * time.Second},
	}
	synctest.Test(t, func(t *testing.T) {
		clock := newSlotClock(15)
		before := clock.base
		for _, step := range steps {
			clock.setSpeed(before.Slot, step.speed)
			time.Sleep(10 * time.Second)
			slot, _ := clock.now(before.Slot + step.due)
			after := clock.instant(slot)

			slots := after.Slot - before.Slot
			if passed := after.Date.Sub(before.Date); slots != step.wantSlots || passed != step.wantPassed {
				t.Errorf("%s: %d slots and %v have passed", step.name, slots, passed)
			}
			before = after
		}

		clock.setSpeed(before.Slot, 10)
		if wait := clock.until(before.Slot + 1000); wait != 100*time.Millisecond {
			t.Errorf("at ten times the speed, a second takes %v", wait)
		}
	})
}
