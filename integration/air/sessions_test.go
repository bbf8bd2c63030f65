package air_test

import (
	"slices"
	"testing"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/tshark"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

func TestTheSessionVectorsHaveTheirEffect(t *testing.T) {
	inCircle := geo.Point{Latitude: 34.95, Longitude: 139}
	inTriangle := geo.Point{Latitude: 35.4, Longitude: 139.4}
	elsewhere := geo.Point{}
	scene := airtest.New(t)
	phone := scene.Add("", ue.Config{Services: []rrc.TMGI{{Service: 1}}})

	request := func(vector, wantAnswer string) {
		t.Helper()
		pdu, _ := free5gc.NewHandler(scene.Node).Handle(scene.Now, vectors.NamedNGAP(t, vector).Hex)
		answer, err := free5gc.Parse(pdu)
		check(t, err)
		if got := free5gc.Name(answer); got != wantAnswer {
			t.Fatalf("%s is answered with %s, want %s", vector, got, wantAnswer)
		}
	}
	wantReceivedOnlyAt := func(positions ...geo.Point) {
		t.Helper()
		for _, position := range []geo.Point{inCircle, inTriangle, elsewhere} {
			phone.Move(scene.Now, position)
			scene.Run(10 * time.Second)
			receives := slices.ContainsFunc(phone.Services(), func(s ue.Service) bool { return s.Receiving })
			if receives != slices.Contains(positions, position) {
				t.Errorf("a phone at %s has %+v", position, phone.Services())
			}
		}
	}

	request("mbs-modify-area", "BroadcastSessionModificationFailure") // There is no session yet.
	wantReceivedOnlyAt()

	request("mbs-setup", "BroadcastSessionSetupResponse")
	wantReceivedOnlyAt(inCircle, inTriangle, elsewhere)

	request("mbs-setup-intended-areas", "BroadcastSessionSetupResponse")
	wantReceivedOnlyAt(inCircle, inTriangle)

	request("mbs-modify-area", "BroadcastSessionModificationResponse")
	wantReceivedOnlyAt(inCircle)

	request("mbs-release", "BroadcastSessionReleaseResponse")
	wantReceivedOnlyAt()
}

func TestWiresharkReadsSessions(t *testing.T) {
	file := captureSessions(t)
	file.CheckWellFormed()

	tests := []struct {
		name, filter string
		fields, want []string
	}{
		{
			name:   "NGAP",
			filter: "ngap",
			fields: []string{"ngap.procedureCode", "ngap.NGAP_PDU", "ngap.radioNetwork", "ngap.mBS_AreaSessionID"},
			want: []string{
				"68|0||300", // a setup request for another gNB's cell
				"68|2|54|",  // its failure
				"66|2|53|",  // the failure to modify an unknown session
				"68|1||",    // a setup response
				"66|1||",    // a modification response
				"67|1||",    // a release response
			},
		},
		{
			name:   "SIB20",
			filter: "nr-rrc.mcch_Config_r17_element",
			fields: []string{"nr-rrc.rf16_r17", "nr-rrc.mcch_ModificationPeriod_r17", "nr-rrc.locationAndBandwidth"},
			want:   []string{"0|5|4660"},
		},
		{
			name:   "the sessions on the MCCH",
			filter: "nr-rrc.g_RNTI_r17",
			fields: []string{"nr-rrc.serviceId_r17"},
			want:   []string{"000007", "000007,000001", "000007"},
		},
		{
			name:   "the host's settings on the MCCH",
			filter: "nr-rrc.g_RNTI_r17",
			fields: []string{
				"nr-rrc.maxCID_r17",
				"nr-rrc.t_Reassembly_r17",
				"nr-rrc.physCellId_r17",
				"nr-rrc.ms40",
				"nr-rrc.drx_SlotOffsetPTM_r17",
				"nr-rrc.dataScramblingIdentityPDSCH_r17",
				"nr-rrc.ms20",
			},
			want: []string{"3|4|1,2|6|16|200|7"},
		},
	}
	for _, test := range tests {
		got := slices.Compact(file.Fields(test.filter, test.fields...))
		t.Run(test.name, func(t *testing.T) {
			if !slices.Equal(got, test.want) {
				t.Errorf("tshark has %q, want %q", got, test.want)
			}
		})
	}
}

// captureSessions records a node that has session 7 from its host, while the AMF sets up,
// modifies and releases session 1.
func captureSessions(t *testing.T) tshark.File {
	scene := airtest.New(t, func(c *plugin.Config) { c.Cells[0].MBS = airtest.HostMBS() })
	bearer := rrc.MRB{
		LogicalChannel:   5,
		ROHC:             &rrc.ROHC{MaxCID: 3, Profiles: [3]bool{true}},
		ReorderingMillis: 40,
		Reassembly:       rrc.Some(4),
	}
	foreignCell := rrc.CGI{PLMN: scene.Config.PLMN, Cell: 9}
	setupElsewhere := marshal(t, &free5gc.BroadcastSessionSetupRequest{
		SessionID: free5gc.SessionID{TMGI: rrc.TMGI{Service: 2, PLMN: scene.Config.PLMN}},
		Transfer:  free5gc.DefaultTransfer(),
		Area:      free5gc.ServiceArea{{AreaSessionID: rrc.Some[uint16](300), Cells: []rrc.CGI{foreignCell}}},
	})
	requests := [][]byte{
		setupElsewhere,
		vectors.NamedNGAP(t, "mbs-modify-area").Hex,
		vectors.NamedNGAP(t, "mbs-setup-intended-areas").Hex,
		vectors.NamedNGAP(t, "mbs-modify-area").Hex,
		vectors.NamedNGAP(t, "mbs-release").Hex,
	}

	return tshark.Capture(t, func(capture *pcap.Writer) {
		scene.OnAir = func(tx plugin.Transmission) { capture.Air(epoch, tx) }
		capture.NGAP(epoch, setupElsewhere) // It is the only request that nrcast has encoded.
		scene.SetSession(mbsarea.Session{TMGI: rrc.TMGI{Service: 7}, Bearers: []rrc.MRB{bearer}})
		for _, request := range requests {
			capture.NGAP(epoch, free5gc.NewHandler(scene.Node).Answer(scene.Now, request))
			scene.Run(7 * time.Second)
		}
	})
}
