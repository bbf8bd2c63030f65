package cbc_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

func TestCancellingAllAlertsTakesOneWait(t *testing.T) {
	inField(t, func(f *field) {
		sound := f.amf.add(1, 1)
		mute := f.amf.add(2, 1)
		away := f.amf.add(3, 1)
		for i := range 25 {
			f.sendConfirmed(textAlert("severe", fmt.Sprint(i)))
		}
		f.amf.change(func() { mute.isMute = true })
		f.amf.disconnect(away)

		began := time.Now()
		cancellation, err := f.CancelMany(f.t.Context(), cbc.Selection{All: true})
		check(f.t, err)
		took := time.Since(began)
		if took > 3*time.Second || len(cancellation.Alerts) != 25 || cancellation.Complete() {
			f.t.Errorf("%d alerts took %v, and complete is %t", len(cancellation.Alerts), took, cancellation.Complete())
		}
		f.wantAir(sound, "")

		f.amf.change(func() { mute.isMute = false })
		f.amf.connect(away)
		f.pass(10 * time.Second)
		f.wantAir(away, "")
		if open := f.openCount(); open != 0 {
			f.t.Errorf("%d alerts are still open", open)
		}
	})
}

func TestTwoNodesWithOneIDAreShownAndCancelledSeparately(t *testing.T) {
	inField(t, func(f *field) {
		first := f.amf.add(1, 1)
		second := f.amf.add(1, 1)
		f.wantText(f.sendConfirmed(textAlert("severe", "Go")), "gNB 1 of 208/93 #2, cell 0x10: on air")
		f.wantText(f.log, "another node has the id gNB 1 of 208/93")

		// The second loses N2, and goes on broadcasting.
		f.amf.disconnect(second)
		f.wantProblem(f.cancel(1), "#2: not yet stopped")
		f.wantAir(first, "")

		// The first cannot answer for it by connecting anew.
		f.amf.disconnect(first)
		f.amf.connect(first)
		f.wantProblem(f.cancel(1), "not yet stopped")
		f.send(textAlert("severe", "Stay"))
		f.wantAir(first, "2")

		f.amf.connect(second)
		f.wantAir(second, "2")
		f.wantProblem(f.cancel(1), "")
	})
}

func TestANodeThatWasTakenForItsTwinIsSentTheCancel(t *testing.T) {
	inField(t, func(f *field) {
		first := f.amf.add(1, 1)
		f.sendConfirmed(textAlert("severe", "Go"))
		f.amf.disconnect(first)
		f.amf.add(1, 1)
		f.cancel(1)
		f.amf.connect(first)
		f.wantAir(first, "")
	})
}

func TestANodeThatIsBackBeforeItsOldAssociationEndsIsOneNode(t *testing.T) {
	inField(t, func(f *field) {
		old := f.amf.add(1, 1)
		f.sendConfirmed(textAlert("severe", "Go"))
		f.amf.change(func() { old.isMute = true })
		restarted := f.amf.add(1, 1)
		f.amf.disconnect(old)

		f.wantAir(restarted, "1")
		f.wantText(f.get(1), "gNB 1 of 208/93, cell 0x10: on air")
		f.wantProblem(f.cancel(1), "")
	})
}

func TestACancelAfterACrashNeedsEveryNodeThatMayHaveBeenAsked(t *testing.T) {
	inField(t, func(f *field) {
		node := f.amf.add(1, 1)
		f.amf.change(func() { node.isMute = true })
		f.send(textAlert("severe", "Go"))
		f.isDiskFull.Store(true)
		f.amf.disconnect(node)
		f.crash()

		f.wantProblem(f.cancel(1), "gNB 1 of 208/93: not yet stopped")
		f.amf.connect(node)
		f.wantAir(node, "")
	})
}

