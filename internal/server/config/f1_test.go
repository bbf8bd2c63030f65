package config

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/internal/roles/cu"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/pws"
)

func TestTheF1Section(t *testing.T) {
	file, err := Parse("f.yaml", []byte(`
gnb:
  f1:
    cu: 127.0.10.1
    ocudu: [lab-*, 7]
    maxSiBits: 1200
    siPeriod: 160ms
    cells: [{nci: '0x20', emergencyAreas: [9], maxSiBits: 800}]`))
	if err != nil {
		t.Fatal(err)
	}
	want := &cu.F1{
		Listen:    endpoint.F1{Host: endpoint.Host{Name: "127.0.0.1", Port: 38472}, UDPPort: 9898},
		CU:        &endpoint.F1{Host: endpoint.Host{Name: "127.0.10.1", Port: 38472}},
		OCUDU:     []string{"lab-*", "7"},
		MaxSIBits: 1200,
		SIPeriod:  16,
		Cells:     []cu.Cell{{ID: 0x20, EmergencyAreas: []pws.EmergencyAreaID{9}, MaxSIBits: 800}},
	}
	if diff := cmp.Diff(want, file.GNB.F1); diff != "" {
		t.Error(diff)
	}
	if cells := file.Network().Cells; cells != nil {
		t.Errorf("alerts are planned with the cells %v, which no DU has", cells)
	}
}

func TestBadF1Sections(t *testing.T) {
	for name, bad := range map[string]struct{ content, want string }{
		"cells of its own":  {content: "gnb: {cells: [{}], f1: {}}", want: "gnb.cells: with f1, the DUs have"},
		"LTE":               {content: "gnb: {f1: {}, radio: lte}", want: "gnb.radio: with f1"},
		"a relay to itself": {content: "gnb: {f1: {cu: 127.0.0.1}}", want: "cu is the address in listen"},
		"the draft profile": {content: "gnb: {f1: {}, profile: draft}", want: "mangles the SIB8 of the draft"},
		"an odd SI period":  {content: "gnb: {f1: {siPeriod: 20}}", want: `"20" is not one of [8 16 32`},
		"a tiny segment":    {content: "gnb: {f1: {maxSiBits: 8}}", want: "gnb.f1.maxSiBits"},
	} {
		t.Run(name, func(t *testing.T) {
			if _, err := Parse("f.yaml", []byte(bad.content)); err == nil || !strings.Contains(err.Error(), bad.want) {
				t.Errorf("the error is %v, want %q", err, bad.want)
			}
		})
	}
}
