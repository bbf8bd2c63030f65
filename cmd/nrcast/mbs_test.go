package main

import (
	"testing"

	"github.com/nrcast/nrcast/internal/server/config"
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
