package pws_test

import (
	"fmt"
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
