package sctp

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sirupsen/logrus/hooks/test"

	"github.com/nrcast/nrcast/internal/testkit/testenv"
)

var anyPort = Address{AddrPort: netip.MustParseAddrPort("127.0.0.1:0")}

func bounded(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	t.Cleanup(cancel)
	return ctx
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
	client, err := Dial(bounded(t), listener.Address(), Config{Mode: mode})
	if err == nil {
		server, err = listener.Accept(bounded(t))
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = client.Close(), server.Close() })
	return client, server
}

// eachPairing runs a test with each implementation at each end.
func eachPairing(t *testing.T, run func(t *testing.T, listener *Listener, dial Mode)) {
	for _, modes := range [][2]Mode{{UDP, UDP}, {Kernel, Kernel}, {UDP, Kernel}, {KernelUDP, UDP}} {
		t.Run(fmt.Sprint(modes[0], " to ", modes[1]), func(t *testing.T) {
			if modes[0] != modes[1] {
				testenv.NeedKernelSCTPOverUDP(t)
			} else if modes[0] == Kernel {
				testenv.NeedKernelSCTP(t)
			}
			run(t, listen(t, modes[1]), modes[0])
		})
	}
}

func TestMessagesArriveWholeAndInOrder(t *testing.T) {
	eachPairing(t, func(t *testing.T, listener *Listener, dial Mode) {
		client, server := connect(t, listener, dial)
		random := rand.NewChaCha8([32]byte{})
		var sent []Message
		for i, size := range []int{1, 1191, 8192, 10_680, 24_143, 600_000, 3} {
			sent = append(sent, Message{Stream: 3, Protocol: uint32(60 + i), Data: make([]byte, size)})
			_, _ = random.Read(sent[i].Data)
		}
		for _, ends := range [][2]*Conn{{client, server}, {server, client}} {
			ctx, written := bounded(t), make(chan error, len(sent))
			go func() {
				for _, m := range sent {
					written <- ends[0].Write(ctx, m)
				}
			}()
			for _, want := range sent {
				if err := <-written; err != nil {
					t.Fatal(err)
				}
				got, err := ends[1].Read(ctx)
				if err != nil || got.Stream != want.Stream || got.Protocol != want.Protocol || !bytes.Equal(got.Data, want.Data) {
					t.Fatalf("%d octets with PPID %d: got %d on stream %d with PPID %d, %v", len(want.Data), want.Protocol, len(got.Data), got.Stream, got.Protocol, err)
				}
			}
		}
	})
}

func TestAssociationsOfOneListenerStayApart(t *testing.T) {
	eachPairing(t, func(t *testing.T, listener *Listener, dial Mode) {
		var clients, servers [3]*Conn
		for i := range clients {
			clients[i], servers[i] = connect(t, listener, dial)
		}
		_ = listener.Close()
		for i, client := range clients {
			err := client.Send(bounded(t), []byte{byte(i)})
			if got, readErr := servers[i].Receive(bounded(t)); err != nil || !bytes.Equal(got, []byte{byte(i)}) {
				t.Errorf("association %d: got %x, %v, %v", i, got, err, readErr)
			}
		}
	})
}

func TestContextsInterruptAndCloseEnds(t *testing.T) {
	eachPairing(t, func(t *testing.T, listener *Listener, dial Mode) {
		client, server := connect(t, listener, dial)
		brief := func() context.Context {
			ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
			t.Cleanup(cancel)
			return ctx
		}
		if _, err := listener.Accept(brief()); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("Accept: got %v", err)
		}
		if _, err := server.Read(brief()); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("Read: got %v", err)
		}

		// A peer that does not read stops the writer, and then gets all that was written.
		written := 0
		for ; client.Send(brief(), make([]byte, 50_000)) == nil; written++ {
			if written > 1000 {
				t.Fatal("writing never blocks")
			}
		}
		for i := range written {
			if data, err := server.Receive(bounded(t)); len(data) != 50_000 {
				t.Fatalf("message %d of %d: %d octets, %v", i+1, written, len(data), err)
			}
		}

		if err := errors.Join(client.Send(bounded(t), []byte("last")), client.Close()); err != nil {
			t.Fatal(err)
		}
		if data, err := server.Receive(bounded(t)); string(data) != "last" {
			t.Errorf("got %d octets, %v; want the message before the close", len(data), err)
		}
		if _, err := server.Read(bounded(t)); !errors.Is(err, io.EOF) {
			t.Errorf("after the peer's close: got %v, want EOF", err)
		}
		if _, err := client.Read(bounded(t)); !errors.Is(err, net.ErrClosed) {
			t.Errorf("after its own close: got %v, want ErrClosed", err)
		}
		if err := server.Send(bounded(t), nil); !errors.Is(err, ErrMessageSize) {
			t.Errorf("an empty message: got %v", err)
		}
	})
}

