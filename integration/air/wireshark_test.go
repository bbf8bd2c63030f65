package air_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/tshark"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
)

// epoch is the time of slot 0 in a capture.
var epoch = time.Unix(0, 0)

// captureScene gives NGAP requests to a scene's node, and captures them, the answers,
// and the air for a time.
func captureScene(t *testing.T, scene *airtest.Scene, duration time.Duration, requests ...[]byte) tshark.File {
	t.Helper()
	return tshark.Capture(t, func(capture *pcap.Writer) {
		scene.OnAir = func(tx plugin.Transmission) { capture.Air(epoch.Add(scene.Elapsed(tx.Slot)), tx) }
		for _, request := range requests {
			capture.NGAP(epoch, request)
			capture.NGAP(epoch, free5gc.NewHandler(scene.Node).Answer(scene.Now, request))
		}
		scene.Run(duration)
	})
}

// A field is a name in Wireshark, and its value. The values of a repeated field have
// commas between them.
type field struct{ name, value string }

// wantPacket checks that some packet has all these fields.
func wantPacket(t *testing.T, file tshark.File, fields ...field) {
	t.Helper()
	var names, values []string
	for _, f := range fields {
		names = append(names, f.name)
		values = append(values, f.value)
	}

	got := file.Fields(names[0], names...)
	if want := strings.Join(values, "|"); !slices.Contains(got, want) {
		t.Errorf("%v is never %q, but %q", names, want, slices.Compact(got))
	}
}

func TestTsharkReadsAnLTECell(t *testing.T) {
	scene := airtest.New(t, airtest.LTE, func(c *plugin.Config) {
		c.Cells[0].Paging.FrameSpacing = 32
		c.Cells[0].WindowLength = 5
	})
	etws := vectors.NamedNGAP(t, "etws-both")
	cmas := vectors.NamedNGAP(t, "cmas-circle")
	cmasForTheCell := addressedTo(t, scene.Node.Identity().Cells[0].CGI, cmas.Hex)

	file := captureScene(t, scene, 2*time.Second, etws.Hex, cmasForTheCell)

	file.CheckWellFormed()
	wantPacket(t, file, field{name: "ngap.BroadcastCompletedAreaList", value: "0"}) // cellIDBroadcastEUTRA
	wantPacket(t, file,
		field{name: "lte-rrc.SIB_Type", value: "7,8,9"}, // SIB10, SIB11 and SIB12
		field{name: "lte-rrc.si_WindowLength", value: "2"},
		field{name: "lte-rrc.trackingAreaCode", value: "0001"},
		field{name: "lte-rrc.cellIdentity", value: "00000100"},
	)
	wantPacket(t, file,
		field{name: "lte-rrc.nB", value: "7"},
		field{name: "lte-rrc.defaultPagingCycle", value: "2"},
	)
	wantPacket(t, file,
		field{name: "lte-rrc.etws_Indication", value: "0"}, // The only value, true, has the index 0.
		field{name: "lte-rrc.cmas_Indication_r9", value: "0"},
	)
	wantPacket(t, file, field{name: "lte-rrc.warningType", value: "0580"})
	wantPacket(t, file, field{name: "lte-rrc.warningAreaCoordinatesSegment_r15", value: "100c1e3028a34567582d800300"})

	pages := file.Run("-T", "fields", "-E", "aggregator=|", "-e", "lte-rrc.warningMessageSegment.decoded_page")
	texts := strings.ReplaceAll(pages, "|", "")
	if !strings.Contains(texts, etws.Text) || !strings.Contains(texts, cmas.Text) {
		t.Errorf("tshark does not reassemble both texts: %s", texts)
	}

	// SIB1 has subframe 5, and the time of that ends in 5 ms.
	for _, seconds := range file.Fields("lte-rrc.sib10_element", "frame.time_epoch") {
		if strings.HasSuffix(seconds, "5000000") {
			t.Fatalf("SIB10 at %s takes the subframe of SIB1", seconds)
		}
	}
}

// addressedTo returns a Write-Replace Warning Request with one cell as its warning area.
func addressedTo(t *testing.T, cell rrc.CGI, pdu []byte) []byte {
	t.Helper()
	message, err := free5gc.Parse(pdu)
	check(t, err)
	request := as[*free5gc.WriteReplaceWarningRequest](t, message)
	request.Area = pws.CellList{cell}
	return marshal(t, request)
}

func TestTsharkReadsOrdinarySI(t *testing.T) {
	scene := airtest.New(t, func(c *plugin.Config) {
		cell := &c.Cells[0]
		cell.SIAreaID = rrc.Some[uint32](0xabcdef)
		cell.Paging = rrc.PCCHConfig{FrameSpacing: 4, FrameOffset: 3, Ns: 2, FirstOccasions: []int{3, 30}}
		cell.RequestConfig = &rrc.SIRequestConfig{Resources: []rrc.SIRequestResources{{PreambleStartIndex: 60}}}
		cell.SIBs = []sibbuilder.SIB{
			{Type: 2, Bytes: rrc.MinimalSIB2(), AreaScope: true},
			{Type: 9, Bytes: airtest.SIB9(64)},
			{Type: 3, Bytes: []byte{0}, OnDemand: true},
		}
	})

	file := captureScene(t, scene, 100*time.Millisecond)

	file.CheckWellFormed()
	wantPacket(t, file,
		field{name: "nr-rrc.si_BroadcastStatus", value: "0,0,1"},
		field{name: "nr-rrc.ra_PreambleStartIndex", value: "60"},
		field{name: "nr-rrc.systemInformationAreaID", value: "abcdef"},
		field{name: "nr-rrc.quarterT", value: "3"},
	)
	wantPacket(t, file, field{name: "nr-rrc.sCS60KHZoneT_SCS30KHZhalfT_SCS15KHZquarterT_item", value: "3,30"})
	wantPacket(t, file, field{name: "nr-rrc.q_RxLevMin", value: "-70"})
	wantPacket(t, file, field{name: "nr-rrc.sib9_element", value: "1"})
}
