package httpapi

import (
	"net"
	"testing"
)

// A wildcardListener claims to listen on every address, which no test may really do.
type wildcardListener struct{ net.Listener }

func (wildcardListener) Addr() net.Addr { return &net.TCPAddr{IP: net.IPv4zero, Port: DefaultPort} }

func TestAServerOnAllAddressesSaysSoAndIsCalledOnLoopback(t *testing.T) {
	s := &Server{listener: wildcardListener{}}
	if s.ListeningAt() != "http://0.0.0.0:8412" || s.URL() != "http://127.0.0.1:8412" {
		t.Errorf("it listens at %s, and is called at %s", s.ListeningAt(), s.URL())
	}
}
