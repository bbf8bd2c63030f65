package integration

import (
	"slices"
	"strings"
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
	s := airtest.New(t)
	phone := s.Add("", ue.Config{Services: []rrc.TMGI{{Service: 1}}})
	inCircle, inTriangle := geo.Point{Latitude: 34.95, Longitude: 139}, geo.Point{Latitude: 35.4, Longitude: 139.4}
	tests := []struct {
		vector, answer                  string
		inCircle, inTriangle, elsewhere bool
	}{
		{"mbs-modify-area", "BroadcastSessionModificationFailure", false, false, false},
		{"mbs-setup", "BroadcastSessionSetupResponse", true, true, true},
		{"mbs-setup-intended-areas", "BroadcastSessionSetupResponse", true, true, false},
		{"mbs-modify-area", "BroadcastSessionModificationResponse", true, false, false},
		{"mbs-release", "BroadcastSessionReleaseResponse", false, false, false},
	}
	for _, test := range tests {
		reply, _ := free5gc.NewHandler(s.Node).Handle(s.Now, vectors.NamedNGAP(t, test.vector).Hex)
		if answer, err := free5gc.Parse(reply); err != nil || free5gc.Name(answer) != test.answer {
			t.Fatalf("%s is answered with %x, %v", test.vector, reply, err)
		}
		for position, want := range map[geo.Point]bool{inCircle: test.inCircle, inTriangle: test.inTriangle, {}: test.elsewhere} {
			phone.Move(s.Now, position)
			if s.Run(10 * time.Second); slices.ContainsFunc(phone.Services(), func(s ue.Service) bool { return s.Receiving }) != want {
				t.Errorf("after %s, a phone at %s has %+v", test.vector, position, phone.Services())
			}
		}
	}
}

func TestWiresharkReadsSessions(t *testing.T) {
	s := airtest.New(t, func(c *plugin.Config) { c.Cells[0].MBS = airtest.HostMBS() })
	elsewhere, _ := free5gc.Marshal(&free5gc.BroadcastSessionSetupRequest{
		SessionID: free5gc.SessionID{TMGI: rrc.TMGI{Service: 2, PLMN: s.Config.PLMN}}, Transfer: free5gc.DefaultTransfer(),
		Area: free5gc.ServiceArea{{AreaSessionID: rrc.Some[uint16](300), Cells: []rrc.CGI{{PLMN: s.Config.PLMN, Cell: 9}}}},
	})
	pdus := [][]byte{elsewhere}
	for _, name := range []string{"mbs-modify-area", "mbs-setup-intended-areas", "mbs-modify-area", "mbs-release"} {
		pdus = append(pdus, vectors.NamedNGAP(t, name).Hex)
	}
	file := tshark.Capture(t, func(capture *pcap.Writer) {
		s.OnAir = func(tx plugin.Transmission) { capture.Air(time.Unix(0, 0), tx) }
		capture.NGAP(time.Unix(0, 0), elsewhere)
		s.SetSession(mbsarea.Session{TMGI: rrc.TMGI{Service: 7}, Bearers: []rrc.MRB{{
			LogicalChannel: 5, ROHC: &rrc.ROHC{MaxCID: 3, Profiles: [3]bool{true}}, ReorderingMillis: 40, Reassembly: rrc.Some(4),
		}}})
		for _, pdu := range pdus {
			capture.NGAP(time.Unix(0, 0), free5gc.NewHandler(s.Node).Answer(s.Now, pdu))
			s.Run(7 * time.Second)
		}
	})
	file.CheckWellFormed()
	for _, check := range []struct{ filter, fields, want string }{
		{"ngap", "ngap.procedureCode ngap.NGAP_PDU ngap.radioNetwork ngap.mBS_AreaSessionID", "68|0||300 68|2|54| 66|2|53| 68|1|| 66|1|| 67|1||"},
		{"nr-rrc.mcch_Config_r17_element", "nr-rrc.rf16_r17 nr-rrc.mcch_ModificationPeriod_r17 nr-rrc.locationAndBandwidth", "0|5|4660"},
		{"nr-rrc.g_RNTI_r17", "nr-rrc.serviceId_r17", "000007 000007,000001 000007"},
		{
			"nr-rrc.g_RNTI_r17", "nr-rrc.maxCID_r17 nr-rrc.t_Reassembly_r17 nr-rrc.physCellId_r17 nr-rrc.ms40 nr-rrc.drx_SlotOffsetPTM_r17 nr-rrc.dataScramblingIdentityPDSCH_r17 nr-rrc.ms20",
			"3|4|1,2|6|16|200|7",
		},
	} {
		if got := strings.Join(slices.Compact(file.Fields(check.filter, strings.Fields(check.fields)...)), " "); got != check.want {
			t.Errorf("%s: tshark has %q, want %q", check.fields, got, check.want)
		}
	}
}
