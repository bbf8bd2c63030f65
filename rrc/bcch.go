package rrc

import "github.com/nrcast/nrcast/internal/asn1/uper"

// A BCCH-DL-SCH-Message starts with two bits: 0 for c1, then the choice within c1 (§6.2.1).
const (
	bcchSystemInformation = 0b00
	bcchSIB1              = 0b01
	bcchHeaderBits        = 2
)

const bcchMessageType = "BCCH-DL-SCH-MessageType"

// BCCHChannel tells whether a BCCH-DL-SCH message holds SIB1 or SystemInformation.
func BCCHChannel(message []byte) (Channel, error) {
	r := uper.NewReader(message)
	channel := readBCCHHeader(r)
	if err := r.Err(); err != nil {
		return 0, err
	}
	return channel, nil
}

// readBCCHHeader returns ChannelSIB1 or ChannelSI, and fails for any other kind of message.
func readBCCHHeader(r *uper.Reader) Channel {
	start := r.Pos()
	switch r.Bits(bcchMessageType, bcchHeaderBits) {
	case bcchSystemInformation:
		return ChannelSI
	case bcchSIB1:
		return ChannelSIB1
	}
	r.Fail(ErrUnsupported, bcchMessageType, start, "is messageClassExtension")
	return 0
}

// expectBCCHHeader fails unless the message is of the wanted kind.
func expectBCCHHeader(r *uper.Reader, want Channel) {
	start := r.Pos()
	got := readBCCHHeader(r)
	if got == want {
		return
	}
	detail := "is systemInformation"
	if got == ChannelSIB1 {
		detail = "is systemInformationBlockType1"
	}
	r.Fail(ErrUnsupported, bcchMessageType, start, detail)
}
