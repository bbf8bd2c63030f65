package integration

import (
	"encoding/xml"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/asn1/uper"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/testenv"
	"github.com/nrcast/nrcast/internal/testkit/tshark"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
)

// play gives requests to a scene's node, and captures those, the answers and the air.
func play(t *testing.T, s *airtest.Scene, d time.Duration, pdus ...[]byte) tshark.File {
	t.Helper()
	return tshark.Capture(t, func(w *pcap.Writer) {
		s.OnAir = func(tx plugin.Transmission) { w.Air(time.Unix(0, 0).Add(s.Elapsed(tx.Slot)), tx) }
		for _, pdu := range pdus {
			w.NGAP(time.Unix(0, 0), pdu)
			w.NGAP(time.Unix(0, 0), free5gc.NewHandler(s.Node).Answer(s.Now, pdu))
		}
		s.Run(d)
	})
}

func wantFields(t *testing.T, file tshark.File, want string, fields ...string) {
	t.Helper()
	if got := file.Fields(fields[0], fields...); !slices.Contains(got, want) {
		t.Errorf("%v is never %q, but %q", fields, want, slices.Compact(got))
	}
}

func TestTsharkReadsAnLTECell(t *testing.T) {
	s := airtest.New(t, airtest.LTE, func(c *plugin.Config) { c.Cells[0].Paging.FrameSpacing, c.Cells[0].WindowLength = 32, 5 })
	etws, cmas := vectors.NamedNGAP(t, "etws-both"), vectors.NamedNGAP(t, "cmas-circle")
	parsed, _ := free5gc.Parse(cmas.Hex)
	request, _ := parsed.(*free5gc.WriteReplaceWarningRequest)
	request.Area = pws.CellList{s.Node.Identity().Cells[0].CGI}
	byCell, _ := free5gc.Marshal(request)

	file := play(t, s, 2*time.Second, etws.Hex, byCell)
	file.CheckWellFormed()
	wantFields(t, file, "0", "ngap.BroadcastCompletedAreaList") // cellIDBroadcastEUTRA
	wantFields(t, file, "7,8,9|2|0001|00000100", "lte-rrc.SIB_Type", "lte-rrc.si_WindowLength", "lte-rrc.trackingAreaCode", "lte-rrc.cellIdentity")
	wantFields(t, file, "7|2", "lte-rrc.nB", "lte-rrc.defaultPagingCycle")
	wantFields(t, file, "0|0", "lte-rrc.etws_Indication", "lte-rrc.cmas_Indication_r9")
	wantFields(t, file, "0580", "lte-rrc.warningType")
	wantFields(t, file, "100c1e3028a34567582d800300", "lte-rrc.warningAreaCoordinatesSegment_r15")
	texts := strings.ReplaceAll(file.Run("-T", "fields", "-E", "aggregator=|", "-e", "lte-rrc.warningMessageSegment.decoded_page"), "|", "")
	if !strings.Contains(texts, etws.Text) || !strings.Contains(texts, cmas.Text) {
		t.Errorf("tshark does not reassemble both texts: %s", texts)
	}
	for _, at := range file.Fields("lte-rrc.sib10_element", "frame.time_epoch") {
		if strings.HasSuffix(at, "5000000") {
			t.Fatalf("SIB10 at %s takes the subframe of SIB1", at)
		}
	}
}

func TestTsharkReadsOrdinarySI(t *testing.T) {
	s := airtest.New(t, func(c *plugin.Config) {
		c.Cells[0].SIAreaID = rrc.Some[uint32](0xabcdef)
		c.Cells[0].Paging = rrc.PCCHConfig{FrameSpacing: 4, FrameOffset: 3, Ns: 2, FirstOccasions: []int{3, 30}}
		c.Cells[0].RequestConfig = &rrc.SIRequestConfig{Resources: []rrc.SIRequestResources{{PreambleStartIndex: 60}}}
		c.Cells[0].SIBs = []sibbuilder.SIB{
			{Type: 2, Bytes: rrc.MinimalSIB2(), AreaScope: true}, {Type: 9, Bytes: airtest.SIB9(64)}, {Type: 3, Bytes: []byte{0}, OnDemand: true},
		}
	})
	file := play(t, s, 100*time.Millisecond)
	file.CheckWellFormed()
	wantFields(t, file, "0,0,1|60|abcdef|3", "nr-rrc.si_BroadcastStatus", "nr-rrc.ra_PreambleStartIndex", "nr-rrc.systemInformationAreaID", "nr-rrc.quarterT")
	wantFields(t, file, "3,30", "nr-rrc.sCS60KHZoneT_SCS30KHZhalfT_SCS15KHZquarterT_item")
	wantFields(t, file, "-70", "nr-rrc.q_RxLevMin")
	wantFields(t, file, "1", "nr-rrc.sib9_element")
}

// A pdml is a field in tshark's view of a packet.
type pdml struct {
	Name   string `xml:"name,attr"`
	Shown  string `xml:"showname,attr"`
	Fields []pdml `xml:"field"`
}

