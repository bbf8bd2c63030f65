package check_test

import (
	"bytes"
	"io"
	"testing"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/cli/check"
	"github.com/nrcast/nrcast/internal/testkit/bench"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// An endlessCell is a capture that is made as it is read. Each of its warnings is new,
// and neither paged nor in its window.
type endlessCell struct {
	file     bytes.Buffer
	writer   *pcap.Writer
	sib1     plugin.Transmission
	warnings int
	// heapAt has the heap after so many warnings. The capture ends with the last.
	heapAt map[int]float64
	last   int
}

func (c *endlessCell) Read(p []byte) (int, error) {
	if c.file.Len() == 0 && c.warnings < c.last {
		c.warnings++
		tx := c.sib1
		tx.Slot = rrc.Slot(c.warnings) * period
		c.writer.Air(start, tx)
		tx.Channel = rrc.ChannelSI
		tx.Payload = encode(rrc.TypeSIB8, alert(uint16(c.warnings), 1)...)[0]
		c.writer.Air(start, tx)
		if _, wanted := c.heapAt[c.warnings]; wanted {
			c.heapAt[c.warnings] = bench.Heap()
		}
	}
	return c.file.Read(p)
}

// lineCounter keeps nothing of what is written to it.
type lineCounter int

func (c *lineCounter) Write(p []byte) (int, error) {
	*c += lineCounter(bytes.Count(p, []byte("\n")))
	return len(p), nil
}

func newEndlessCell(warnings int) *endlessCell {
	c := &endlessCell{sib1: newHandmade().air().sent[0], last: warnings}
	c.writer = pcap.NewWriter(&c.file)
	return c
}

func TestMemoryIsFlatWithEverNewWarningsAndFindings(t *testing.T) {
	const (
		early = 2000
		late  = 20_000
	)
	cell := newEndlessCell(late)
	cell.heapAt = map[int]float64{early: 0, late: 0}
	var lines lineCounter
	findings := must(check.Run(t.Context(), cell, check.Options{Out: &lines, JSON: true}))

	if growth := cell.heapAt[late] - cell.heapAt[early]; growth > 100_000 {
		t.Errorf("the heap grows by %.0f octets, from %.0f", growth, cell.heapAt[early])
	}
	if int(lines) < late+findings {
		t.Errorf("%d lines do not list %d warnings and %d findings", lines, late, findings)
	}
}

func TestFaultsBeyondAThousandFindingsAreStillCounted(t *testing.T) {
	const warnings = 1500
	count := 0
	var last entry
	for _, finding := range judge(t, must(io.ReadAll(newEndlessCell(warnings)))).entries["finding"] {
		if finding.Rule == "outside-window" {
			count += finding.Count
			last = finding
		}
	}
	if count != warnings || !last.AndOthers {
		t.Errorf("%d faults are counted, the last in %+v", count, last)
	}
}
