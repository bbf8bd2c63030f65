package sctp

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/netip"
	"strings"
	"testing"
	"time"

	logtest "github.com/sirupsen/logrus/hooks/test"
	"go.uber.org/goleak"

	"github.com/nrcast/nrcast/internal/testkit/testenv"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// patience bounds every wait. Only a test that has failed waits so long.
const patience = 30 * time.Second

var anyPort = Address{AddrPort: netip.MustParseAddrPort("127.0.0.1:0")}

func within(t *testing.T, limit time.Duration) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), limit)
	t.Cleanup(cancel)
	return ctx
}

// closeInTime closes a listener or an association. Close takes no context, so it
// is bounded from outside.
func closeInTime(t *testing.T, what string, c io.Closer) error {
	t.Helper()
	closed := make(chan error, 1)
	go func() { closed <- c.Close() }()
	return testenv.Receive(t, closed, what+" to close")
}

func listen(t *testing.T, mode Mode) *Listener {
	t.Helper()
	listener, err := Listen(anyPort, Config{Mode: mode})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	return listener
}

func connect(t *testing.T, listener *Listener, mode Mode) (client, server *Conn) {
	t.Helper()
	client, err := Dial(within(t, patience), listener.Address(), Config{Mode: mode})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = closeInTime(t, "the client", client) })

	server, err = listener.Accept(within(t, patience))
	if err != nil {
		t.Fatalf("waiting to accept the client: %v", err)
	}
	t.Cleanup(func() { _ = closeInTime(t, "the server", server) })
	return client, server
}

func send(t *testing.T, conn *Conn, pdu []byte) {
	t.Helper()
	if err := conn.Send(within(t, patience), pdu); err != nil {
		t.Fatalf("sending %d octets: %v", len(pdu), err)
	}
}

func receive(t *testing.T, conn *Conn, what string) Message {
	t.Helper()
	m, err := conn.Read(within(t, patience))
	if err != nil {
		t.Fatalf("waiting for %s: %v", what, err)
	}
	return m
}

// eachPairing runs a test with each implementation at each end.
func eachPairing(t *testing.T, run func(t *testing.T, listener *Listener, clientMode Mode)) {
	pairings := []struct{ client, server Mode }{
		{client: UDP, server: UDP},
		{client: Kernel, server: Kernel},
		{client: UDP, server: Kernel},
		{client: KernelUDP, server: UDP},
	}
	for _, modes := range pairings {
		t.Run(fmt.Sprint(modes.client, " to ", modes.server), func(t *testing.T) {
			switch {
			case modes.client != modes.server:
				testenv.NeedKernelSCTPOverUDP(t)
			case modes.client == Kernel:
				testenv.NeedKernelSCTP(t)
			}
			run(t, listen(t, modes.server), modes.client)
		})
	}
}

func TestMessagesArriveWholeAndInOrder(t *testing.T) {
	random := rand.NewChaCha8([32]byte{})
	var messages []Message
	for i, size := range []int{1, 1191, 8192, 10_680, 24_143, 600_000, 3} {
		data := make([]byte, size)
		_, _ = random.Read(data) // It never fails.
		messages = append(messages, Message{Stream: 3, Protocol: uint32(NGAPProtocol + i), Data: data})
	}

	eachPairing(t, func(t *testing.T, listener *Listener, clientMode Mode) {
		client, server := connect(t, listener, clientMode)
		checkTransfer(t, client, server, messages)
		checkTransfer(t, server, client, messages)
	})
}

// checkTransfer writes from a goroutine, because the messages may not fit into the buffers.
func checkTransfer(t *testing.T, from, to *Conn, messages []Message) {
	t.Helper()
	ctx := within(t, patience)
	written := make(chan error, len(messages))
	go func() {
		for _, m := range messages {
			written <- from.Write(ctx, m)
		}
	}()

	for _, want := range messages {
		what := describe(want)
		if err := testenv.Receive(t, written, "the write of "+what); err != nil {
			t.Fatalf("writing %s: %v", what, err)
		}
		got := receive(t, to, what)
		if got.Stream != want.Stream || got.Protocol != want.Protocol || !bytes.Equal(got.Data, want.Data) {
			t.Fatalf("got %s, which differs from the %s that were sent", describe(got), what)
		}
	}
}

func describe(m Message) string {
	return fmt.Sprintf("%d octets on stream %d with PPID %d", len(m.Data), m.Stream, m.Protocol)
}