func TestANodeThatAnsweredWithNoCellMustConfirmTheCancel(t *testing.T) {
	inField(t, func(f *field) {
		node := f.amf.add(1, 1)
		f.amf.resetCell(node, true)
		f.wantProblem(f.send(textAlert("severe", "Go")).Alert, "in no cell")
		f.amf.change(func() { node.isMute = true })
		f.wantProblem(f.cancel(1), "not yet stopped")
	})
}

func TestACancelIsOwedForAsLongAsANodeCanBeCounting(t *testing.T) {
	inField(t, func(f *field) {
		node := f.amf.add(1, 1)
		f.sendConfirmed(timed(textAlert("severe", strings.Repeat("Long. ", 230)), time.Second, time.Hour))
		f.amf.disconnect(node)
		f.pass(100 * time.Minute)
		f.wantProblem(f.get(1), "not yet stopped")
		f.amf.connect(node)
		f.wantAir(node, "")
	})
}

func TestAnAbsentNodeCostsNoRequestsAndIsNamedInItsArea(t *testing.T) {
	inField(t, func(f *field) {
		f.amf.add(1, 1)
		away := f.amf.add(2, 2)
		f.sendConfirmed(textAlert("severe", "Before"))
		f.amf.disconnect(away)

		f.wantProblem(f.send(textAlert("severe", "Everywhere")).Alert, "gNB 2 of 208/93: not connected")
		f.sendConfirmed(inAreas(textAlert("severe", "Elsewhere"), "1"))
		f.wantProblem(f.cancel(1), "gNB 2 of 208/93: not yet stopped")
		f.wantProblem(f.cancel(2), "")
		f.wantProblem(f.cancel(3), "")
		if open := f.openCount(); open != 1 {
			f.t.Errorf("%d alerts are open, want the one that the node was sent", open)
		}
		f.wantRequests(0, time.Hour)

		// In the end its count has run out, and it is no longer expected.
		f.slept.Add(int64(73 * time.Hour))
		f.pass(2 * time.Minute)
		f.wantProblem(f.get(1), "")
		f.sendConfirmed(textAlert("severe", "Later"))
	})
}

func TestABroadcastStopsThoughTheStoreCannotBeWritten(t *testing.T) {
	inField(t, func(f *field) {
		node := f.amf.add(1, 1)
		f.sendConfirmed(textAlert("severe", "Go"))
		f.sendConfirmed(capAlert("1", "Actual", "Alert", "", "Extreme"))
		f.isDiskFull.Store(true)

		_, err := f.Send(f.t.Context(), replacing(textAlert("severe", "New")), "")
		if !httpapi.HasStatus(err, http.StatusInsufficientStorage) {
			f.t.Errorf("a send gives %v, want a 507", err)
		}
		f.wantAir(node, "1 2")
		f.wantProblem(f.cancel(1), "its end is not stored")
		byCAP := f.send(capAlert("2", "Actual", "Cancel", "lab,1,x", "Extreme"))
		f.wantProblem(byCAP.Ended[0], "its end is not stored")
		f.wantAir(node, "")
		if err := f.Health(); err == nil || !strings.Contains(err.Error(), "no space left") {
			f.t.Errorf("the health is %v, want the disk's error", err)
		}

		f.isDiskFull.Store(false)
		f.pass(2 * time.Second)
		check(f.t, f.Health())
		f.crash()
		f.wantText(f.get(1), "alert 1: cancelled")
		f.wantAir(node, "")
	})
}

func TestAnAlertEndsByTheWallClockAfterASuspend(t *testing.T) {
	inField(t, func(f *field) {
		node := f.amf.add(1, 1)
		expires := f.sendConfirmed(textAlert("severe", "Go")).Alert.Warnings[0].Expires
		if expires != expires.Round(0) {
			f.t.Errorf("the expiry has a monotonic reading: %v", expires)
		}
		f.slept.Add(int64(time.Hour))
		f.pass(time.Second)
		if keys := f.amf.air(node)[0]; keys != nil {
			f.t.Errorf("the node still broadcasts %v", keys)
		}
	})
}
