package pcap_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/gopacket/gopacket/layers"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/macnr"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

func TestOurOwnFileGivesBackEveryTransmission(t *testing.T) {
	withSession := airtest.New(t)
	withSession.SetSession(mbsarea.Session{TMGI: rrc.TMGI{Service: 1}})
	withSession.Run(11 * time.Second)
	threeDigits := func(c *plugin.Config) { c.PLMN = rrc.PLMN{MCC: "310", MNC: "010"} }

	scenes := map[string]*airtest.Scene{
		"three cells": warningScene(t, 11*time.Second, airtest.Cells(3)),
		"30 kHz":      warningScene(t, 11*time.Second, spacing(30), threeDigits),
		"LTE":         warningScene(t, 11*time.Second, airtest.LTE),
		"MBS":         withSession,
	}
	for name, scene := range scenes {
		t.Run(name, func(t *testing.T) {
			var want []pcap.Record
			hasSIB1 := map[rrc.CGI]bool{}
			for i, tx := range scene.Sent {
				record := pcap.Record{
					Frame: i + 1, Time: start.Add(scene.Elapsed(tx.Slot)), Format: pcap.Native,
					Channel: tx.Channel, Payload: tx.Payload, Cell: rrc.Some(tx.Cell), Slot: rrc.Some(tx.Slot),
				}
				if hasSIB1[tx.Cell] || tx.Channel == rrc.ChannelSIB1 || tx.Channel == rrc.ChannelLTESIB1 {
					hasSIB1[tx.Cell] = true
					record.Subframe = rrc.Some(pcap.Subframe(scene.Elapsed(tx.Slot).Milliseconds()))
				}
				want = append(want, record)
			}
			wantSame(t, readAll(t, native(scene)), want)
		})
	}
}

func TestWiresharkOpensAndSavesOurFileWithItsCellsAndSlots(t *testing.T) {
	file := native(warningScene(t, 2*time.Second, airtest.Cells(2)))
	opened := inTshark(t, file)
	opened.CheckWellFormed()
	saved := opened.Run("-F", "pcapng", "-w", "-")
	wantSame(t, readAll(t, []byte(saved)), readAll(t, file))
}

// The file is from "nrcast build --pcap" of a release that recorded neither cells nor slots.
func TestAFileWithoutCellsAndSlotsIsRead(t *testing.T) {
	file, err := os.ReadFile("testdata/without_cells.pcap")
	if err != nil {
		t.Fatal(err)
	}
	records := readAll(t, file)
	if records[0].Frame != 3 {
		t.Errorf("the first broadcast is frame %d, and should follow the two of NGAP", records[0].Frame)
	}

	channels := map[rrc.Channel]bool{}
	for _, record := range records {
		channels[record.Channel] = true
		if record.Format != pcap.ExportedRRC || record.Slot.Present || record.Subframe.Present {
			t.Errorf("frame %d claims too much: %+v", record.Frame, record)
		}
		if record.Channel == rrc.ChannelSI && record.Cell.Value.Cell != 0x10 {
			t.Errorf("frame %d is of %v", record.Frame, record.Cell)
		}
	}
	if !channels[rrc.ChannelSIB1] || !channels[rrc.ChannelSI] || !channels[rrc.ChannelShortMessage] {
		t.Errorf("it has only %v", channels)
	}
}

func TestWiresharksExportedRRCPDUsAreRead(t *testing.T) {
	const userLinkType = 147
	scenes := map[string]*airtest.Scene{
		"nr-rrc.bcch.dl.sch":  warningScene(t, time.Second),
		"lte-rrc.bcch.dl.sch": warningScene(t, time.Second, airtest.LTE),
		"lte_rrc.bcch_dl_sch": warningScene(t, time.Second, airtest.LTE),
	}
	for dissector, scene := range scenes {
		t.Run(dissector, func(t *testing.T) {
			var packets []packet
			var want []pcap.Record
			for _, tx := range scene.Sent {
				if tx.Channel == rrc.ChannelShortMessage || tx.Channel == rrc.ChannelLTEPaging {
					continue
				}
				record := pcap.Record{
					Frame: len(want) + 1, Time: start.Add(scene.Elapsed(tx.Slot)), Format: pcap.ExportedRRC,
					Channel: tx.Channel, Payload: tx.Payload, Cell: rrc.Some(tx.Cell),
				}
				if len(want) == 0 && tx.Channel == rrc.ChannelLTESI {
					continue // no SIB1 has named its cell
				}
				packets = append(packets, whole(record.Time, tx.Payload))
				want = append(want, record)
			}

			mapping := fmt.Sprintf(`uat:user_dlts:"User 0 (DLT=147)",%q,"0","","0",""`, dissector)
			bare := inTshark(t, asPcap(binary.LittleEndian, userLinkType, packets))
			exported := bare.Run("-o", mapping, "-U", "DLT User", "-w", "-")
			wantSame(t, readAll(t, []byte(exported)), want)
		})
	}
}

