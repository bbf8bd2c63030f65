// Package captures has small captures in other tools' formats, and writes such captures for tests.
package captures

import (
	"bytes"
	"embed"
	"encoding/binary"
	"slices"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

//go:embed testdata
var files embed.FS

// Healthy names the files that have one cell with one warning, 4371/0x4010, and no fault.
var Healthy = []string{
	"exported-lte", "mac-nr-raw-ip", "mac-nr-ipv4", "gsmtap-v2-lte", "gsmtap-v3-nr",
	"mac-lte-udp", "mac-lte-framed", "sib12-after-sib3",
}

// HealthyText is the text of that warning.
const HealthyText = "Test flood. Go uphill."

// File returns a capture of testdata by its name. None was made by the writers here.
func File(name string) []byte {
	content, err := files.ReadFile("testdata/" + name + ".pcap")
	if err != nil {
		panic(err)
	}
	return content
}

// A Frame is a packet, and its time since the start of the capture.
type Frame struct {
	At   time.Duration
	Data []byte
}

// Write returns a pcap file with the frames.
func Write(linkType layers.LinkType, frames ...Frame) []byte {
	start := time.Date(2026, time.January, 1, 0, 0, 0, 0, time.UTC)
	var file bytes.Buffer
	writer := pcapgo.NewWriter(&file)
	_ = writer.WriteFileHeader(1<<16, linkType) // A buffer takes everything.
	for _, f := range frames {
		info := gopacket.CaptureInfo{Timestamp: start.Add(f.At), Length: len(f.Data), CaptureLength: len(f.Data)}
		_ = writer.WritePacket(info, f.Data)
	}
	return file.Bytes()
}

// InIPv4 returns an IPv4 packet with a datagram from a port to the same port.
func InIPv4(port layers.UDPPort, payload []byte) []byte {
	loopback := []byte{127, 0, 0, 1}
	packet := gopacket.NewSerializeBuffer()
	_ = gopacket.SerializeLayers(packet, gopacket.SerializeOptions{FixLengths: true}, // The headers are valid.
		&layers.IPv4{Version: 4, TTL: 64, Protocol: layers.IPProtocolUDP, SrcIP: loopback, DstIP: loopback},
		&layers.UDP{SrcPort: port, DstPort: port},
		gopacket.Payload(payload))
	return packet.Bytes()
}

// GSMTAPPort is where Wireshark expects GSMTAP.
const GSMTAPPort = 4729

// GSMTAP returns the air as SCAT would log it: LTE in version 2, and NR, without its Short
// Messages, in version 3. Each cell is on a carrier of its own.
func GSMTAP(scs rrc.SubcarrierSpacing, air []plugin.Transmission) []byte {
	var frames []Frame
	for _, tx := range air {
		arfcn := byte(tx.Cell.Cell)
		var header []byte
		switch tx.Channel {
		case rrc.ChannelLTESIB1, rrc.ChannelLTESI:
			header = []byte{2, 4, 0x0d, 0, 0, arfcn, 0, 0, 0, 0, 0, 0, 5, 0, 0, 0}
		case rrc.ChannelLTEPaging:
			header = []byte{2, 4, 0x0d, 0, 0, arfcn, 0, 0, 0, 0, 0, 0, 6, 0, 0, 0}
		case rrc.ChannelSIB1, rrc.ChannelSI:
			header = []byte{3, 0, 0, 5, 5, 3, 0, 2, 0, 2, 0, 4, 0, 0, 0, arfcn, 0xff, 0xfe}
		default:
			continue
		}
		frames = append(frames, Frame{scs.Duration(tx.Slot), InIPv4(GSMTAPPort, slices.Concat(header, tx.Payload))})
	}
	return Write(layers.LinkTypeIPv4, frames...)
}

// LinkTypeMACLTE is the user link type of frames that start with the context of MAC-LTE.
const LinkTypeMACLTE = 147

// MACLTE returns the frames of LTE's air as srsENB would record all of it, each cell on a carrier of its own.
func MACLTE(air []plugin.Transmission) []Frame {
	const scs rrc.SubcarrierSpacing = 15
	var frames []Frame
	for _, tx := range air {
		context := []byte{1, 1, 4, 2, 0xff, 0xff} // FDD, downlink, and the SI-RNTI
		if tx.Channel == rrc.ChannelLTEPaging {
			context = []byte{1, 1, 1, 2, 0xff, 0xfe}
		}
		sfn, subframe := scs.SFN(tx.Slot)
		context = binary.BigEndian.AppendUint16(append(context, 3, 0, 0, 4), uint16(sfn<<4|subframe))
		context = append(context, 7, 1, 10, byte(tx.Cell.Cell), 15, 0, 1) // a good CRC, the carrier, and no NB-IoT
		frames = append(frames, Frame{scs.Duration(tx.Slot), append(context, tx.Payload...)})
	}
	return frames
}

// MIB is the frame of MAC-LTE with which srsUE starts.
var MIB = Frame{Data: []byte{1, 1, 0, 1, 0x68, 0x04, 0}}