func TestAssociationsOfOneListenerStayApart(t *testing.T) {
	eachPairing(t, func(t *testing.T, listener *Listener, clientMode Mode) {
		var clients, servers [3]*Conn
		for i := range clients {
			clients[i], servers[i] = connect(t, listener, clientMode)
		}
		if err := listener.Close(); err != nil {
			t.Fatal(err)
		}

		for i, client := range clients {
			want := fmt.Sprint("the message of client ", i)
			send(t, client, []byte(want))
			if got := receive(t, servers[i], want); string(got.Data) != want {
				t.Errorf("got %q, want %q", got.Data, want)
			}
		}
	})
}

func TestContextsInterruptAndCloseEnds(t *testing.T) {
	eachPairing(t, func(t *testing.T, listener *Listener, clientMode Mode) {
		client, server := connect(t, listener, clientMode)

		err := interrupted(t, "Accept", func(ctx context.Context) error {
			_, err := listener.Accept(ctx)
			return err
		})
		wantError(t, "Accept with no client", err, context.DeadlineExceeded)
		err = interrupted(t, "Read", func(ctx context.Context) error {
			_, err := server.Read(ctx)
			return err
		})
		wantError(t, "Read with no message", err, context.DeadlineExceeded)

		checkBackPressure(t, client, server)
		checkClose(t, client, server)
	})
}

// interrupted gives a call a context that ends at once, and fails the test if the
// call ignores that.
func interrupted(t *testing.T, name string, call func(context.Context) error) error {
	t.Helper()
	ctx := within(t, 20*time.Millisecond)
	returned := make(chan error, 1)
	go func() { returned <- call(ctx) }()
	return testenv.Receive(t, returned, name+" to return after its context has ended")
}

func wantError(t *testing.T, what string, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// checkBackPressure wants a server that does not read to block the client, and then
// to get all that was written.
func checkBackPressure(t *testing.T, client, server *Conn) {
	t.Helper()
	const size = 50_000
	sendOne := func(ctx context.Context) error { return client.Send(ctx, make([]byte, size)) }

	written := 0
	for interrupted(t, "Send", sendOne) == nil {
		if written > 1000 {
			t.Fatal("writing never blocks")
		}
		written++
	}

	for i := range written {
		what := fmt.Sprintf("message %d of %d", i+1, written)
		if got := receive(t, server, what); len(got.Data) != size {
			t.Fatalf("%s has %d octets, want %d", what, len(got.Data), size)
		}
	}
}

// checkClose wants the client's last message to arrive, and both ends then to say
// who has closed.
func checkClose(t *testing.T, client, server *Conn) {
	t.Helper()
	send(t, client, []byte("last"))
	if err := closeInTime(t, "the client", client); err != nil {
		t.Fatal(err)
	}
	if got := receive(t, server, "the message before the close"); string(got.Data) != "last" {
		t.Errorf("got %s, want the message before the close", describe(got))
	}

	_, err := server.Read(within(t, patience))
	wantError(t, "Read after the peer's close", err, io.EOF)
	_, err = client.Read(within(t, patience))
	wantError(t, "Read after its own close", err, net.ErrClosed)
	err = server.Send(within(t, patience), nil)
	wantError(t, "Send of an empty message", err, ErrMessageSize)
}

func TestDialFailsWhereNothingListens(t *testing.T) {
	for _, mode := range []Mode{UDP, Kernel} {
		t.Run(mode.String(), func(t *testing.T) {
			if mode == Kernel {
				testenv.NeedKernelSCTP(t)
			}
			listener := listen(t, mode)
			if err := listener.Close(); err != nil {
				t.Fatal(err)
			}

			_, err := Dial(within(t, patience), listener.Address(), Config{Mode: mode})
			if err == nil {
				t.Fatal("Dial succeeds")
			}
			for _, want := range []string{"refused", mode.Describe()} {
				if !strings.Contains(err.Error(), want) {
					t.Errorf("the error %q does not say %q", err, want)
				}
			}
		})
	}
}

func TestTheLogSaysWhichSCTP(t *testing.T) {
	log, hook := logtest.NewNullLogger()
	listener, err := Listen(anyPort, Config{Log: log})
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()

	want := "SCTP over UDP"
	if KernelAvailable() {
		want = "kernel SCTP"
	}
	if got := hook.LastEntry().Message; !strings.Contains(got, want) {
		t.Errorf("logged %q, want %q", got, want)
	}
}
