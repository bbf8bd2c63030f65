package gateway

import "testing"

func TestCallbackHostsAreMatchedByNameOrPrefix(t *testing.T) {
	config := Config{CallbackHosts: []string{"cbc.example", "192.0.2.0/28", "2001:0db8:0::1"}}
	tests := map[string]struct {
		url     string
		allowed bool
	}{
		"a listed name":                  {url: "http://cbc.example:1/", allowed: true},
		"the last address of a prefix":   {url: "http://192.0.2.15/", allowed: true},
		"an address in another spelling": {url: "http://[2001:db8::1]/", allowed: true},
		"IPv6 loopback":                  {url: "http://[::1]/", allowed: true},
		"the address after the prefix":   {url: "http://192.0.2.16/"},
		"a name that starts as 127.0.0":  {url: "http://127.0.0.1.example/"},
		"localhost as the user name":     {url: "http://localhost@other.example/"},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			if got := config.allowsCallback(test.url); got != test.allowed {
				t.Errorf("%s: got %t, want %t", test.url, got, test.allowed)
			}
		})
	}
}
