package console_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/internal/testkit/servetest"
)

type inspection struct {
	Now, SlotsInFrame int
	Rows              []row
}

type row struct {
	Name    string
	Windows *struct {
		Period, Length int
		Starts         []int
	}
	Marks []struct{ Age int }
}

func (r row) hasWindowAt(slot int) bool {
	w := r.Windows
	return slices.ContainsFunc(w.Starts, func(start int) bool { return (slot-start)%w.Period < w.Length })
}

// startSession returns once an MBS session is on the air.
func (p page) startSession() {
	p.t.Helper()
	p.must("POST /console/sessions", `{"session": "000001", "circles": ["1,2,3km"]}`)
	servetest.Eventually(p.t, "its area is on the air", func() bool {
		return get[struct{ Sessions []struct{ Session string } }](p, "/console/state").Sessions != nil
	})
}

// The inspector works its windows out from SIB1, and shares no code with the builder that sends in them.
func TestWhatACellSendsIsInTheWindowsThatTheInspectorDraws(t *testing.T) {
	t.Parallel()
	const nrRows = "Paging SIB2 SIB8 SIB20 SIB27 MCCH"
	for name, c := range map[string]struct{ gnb, rows string }{
		"default": {"", nrRows},
		"offsets at 30 kHz": {`subcarrierSpacing: 30, cells: [{nci: 0x10, siWindowLength: 20,
			paging: {cycle: 64, frameSpacing: 4, frameOffset: 1, ns: 2, firstOccasions: [3, 27]},
			mbs: {repetitionPeriod: 8, offset: 3, windowStartSlot: 5}}]`, nrRows},
		"four occasions": {"cells: [{nci: 0x10, paging: {cycle: 32, frameSpacing: 1, ns: 4}}]", nrRows},
		"LTE":            {"radio: lte", "SIB2 SIB12"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := start(t, "gnb: {linkIp: '127.0.0.1:0', "+c.gnb+"}")
			p.GNB.SetSpeed(10)
			if c.rows == nrRows {
				p.startSession() // first, as its SIBs move the window of a warning
			}
			p.send("severe", "Go")

			var cell inspection
			wanted := strings.Fields(c.rows)
			isUnwantedOrEmpty := func(r row) bool {
				return !slices.Contains(wanted, r.Name) || r.Windows == nil || r.Marks == nil
			}
			servetest.Eventually(t, "each row has windows and marks", func() bool {
				cell = get[inspection](p, "/console/cells/0x10")
				cell.Rows = slices.DeleteFunc(cell.Rows, isUnwantedOrEmpty)
				return len(cell.Rows) == len(wanted)
			})

			twoCycles := 2 * 1024 * cell.SlotsInFrame // keeps the slots positive
			for _, r := range cell.Rows {
				for _, mark := range r.Marks {
					if slot := cell.Now - mark.Age + twoCycles; !r.hasWindowAt(slot) {
						t.Fatalf("%s is sent in slot %d, and its windows are %+v", r.Name, slot, *r.Windows)
					}
				}
			}
		})
	}
}
