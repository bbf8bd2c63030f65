package memnet

import (
	"errors"
	"io"
	"net/netip"
	"testing"
	"testing/synctest"
	"time"
)

var serverAddress = netip.MustParseAddrPort("127.0.0.1:38412")

func connect(t *testing.T) (client, server *Conn) {
	t.Helper()
	network := new(Network)
	listener, err := network.NewHost(serverAddress.Addr()).Listen(serverAddress)
	if err != nil {
		t.Fatal(err)
	}
	if client, err = network.NewHost(netip.MustParseAddr("127.0.0.2")).Dial(serverAddress); err != nil {
		t.Fatal(err)
	}
	if server, err = listener.Accept(t.Context()); err != nil {
		t.Fatal(err)
	}
	return client, server
}

func TestWhatIsNotLostArrivesInOrderBeforeTheClose(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		client, server := connect(t)
		server.host.Latency = time.Minute
		client.host.Outbound = func(message []byte) bool { return string(message) != "b" }
		server.host.Inbound = func(message []byte) bool { return string(message) != "c" }

		began := time.Now()
		for _, message := range []string{"a", "b", "c", "d"} {
			if err := client.Send([]byte(message)); err != nil {
				t.Fatal(err)
			}
		}
		_ = client.Close()

		for _, want := range []string{"a", "d"} {
			if got, err := server.Receive(t.Context()); string(got) != want {
				t.Errorf("got %q, %v; want %q", got, err, want)
			}
		}
		if _, err := server.Receive(t.Context()); !errors.Is(err, io.EOF) {
			t.Errorf("after the close: %v", err)
		}
		if took := time.Since(began); took != time.Minute {
			t.Errorf("the messages took %v", took)
		}
	})
}

func TestUnpluggingLosesWhatIsUnderWay(t *testing.T) {
	client, server := connect(t)
	if err := client.Send([]byte("a")); err != nil {
		t.Fatal(err)
	}
	client.host.Unplug()
	if got, err := server.Receive(t.Context()); !errors.Is(err, ErrUnplugged) {
		t.Errorf("got %q, %v", got, err)
	}
	if _, err := client.host.Dial(serverAddress); !errors.Is(err, ErrUnplugged) {
		t.Errorf("dialling while unplugged: %v", err)
	}

	client.host.PlugIn()
	if _, err := client.host.Dial(serverAddress); err != nil {
		t.Errorf("dialling again: %v", err)
	}
}
