package tshark

import (
	"bytes"
	"slices"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/pcapgo"
)

// F1AP returns a file with a packet for each F1AP PDU.
func F1AP(t *testing.T, pdus ...[]byte) File {
	t.Helper()
	const (
		linkTypeExportedPDU = 252
		maxPacket           = 262144
		// tags has one tag, which names the dissector, and then the end of the tags.
		tags = "\x00\x0c\x00\x04f1ap" + "\x00\x00\x00\x00"
	)
	var content bytes.Buffer
	writer := pcapgo.NewWriter(&content)
	if err := writer.WriteFileHeader(maxPacket, linkTypeExportedPDU); err != nil {
		t.Fatal(err)
	}
	for _, pdu := range pdus {
		packet := slices.Concat([]byte(tags), pdu)
		info := gopacket.CaptureInfo{Length: len(packet), CaptureLength: len(packet)}
		if err := writer.WritePacket(info, packet); err != nil {
			t.Fatal(err)
		}
	}
	return save(t, content.Bytes())
}
