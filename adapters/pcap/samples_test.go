package pcap_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/testkit/testenv"
	"github.com/nrcast/nrcast/rrc"
)

func sample(t *testing.T, name string) []byte {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(testenv.SamplesFolder(t), "ocudu", name))
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func TestOCUDUsCapturesInBothFramings(t *testing.T) {
	for _, name := range []string{"du-mac.pcap", "gnb-mac.pcap"} {
		t.Run(name, func(t *testing.T) {
			records := readAll(t, sample(t, name))
			if len(records) < 2 || records[0].Channel != rrc.ChannelSIB1 {
				t.Fatalf("%d records, which do not start with SIB1", len(records))
			}

			first := records[0]
			for i, record := range records[1:] {
				if record.Frame != i+2 || record.Format != pcap.MACNR || record.Channel != rrc.ChannelSI {
					t.Errorf("record %d is %+v", i+2, record)
				}
				if got := record.Cell.Value.String(); got != "208/93 NR cell 0x66c000" {
					t.Errorf("frame %d is of %s", record.Frame, got)
				}
				// The DU ran in real time, so its slots keep step with the timestamps.
				bySlots := rrc.SubcarrierSpacing(15).Duration(record.Slot.Value - first.Slot.Value)
				if byClock := record.Time.Sub(first.Time); (bySlots - byClock).Abs().Seconds() > 1 {
					t.Errorf("frame %d comes after %v of slots and %v of time", record.Frame, bySlots, byClock)
				}
			}
		})
	}
}

func TestOCUDUsSignallingIsSkipped(t *testing.T) {
	for _, name := range []string{"du-f1ap.pcap", "gnb-ngap.pcap"} {
		if records := readAll(t, sample(t, name)); len(records) > 0 {
			t.Errorf("%s has %d broadcasts", name, len(records))
		}
	}
}
