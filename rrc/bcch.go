package rrc

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// The first two bits of a BCCH-DL-SCH-Message: c1, then the message type.
const (
	bcchSystemInformation = 0b00
	bcchSIB1              = 0b01
	bcchHeaderBits        = 2
)

// BCCHChannel tells whether a BCCH-DL-SCH message holds SIB1 or SystemInformation.
func BCCHChannel(message []byte) (Channel, error) {
	r := uper.NewReader(message)
	switch header := r.Bits(bcchHeaderBits); {
	case r.Err() != nil:
		return 0, r.Err()
	case header == bcchSystemInformation:
		return ChannelSI, nil
	case header == bcchSIB1:
		return ChannelSIB1, nil
	}
	return 0, fmt.Errorf("%w: BCCH-DL-SCH messageClassExtension", ErrUnsupported)
}

func readBCCHHeader(r *uper.Reader, want uint64) {
	if r.Bits(bcchHeaderBits) != want {
		r.Fail(fmt.Errorf("%w: it is another kind of BCCH-DL-SCH message", ErrUnsupported))
	}
}
