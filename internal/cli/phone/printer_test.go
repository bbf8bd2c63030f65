package phone

import (
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

func TestAReasonIsPrintedAgainOnlyAfterAPauseOrInAnotherCell(t *testing.T) {
	var out strings.Builder
	p := newPrinter(Options{Out: &out})
	for _, step := range []struct {
		minute int
		cell   rrc.CellIdentity
		want   bool
	}{{0, 1, true}, {4, 1, false}, {8, 1, false}, {9, 2, true}, {14, 1, true}} {
		out.Reset()
		event := ue.Event{Kind: ue.Silent, Reason: ue.SegmentsMissing, Cell: rrc.CGI{Cell: step.cell}}
		if err := p.print(time.Time{}.Add(time.Duration(step.minute)*time.Minute), 0, event); err != nil {
			t.Fatal(err)
		}
		if got := out.Len() > 0; got != step.want {
			t.Errorf("in minute %d it prints %q", step.minute, &out)
		}
	}
}
