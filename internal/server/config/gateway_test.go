package config_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/internal/server/config"
)

func TestACallbackHostThatCouldMatchNothingIsRefused(t *testing.T) {
	for entry, valid := range map[string]bool{
		"cbc.example": true, "cbc_1": true, "CBC.example.": true, "192.0.2.3": true, "192.0.2.3/24": true,
		"2001:db8::1": true, "2001:db8::/32": true, "fe80::1%eth0": true,

		"cbc.example:8412": false, "192.0.2.3:8412": false, "[2001:db8::1]": false, "192.0.2.0/33": false,
		"2001:db8::/129": false, "192.0.2.300": false, "192.0.2": false, "http://cbc.example": false,
		"*.example": false, ".example": false, "a, b": false, "cbc.example/24": false, "": false,
	} {
		t.Run(entry, func(t *testing.T) {
			_, err := config.Parse("test.yaml", fmt.Appendf(nil, "gateway: {callbackHosts: [%q]}", entry))
			if valid != (err == nil) || (err != nil && !strings.Contains(err.Error(), "callbackHosts")) {
				t.Errorf("got %v, want valid to be %t", err, valid)
			}
		})
	}
}