// The scheduling fields, and what tshark shows of the encoding around them.
var (
	scheduling  = regexp.MustCompile(`^(nr-rrc\.si_SchedulingInfo(_v1700)?_element|per\..*|_ws\..*)$`)
	bitsInOctet = regexp.MustCompile(`^[.01 ]{9} `)
)

// outsideScheduling lists every other field. A link of the extension chain
// counts only for what it holds, as the second list may need a new one.
func outsideScheduling(fields []pdml) (lines []string) {
	for _, f := range fields {
		if !scheduling.MatchString(f.Name) {
			if f.Name != "nr-rrc.nonCriticalExtension_element" {
				lines = append(lines, f.Name+" "+bitsInOctet.ReplaceAllString(f.Shown, ""))
			}
			lines = append(lines, outsideScheduling(f.Fields)...)
		}
	}
	return lines
}

func checkOnlySchedulingChanges(t *testing.T, originals [][]byte) {
	file := tshark.Capture(t, func(w *pcap.Writer) {
		for _, original := range originals {
			s := airtest.New(t, func(c *plugin.Config) { c.Cells[0].SIB1 = original })
			unchanged := s.During(time.Millisecond, rrc.ChannelSIB1)[0]
			if !slices.Equal(unchanged.Payload, original) {
				t.Errorf("%x comes back as %x", original, unchanged.Payload)
			}
			s.Send(airtest.Primary(1), airtest.Once(cbs.National, 1, 1))
			w.Air(time.Now(), unchanged)
			w.Air(time.Now(), s.During(160*time.Millisecond, rrc.ChannelSIB1)[0])

			template, sib1, _ := rrc.NewSIB1Template(original)
			second := rrc.SchedulingInfo2{WindowPosition: 9, Periodicity: 8, SIBs: []rrc.SIBTypeInfoV1700{{SIBTypeInfo: rrc.SIBTypeInfo{Type: 20}}}}
			unchanged.Payload, _ = template.WithScheduling(sib1.Scheduling, &rrc.SISchedulingInfoV1700{Messages: []rrc.SchedulingInfo2{second}})
			w.Air(time.Now(), unchanged)
		}
	})
	var view struct {
		Packets []struct {
			Protocols []pdml `xml:"proto"`
		} `xml:"packet"`
	}
	if err := xml.Unmarshal([]byte(file.Run("-T", "pdml")), &view); err != nil || len(view.Packets) != 3*len(originals) {
		t.Fatalf("%d packets, %v", len(view.Packets), err)
	}
	rrcOf := func(packet int) []string {
		return outsideScheduling(slices.DeleteFunc(slices.Clone(view.Packets[packet].Protocols), func(p pdml) bool { return p.Name != "nr-rrc" }))
	}
	for i := range view.Packets {
		if diff := cmp.Diff(rrcOf(i-i%3), rrcOf(i)); diff != "" || len(rrcOf(i)) < 20 {
			t.Errorf("SIB1 %d, change %d:\n%s", i/3, i%3, diff)
		}
	}
	if got := len(file.Fields("nr-rrc.type == 4 && nr-rrc.type == 6", "frame.number")); got != len(originals) {
		t.Errorf("tshark finds SIB6 and SIB8 in %d of %d", got, len(originals))
	}
	if got := len(file.Fields("nr-rrc.si_WindowPosition_r17 == 9", "frame.number")); got != len(originals) {
		t.Errorf("tshark finds the second list in %d of %d", got, len(originals))
	}
}

func TestAHostsSIB1ChangesOnlyInItsScheduling(t *testing.T) {
	var originals [][]byte
	for _, v := range vectors.AllSIB1(t) {
		originals = append(originals, v.Hex)
	}
	checkOnlySchedulingChanges(t, originals)
}

func TestPublicSIB1s(t *testing.T) {
	type fields struct {
		MCC, MNC string
		TAC      rrc.Optional[rrc.TAC]
		Cell     rrc.CellIdentity `json:"cell_identity"`
		Band     int
	}
	var originals [][]byte
	for _, sample := range testenv.LoadSamples[struct {
		Name, Type string
		Hex        rrc.Octets
		Derived    fields
	}](t, "sib1.json") {
		if sample.Type == "SIB1" { // put it in a BCCH-DL-SCH message
			var w uper.Writer
			w.Flags(false, true)
			w.Raw(sample.Hex)
			sample.Hex, _ = w.Bytes()
		}
		sib1, err := rrc.ParseSIB1(sample.Hex)
		if err != nil {
			t.Fatalf("%s: %v", sample.Name, err)
		}
		if diff := cmp.Diff(sample.Derived, fields{sib1.PLMN.MCC, sib1.PLMN.MNC, sib1.TAC, sib1.CellIdentity, sib1.ServingCell.Band}); diff != "" {
			t.Errorf("%s:\n%s", sample.Name, diff)
		}
		originals = append(originals, sample.Hex)
	}
	checkOnlySchedulingChanges(t, originals)
}