func TestMessagesOfSeveralCellsAreNotGivenToOne(t *testing.T) {
	records := readAll(t, macnr.Capture(macnr.UDP, likeOCUDU(warningScene(t, time.Second, airtest.Cells(2)))))
	named := map[rrc.CellIdentity]bool{}
	for _, record := range records {
		if record.Channel == rrc.ChannelSIB1 {
			named[record.Cell.Value.Cell] = true
		} else if len(named) == 2 && (record.Cell.Present || !record.Slot.Present) {
			t.Errorf("frame %d has the cell %v and the slot %v", record.Frame, record.Cell, record.Slot)
		}
	}
	if len(named) != 2 || records[len(records)-1].Channel != rrc.ChannelSI {
		t.Errorf("the SIB1s name %v, in %d records", named, len(records))
	}
}

func TestAClippedBroadcastIsCountedAndSkipped(t *testing.T) {
	packets := packetsOf(t, native(warningScene(t, time.Second)))[:1]
	packets[0].info.Length++
	reader, err := pcap.NewReader(bytes.NewReader(asPcap(binary.LittleEndian, exportedPDUs, packets)))
	if err != nil {
		t.Fatal(err)
	}
	if _, err := reader.Next(); !errors.Is(err, io.EOF) || reader.Clipped() != 1 || reader.Frames() != 1 {
		t.Errorf("%v, with %d of %d frames clipped", err, reader.Clipped(), reader.Frames())
	}
}

func FuzzReader(f *testing.F) {
	scene := warningScene(f, 200*time.Millisecond)
	f.Add(native(scene))
	f.Add(native(warningScene(f, 200*time.Millisecond, airtest.LTE)))
	f.Add(macnr.Capture(macnr.UDP, likeOCUDU(scene)))
	f.Add(asPcapng(binary.BigEndian, exportedPDUs, packetsOf(f, macnr.Capture(macnr.Framed, likeOCUDU(scene)))))
	f.Add(asPcap(binary.BigEndian, int(layers.LinkTypeEthernet), onEthernet(f, likeOCUDU(scene))))

	f.Fuzz(func(t *testing.T, file []byte) {
		records, err := read(bytes.NewReader(file))
		kinds := []error{io.EOF, pcap.ErrNotCapture, pcap.ErrCutShort, pcap.ErrDamaged}
		isKnown := slices.ContainsFunc(kinds, func(kind error) bool { return errors.Is(err, kind) })
		if !isKnown {
			t.Errorf("an error of no kind: %v", err)
		}

		lastFrame := 0
		for _, record := range records {
			if record.Frame <= lastFrame || record.Channel == 0 || record.Slot.Value < 0 || record.Subframe.Value < 0 {
				t.Errorf("after frame %d comes %+v", lastFrame, record)
			}
			lastFrame = record.Frame
		}
	})
}

func BenchmarkReader(b *testing.B) {
	scene := warningScene(b, 10*time.Minute)
	files := map[string][]byte{"native": native(scene), "MAC-NR": macnr.Capture(macnr.UDP, likeOCUDU(scene))}
	for name, file := range files {
		b.Run(name, func(b *testing.B) {
			frames := 0
			for b.Loop() {
				frames += drained(b, bytes.NewReader(file)).Frames()
			}
			b.ReportMetric(float64(frames)/b.Elapsed().Seconds(), "frames/s")
		})
	}
}
