package scenario

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
)

func TestAnyNumberOfCoresGivesTheSameResult(t *testing.T) {
	many := fmt.Sprint("count: ", 3*phonesInJob)
	for name, file := range map[string]string{
		"on the ground":     strings.Replace(fmt.Sprintf(crowd, 1, "20%", "id: 1"), "count: 30", many, 1),
		"under a satellite": strings.Replace(overhead, "count: 30", many, 1),
	} {
		t.Run(name, func(t *testing.T) {
			s, err := Parse("s.yaml", []byte(file))
			if err != nil {
				t.Fatal(err)
			}
			// With a timeline, each transmission is given to the phones as it is sent.
			want, err := s.Run(t.Context(), Options{OnEntry: func(Entry) {}})
			if err != nil || want.Alerts[0].Reached == 0 {
				t.Fatal(want, err)
			}
			var runs sync.WaitGroup
			for _, cores := range []int{1, 2, 7} {
				runs.Go(func() {
					got, err := s.Run(t.Context(), Options{Cores: cores})
					if err != nil || got.String() != want.String() {
						t.Errorf("on %d cores: %v\n%v\nwant:\n%s", cores, err, got, want)
					} else if !slices.Equal(slices.Collect(got.Outcomes("a")), slices.Collect(want.Outcomes("a"))) {
						t.Errorf("on %d cores, some phones have other outcomes", cores)
					}
				})
			}
			runs.Wait()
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
