package scenario

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestAnyNumberOfCoresGivesTheSameResult(t *testing.T) {
	many := fmt.Sprint("count: ", 3*phonesInJob)
	for name, file := range map[string]string{
		"on the ground":     strings.Replace(fmt.Sprintf(crowd, 1, "20%", "id: 1"), "count: 30", many, 1),
		"under a satellite": strings.Replace(overhead, "count: 30", many, 1),
	} {
		t.Run(name, func(t *testing.T) {
			// With a timeline, each transmission is given to the phones as it is sent.
			want := mustPlay(t, file, Options{OnEntry: func(Entry) {}})
			if want.Alerts[0].Reached == 0 {
				t.Fatal(want)
			}
			for _, cores := range []int{1, 2, 7} {
				got := mustPlay(t, file, Options{Cores: cores})
				if got.String() != want.String() {
					t.Errorf("on %d cores:\n%s\nwant:\n%s", cores, got, want)
				}
				if !slices.Equal(slices.Collect(got.Outcomes("a")), slices.Collect(want.Outcomes("a"))) {
					t.Errorf("on %d cores, some phones have other outcomes", cores)
				}
			}
		})
	}
}

func TestARequestForASIBIsAnsweredAtOnce(t *testing.T) {
	const file = `duration: 2s
gnb: {cells: [{sibs: [{type: 20, hex: "15688300", onDemand: true}]}]}
phones: [{name: p, position: "0,0", services: ["000001"]}]`
	if result := mustPlay(t, file, Options{}); result.SIReads != 1 {
		t.Error(result)
	}
}
