package sctp

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"slices"
	"testing"
)

// dataChunk returns a DATA chunk of this length, with its padding.
func dataChunk(length int) []byte {
	chunk := make([]byte, (length+3)/4*4)
	binary.BigEndian.PutUint16(chunk[lengthOffset:], uint16(length))
	return chunk
}

// packetOf returns a packet from port 1 to port 2.
func packetOf(chunks []byte) packet {
	return make(packet, packetHeaderSize).rewritten(1, 2, chunks)
}

func TestLargePacketsAreUnbundled(t *testing.T) {
	fiveChunks := bytes.Repeat(dataChunk(3001), 5)
	packets, err := packetOf(fiveChunks).forPion()
	if err != nil {
		t.Fatal(err)
	}
	var sizes []int
	for _, p := range packets {
		sizes = append(sizes, len(p))
	}
	if want := []int{6020, 6020, 3016}; !slices.Equal(sizes, want) {
		t.Errorf("got packets of %v octets, want %v", sizes, want)
	}

	_, err = packetOf(dataChunk(9000)).forPion()
	if !errors.Is(err, errChunkSize) {
		t.Errorf("a chunk of 9000 octets: got %v, want %v", err, errChunkSize)
	}
}

func TestAddressesAreTakenOutOfInit(t *testing.T) {
	const (
		fixedFields  = "01020304" + "0001a000" + "000affff" + "05060708"
		ipv4Address  = "000500087f000001"
		ecnCapable   = "80000004"
		addressTypes = "000c000600050000"
		forwardTSN   = "c0000004"
	)
	fromLinux, err := hex.DecodeString("0100002c" + fixedFields + ipv4Address + ecnCapable + addressTypes + forwardTSN)
	if err != nil {
		t.Fatal(err)
	}

	got := hex.EncodeToString(withoutAddresses(fromLinux))
	if want := "0100001c" + fixedFields + ecnCapable + forwardTSN; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func FuzzPacket(f *testing.F) {
	f.Add(dataChunk(20), uint8(1))
	f.Add(dataChunk(1001), uint8(20))
	f.Fuzz(func(t *testing.T, chunk []byte, repeats uint8) {
		chunks := bytes.Repeat(chunk, int(repeats))
		original := packetOf(chunks)
		if !original.valid() {
			return
		}

		packets, err := original.forPion()
		var joined []byte
		for _, p := range packets {
			if len(p) > pionMaxPacket || p.source() != pionPort {
				t.Fatalf("pion gets a packet of %d octets from port %d", len(p), p.source())
			}
			joined = append(joined, p.chunks()...)
		}
		if err == nil && !original.isInit() && !bytes.Equal(joined, chunks) {
			t.Fatal("chunks are lost or changed")
		}

		original[len(original)-1] ^= 1
		if original.valid() {
			t.Fatal("a flipped bit goes unseen")
		}
	})
}
