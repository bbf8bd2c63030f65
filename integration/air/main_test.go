// These tests join a node and phones on a simulated clock, and have tshark judge the bytes between them.
package air_test

import (
	"testing"

	"github.com/nrcast/nrcast/rrc"
)

var allProfiles = []rrc.Profile{rrc.Standard, rrc.Extended, rrc.Draft}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
