package pws_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

func TestNoMessageExceedsItsFormat(t *testing.T) {
	largest := map[rrc.RAT]int{rrc.NR: 372, rrc.EUTRA: 277}
	for _, rat := range []rrc.RAT{rrc.NR, rrc.EUTRA} {
		for _, profile := range []rrc.Profile{rrc.Standard, rrc.Draft} {
			for _, id := range []cbs.MessageIdentifier{cbs.Earthquake, cbs.National} {
				t.Run(fmt.Sprintf("%s/%s/%s", rat, profile, id.Name()), func(t *testing.T) {
					request := text(id, 1)
					request.Contents = make([]byte, 1246)
					request.Coordinates = make([]byte, 140)
					for limit := 40; limit <= largest[rat]; limit++ {
						messages, err := pws.Format{RAT: rat, Profile: profile, MaxOctets: limit}.Segments(&request)
						if err != nil {
							t.Fatalf("a limit of %d octets: %v", limit, err)
						}
						for i, message := range messages {
							if len(message) > limit {
								t.Fatalf("segment %d has %d octets, and the limit is %d", i, len(message), limit)
							}
						}
					}
				})
			}
		}
	}
}

func TestBadFormatsNameTheCause(t *testing.T) {
	tests := []struct {
		name   string
		format pws.Format
		want   string
	}{
		{name: "bits for octets", format: pws.Format{MaxOctets: 2976}, want: "1 to 372 octets"},
		{name: "one too many", format: pws.Format{MaxOctets: 373}, want: "not 373 octets"},
		{name: "negative", format: pws.Format{MaxOctets: -1}, want: "not -1 octets"},
		{name: "too many for LTE", format: pws.Format{RAT: rrc.EUTRA, MaxOctets: 278}, want: "1 to 277 octets"},
		{name: "unknown RAT", format: pws.Format{RAT: 2}, want: "RAT 2"},
		{name: "unknown profile", format: pws.Format{Profile: 3}, want: "profile 3"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			request := both(1)
			errs := errorsOfEveryMethod(test.format, &request)
			_, errs["Cells.Add"] = pws.NewCells(nil).Add(pws.CellConfig{Format: test.format})
			for method, err := range errs {
				if !errors.Is(err, rrc.ErrRange) || !strings.Contains(err.Error(), test.want) {
					t.Errorf("%s: got %v, want %q", method, err, test.want)
				}
			}
		})
	}
}