func TestDialFailsWhereNothingListens(t *testing.T) {
	for _, mode := range []Mode{UDP, Kernel} {
		t.Run(mode.String(), func(t *testing.T) {
			if mode == Kernel {
				testenv.NeedKernelSCTP(t)
			}
			listener := listen(t, mode)
			_ = listener.Close()
			_, err := Dial(bounded(t), listener.Address(), Config{Mode: mode})
			if err == nil || !strings.Contains(err.Error(), "refused") || !strings.Contains(err.Error(), mode.Describe()) {
				t.Errorf("got %v", err)
			}
		})
	}
}

func TestTheLogSaysWhichSCTP(t *testing.T) {
	log, hook := test.NewNullLogger()
	listener, err := Listen(anyPort, Config{Log: log})
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	want := map[bool]string{true: "kernel SCTP", false: "SCTP over UDP"}[KernelAvailable()]
	if got := hook.LastEntry().Message; !strings.Contains(got, want) {
		t.Errorf("logged %q, want %q", got, want)
	}
}

func dataChunk(size int) []byte {
	chunk := make([]byte, (size+3)&^3)
	binary.BigEndian.PutUint16(chunk[2:], uint16(size))
	return chunk
}

func TestLargePacketsAreUnbundled(t *testing.T) {
	header := make(packet, packetHeader)
	packets, err := header.rewritten(1, 2, bytes.Repeat(dataChunk(3001), 5)).forPion()
	var sizes []int
	for _, p := range packets {
		sizes = append(sizes, len(p))
	}
	if want := []int{6020, 6020, 3016}; err != nil || !slices.Equal(sizes, want) {
		t.Errorf("got packets of %v octets, %v; want %v", sizes, err, want)
	}
	if _, err := header.rewritten(1, 2, dataChunk(9000)).forPion(); !errors.Is(err, errChunkSize) {
		t.Errorf("a chunk of 9000 octets: got %v", err)
	}
}

func TestAddressesAreTakenOutOfInit(t *testing.T) {
	fixed := "01020304" + "0001a000" + "000affff" + "05060708"
	linux, _ := hex.DecodeString("0100002c" + fixed + "000500087f000001" + "80000004" + "000c000600050000" + "c0000004")
	if got, want := hex.EncodeToString(withoutAddresses(linux)), "0100001c"+fixed+"80000004"+"c0000004"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func FuzzPacket(f *testing.F) {
	f.Add(dataChunk(20), uint8(1))
	f.Add(dataChunk(1001), uint8(20))
	f.Fuzz(func(t *testing.T, chunks []byte, repeats uint8) {
		chunks = bytes.Repeat(chunks, int(repeats))
		p := make(packet, packetHeader).rewritten(1, 2, chunks)
		if !p.valid() {
			return
		}
		packets, err := p.forPion()
		var joined []byte
		for _, part := range packets {
			if joined = append(joined, part[packetHeader:]...); len(part) > pionMaxPacket || part.source() != pionPort {
				t.Fatalf("a packet of %d octets from port %d", len(part), part.source())
			}
		}
		if p[len(p)-1] ^= 1; p.valid() || err == nil && chunks[0] != chunkInit && !bytes.Equal(joined, chunks) {
			t.Fatal("damage goes unseen, or chunks are lost")
		}
	})
}
