package delivery

import (
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
)

func TestTriggersDoNotPileUpAtANodeThatNeverAnswers(t *testing.T) {
	now := time.Date(2026, 1, 31, 0, 0, 0, 0, time.UTC)
	fenced := &Warning{Warning: &alert.Warning{RecheckSeconds: 60, Expires: now.Add(alert.MaxDuration)}, Received: now}
	node := NewNode(Description{})
	rechecks := NewRechecks(0, now)
	rechecks.Follow([]*Warning{fenced}, now)

	begun := 0
	for ; fenced.IsLive(now); now = now.Add(time.Minute) {
		for _, r := range rechecks.Begin(now) {
			node.Asked(Request{Kind: Start, Warning: r.Latest}, 1, now)
			begun++
		}
		rechecks.Prune([]*Node{node}, now)
		if len(rechecks.Triggers()) > 2 || len(node.records) > 2 {
			t.Fatalf("at %v there are %d triggers and %d records", now, len(rechecks.Triggers()), len(node.records))
		}
	}
	if want := 30*24*60 - 1; begun != want {
		t.Errorf("%d triggers in 30 days, want %d", begun, want)
	}
}
