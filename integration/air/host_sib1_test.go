package air_test

import (
	"bytes"
	"encoding/xml"
	"regexp"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/asn1/uper"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/testenv"
	"github.com/nrcast/nrcast/internal/testkit/tshark"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

func TestAHostsSIB1ChangesOnlyInItsScheduling(t *testing.T) {
	var originals [][]byte
	for _, vector := range vectors.AllSIB1(t) {
		originals = append(originals, vector.Hex)
	}
	checkOnlySchedulingChanges(t, originals)
}

func TestPublicSIB1s(t *testing.T) {
	var originals [][]byte
	for _, sample := range testenv.LoadSamples[sib1Sample](t, "sib1.json") {
		message := sample.message(t)
		originals = append(originals, message)

		t.Run(sample.Name, func(t *testing.T) {
			sib1, err := rrc.ParseSIB1(message)
			check(t, err)
			got := sib1Facts{
				MCC:  sib1.PLMN.MCC,
				MNC:  sib1.PLMN.MNC,
				TAC:  sib1.TAC,
				Cell: sib1.CellIdentity,
				Band: sib1.ServingCell.Band,
			}
			if diff := cmp.Diff(sample.Derived, got); diff != "" {
				t.Error(diff)
			}
		})
	}
	checkOnlySchedulingChanges(t, originals)
}

// A sib1Sample is a SIB1 from a public source, with what it is known to say.
type sib1Sample struct {
	Name    string
	Type    string // the ASN.1 type of Hex
	Hex     rrc.Octets
	Derived sib1Facts
}

type sib1Facts struct {
	MCC, MNC string
	TAC      rrc.Optional[rrc.TAC]
	Cell     rrc.CellIdentity `json:"cell_identity"`
	Band     int
}

// message returns the sample as a BCCH-DL-SCH message.
func (s sib1Sample) message(t *testing.T) []byte {
	if s.Type != "SIB1" {
		return s.Hex
	}
	var w uper.Writer
	w.Flags(false, true) // the choices c1 and systemInformationBlockType1
	w.Raw(s.Hex)
	message, err := w.Bytes()
	check(t, err)
	return message
}

// checkOnlySchedulingChanges has tshark compare each SIB1 with its variants.
func checkOnlySchedulingChanges(t *testing.T, originals [][]byte) {
	const packetsPerSIB1 = 3
	file := tshark.Capture(t, func(capture *pcap.Writer) {
		for _, original := range originals {
			variants := [packetsPerSIB1][]byte{original, withWarnings(t, original), withSecondList(t, original)}
			for _, sib1 := range variants {
				capture.Air(epoch, plugin.Transmission{Channel: rrc.ChannelSIB1, Payload: sib1})
			}
		}
	})

	packets := dissect(t, file)
	if want := packetsPerSIB1 * len(originals); len(packets) != want {
		t.Fatalf("tshark finds %d packets, want %d", len(packets), want)
	}
	for i, variants := range slices.Collect(slices.Chunk(packets, packetsPerSIB1)) {
		want := variants[0].rrcOutsideScheduling()
		if len(want) < 20 {
			t.Errorf("SIB1 %d: tshark finds only %d fields", i, len(want))
		}
		if diff := cmp.Diff(want, variants[1].rrcOutsideScheduling()); diff != "" {
			t.Errorf("SIB1 %d with warnings:\n%s", i, diff)
		}
		if diff := cmp.Diff(want, variants[2].rrcOutsideScheduling()); diff != "" {
			t.Errorf("SIB1 %d with the second list:\n%s", i, diff)
		}
	}

	// Each change did get into every SIB1.
	const listsSIB6AndSIB8 = "nr-rrc.type == 4 && nr-rrc.type == 6"
	const hasSecondList = "nr-rrc.si_WindowPosition_r17 == 9"
	for _, filter := range []string{listsSIB6AndSIB8, hasSecondList} {
		if got := len(file.Fields(filter, "frame.number")); got != len(originals) {
			t.Errorf("tshark finds %s in %d of %d", filter, got, len(originals))
		}
	}
}

// withWarnings returns what a node makes of a host's SIB1 once it has SIB6 and SIB8 to send.
// Until then, the node has to send that SIB1 as it is.
func withWarnings(t *testing.T, original []byte) []byte {
	scene := airtest.New(t, func(c *plugin.Config) { c.Cells[0].SIB1 = original })
	idle := scene.During(time.Millisecond, rrc.ChannelSIB1)[0].Payload
	if !bytes.Equal(idle, original) {
		t.Errorf("%x comes back as %x", original, idle)
	}

	scene.Send(airtest.Primary(1), airtest.Once(cbs.National, 1, 1))
	return scene.During(160*time.Millisecond, rrc.ChannelSIB1)[0].Payload
}

// withSecondList returns a SIB1 that schedules SIB20 in si-SchedulingInfo-v1700.
func withSecondList(t *testing.T, original []byte) []byte {
	template, sib1, err := rrc.NewSIB1Template(original)
	check(t, err)

	sib20 := rrc.SIBTypeInfoV1700{SIBTypeInfo: rrc.SIBTypeInfo{Type: rrc.TypeSIB20}}
	message := rrc.SchedulingInfo2{WindowPosition: 9, Periodicity: 8, SIBs: []rrc.SIBTypeInfoV1700{sib20}}
	secondList := &rrc.SISchedulingInfoV1700{Messages: []rrc.SchedulingInfo2{message}}
	changed, err := template.WithScheduling(sib1.Scheduling, secondList)
	check(t, err)
	return changed
}

// A pdmlPacket is a packet in PDML, the XML form of tshark's dissection.
type pdmlPacket struct {
	Protocols []pdmlField `xml:"proto"`
}

type pdmlField struct {
	Name   string      `xml:"name,attr"`
	Shown  string      `xml:"showname,attr"`
	Fields []pdmlField `xml:"field"`
}

func dissect(t *testing.T, file tshark.File) []pdmlPacket {
	t.Helper()
	var document struct {
		Packets []pdmlPacket `xml:"packet"`
	}
	check(t, xml.Unmarshal([]byte(file.Run("-T", "pdml")), &document))
	return document.Packets
}

var (
	// mayChange matches the scheduling fields, and tshark's notes on the encoding.
	mayChange = regexp.MustCompile(`^(nr-rrc\.si_SchedulingInfo(_v1700)?_element|per\..*|_ws\..*)$`)
	// bitPosition matches the picture of where in an octet a field is, such as "..1. ....".
	bitPosition = regexp.MustCompile(`^[.01 ]{9} `)
)

// rrcOutsideScheduling returns a line for each RRC field that has to stay as it is.
func (p pdmlPacket) rrcOutsideScheduling() []string {
	var lines []string
	for _, protocol := range p.Protocols {
		if protocol.Name == "nr-rrc" {
			lines = protocol.appendOutsideScheduling(lines)
		}
	}
	return lines
}

func (f pdmlField) appendOutsideScheduling(lines []string) []string {
	if mayChange.MatchString(f.Name) {
		return lines
	}
	// The second list may need a new nonCriticalExtension, so only what one holds counts.
	if f.Name != "nr-rrc.nonCriticalExtension_element" {
		lines = append(lines, f.Name+" "+bitPosition.ReplaceAllString(f.Shown, ""))
	}
	for _, child := range f.Fields {
		lines = child.appendOutsideScheduling(lines)
	}
	return lines
}
