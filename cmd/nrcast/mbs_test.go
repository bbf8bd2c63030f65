package main

import (
	"strings"
	"testing"

	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

func TestASessionIsInTheSliceOfTheFlagOrElseOfTheGNB(t *testing.T) {
	tests := map[string]struct {
		flag, yaml string
		want       plugin.Slice
	}{
		"neither":  {yaml: "gateway: {}", want: plugin.Slice{SST: 1, SD: rrc.Some[uint32](0x010203)}},
		"the gNB":  {yaml: "gnb: {slices: [{sst: 2}]}", want: plugin.Slice{SST: 2}},
		"the flag": {flag: "3:0x10", yaml: "gnb: {}", want: plugin.Slice{SST: 3, SD: rrc.Some[uint32](0x10)}},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			file, err := config.Parse("test.yaml", []byte(test.yaml))
			if err != nil {
				t.Fatal(err)
			}
			flags := sessionFlags{slice: test.flag}
			if got, err := flags.readSlice(file); err != nil || got != test.want {
				t.Errorf("got %v and %v, want %v", got, err, test.want)
			}
		})
	}
}

func TestASessionIsOnAirOnlyUnderABeam(t *testing.T) {
	lab := servetest.Start(t, servetest.Gateway+`
gnb:
  linkIp: 127.0.0.1:0
  mappedCells:
    - {nci: 0x100, tac: 1, position: "30,-40", radius: 100km}
    - {nci: 0x101, tac: 2, position: "-12,-15", radius: 100km}
  cells: [{nci: 0x10, satellite: {longitude: -30, aim: "30,-40", beamRadius: 250km}}]
`)
	steps := []struct {
		command, want string
		code          int
	}{
		{command: "start 000001 --tai 2", want: "gNB 1 of 208/93: waiting for a beam", code: exitUnconfirmed},
		{command: "list", want: "gNB 1 of 208/93: waiting for a beam"},
		{command: "update 000001 --tai 1", want: "updated"},
		{command: "list", want: "gNB 1 of 208/93: on air"},
		{command: "forget gNB 1 of 208/93", want: "is connected", code: exitFailure},
	}
	for _, step := range steps {
		code, stdout, stderr := call(t, strings.Fields("mbs "+step.command+" --server "+lab.HTTP.URL())...)
		if code != step.code || !strings.Contains(stdout+stderr, step.want) {
			t.Errorf("%s exits with %d, want %d and %q: %s%s", step.command, code, step.code, step.want, stdout, stderr)
		}
	}
}
