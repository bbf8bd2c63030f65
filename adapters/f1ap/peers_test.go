package f1ap_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/gopacket/gopacket/pcapgo"

	"github.com/nrcast/nrcast/adapters/f1ap"
	"github.com/nrcast/nrcast/internal/testkit/testenv"
	"github.com/nrcast/nrcast/internal/testkit/tshark"
	"github.com/nrcast/nrcast/rrc"
)

// largestRequest returns a request with the most segments and cells, which is long enough for fragments.
func largestRequest(t *testing.T) *f1ap.WriteReplaceWarningRequest {
	request := &f1ap.WriteReplaceWarningRequest{SIBType: rrc.TypeSIB8, Key: key}
	for number := range f1ap.MaxSegments {
		segment := rrc.Segment{MessageIdentifier: 4370, Number: number, Contents: make([]byte, 360)}
		bare, err := segment.AppendBare(nil, rrc.TypeSIB8, rrc.Standard)
		if err != nil {
			t.Fatal(err)
		}
		request.Segments = append(request.Segments, bare)
	}
	for id := range rrc.CellIdentity(f1ap.MaxCells) {
		request.Cells = append(request.Cells, cells(id)...)
	}
	return request
}

func TestTsharkReadsEveryMessage(t *testing.T) {
	// These are the names of the ASN.1, where ours are shorter.
	longNames := strings.NewReplacer("DUConf", "GNBDUConf", "CUConf", "GNBCUConf")
	var pdus [][]byte
	var want []string
	kinds := make(map[string]bool)
	for _, m := range exactValues(t) {
		kinds[f1ap.Name(m)] = true
		if _, isReport := m.(*f1ap.ReferenceTimeInformationReport); isReport {
			continue // Wireshark 4.0 has an earlier layout, in which no component of the report is optional.
		}
		pdus = append(pdus, marshal(t, m))
		want = append(want, longNames.Replace(f1ap.Name(m)))
	}
	equal(t, f1ap.KindsOfMessage, len(kinds))

	file := tshark.F1AP(t, pdus...)
	file.CheckWellFormed()
	// The summary line will not do: Wireshark 4.0 calls a PWS Cancel Response a request there.
	var got []string
	for _, match := range regexp.MustCompile(`\n {12}value\n +(\w+)`).FindAllStringSubmatch(file.Run("-V"), -1) {
		got = append(got, match[1])
	}
	equal(t, want, got)
}

func TestTsharkReadsTheLargestRequest(t *testing.T) {
	request := largestRequest(t)
	pdu := marshal(t, request)
	wantParsed(t, pdu, request)

	lines := tshark.F1AP(t, pdu).Fields("!_ws.malformed", "nr-rrc.warningMessageSegmentNumber", "f1ap.nRCellIdentity")
	if len(lines) != 1 {
		t.Fatalf("tshark reads %q", lines)
	}
	segments, cellIDs, _ := strings.Cut(lines[0], "|")
	equal(t, f1ap.MaxSegments, len(strings.Split(segments, ",")))
	equal(t, f1ap.MaxCells, len(strings.Split(cellIDs, ",")))
}

func TestOCUDUsCapture(t *testing.T) {
	content, err := os.ReadFile(filepath.Join(testenv.SamplesFolder(t), "ocudu", "du-f1ap.pcap"))
	if err != nil {
		t.Fatal(err)
	}
	reader, err := pcapgo.NewReader(bytes.NewReader(content))
	if err != nil {
		t.Fatal(err)
	}
	// The file allows packets of 4 GB, and the reader would make room for one.
	reader.SetSnaplen(uint32(len(content)))

	var got []string
	for {
		packet, _, err := reader.ReadPacketData()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			t.Fatal(err)
		}
		const tagOctets = 12 // that name the dissector
		pdu := packet[tagOctets:]
		m, err := f1ap.Parse(pdu)
		if err != nil {
			t.Fatal(err)
		}
		equal(t, pdu, marshal(t, m))
		id, _ := f1ap.TransactionOf(pdu)
		got = append(got, fmt.Sprint(f1ap.Name(m), " ", id))
	}
	equal(t, []string{
		"F1SetupRequest 0", "F1SetupResponse 0",
		"WriteReplaceWarningRequest 1", "WriteReplaceWarningResponse 1",
		"WriteReplaceWarningRequest 2", "WriteReplaceWarningResponse 2",
		"WriteReplaceWarningRequest 3", "WriteReplaceWarningResponse 3",
		"F1RemovalRequest 1",
	}, got)
}
