package rrc

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// The parts of SIB20 and the MCCH that belong to the lower layers.
var (
	drxConfigPTMList = list(1, 64, sequence(
		choice(integer(1, 31), enumerated(32)), // drx-onDurationTimerPTM
		enumerated(32),                         // drx-InactivityTimerPTM
		optional(integer(0, 56)),               // drx-HARQ-RTT-TimerDL-PTM
		optional(enumerated(32)),               // drx-RetransmissionTimerDL-PTM
		periodAndOffset(10, 20, 32, 40, 60, 64, 70, 80, 128, 160, 256, 320, 512, 640, 1024, 1280, 2048, 2560, 5120, 10240),
		integer(0, 31), // drx-SlotOffsetPTM
	))
	ssbMappingWindowList = list(1, 16, periodAndOffset(10, 20, 32, 64, 128, 256))

	rateMatchBitmaps = extensible(
		each(5, bitString(55)), // resourceBlocks
		choice(bitString(14), bitString(28)),
		optional(choice(bitString(2), bitString(4), bitString(5), bitString(8), bitString(10), bitString(20), bitString(40))),
	)
	rateMatchPattern    = extensible(integer(0, 3), choice(rateMatchBitmaps, controlResourceSetID), optional(subcarrierSpacing), boolean)
	mbsfnSubframeConfig = extensible(enumerated(6), integer(0, 7), choice(bitString(6), bitString(24)), optional(choice(bitString(2), bitString(8))))

	pdschConfigBroadcast = sequence(
		list(1, 16, sequence(optional(integer(0, 1023)), optional(integer(0, 65535)), optional(enumerated(3)))),
		optional(list(1, 16, extensible(optional(integer(0, 32)), boolean, integer(0, 127), optional(enumerated(8))))),
		optional(list(1, 4, rateMatchPattern)),
		optional(sequence(integer(0, 16383), enumerated(8), optional(list(1, 8, mbsfnSubframeConfig)), enumerated(3), enumerated(6))), // LTE CRS
		optional(boolean),       // mcs-Table
		optional(enumerated(3)), // xOverhead
	)
	cfrConfig = sequence(optional(choice(null, integer(0, 37949))), optional(pdschConfigBroadcast), optional(controlResourceSet))
)

// writeEncoded writes a value that is given as its own encoding, without the
// padding. For nil it writes nothing.
func writeEncoded(w *uper.Writer, name string, encoded []byte, layout uper.Layout) {
	if encoded == nil {
		return
	}
	r := uper.NewReader(encoded)
	if r.Skip(layout); r.Err() != nil {
		w.Fail(fmt.Errorf("%s: %w", name, r.Err()))
	}
	w.Copy(encoded, 0, r.Pos())
}

// readEncoded is the inverse of writeEncoded.
func readEncoded(r *uper.Reader, present bool, layout uper.Layout) Octets {
	if !present {
		return nil
	}
	return r.Capture(layout)
}
