package pcap

import (
	"time"

	"github.com/nrcast/nrcast/rrc"
)

// A Record is a transmission in a capture. What the capture does not tell is absent.
type Record struct {
	// Frame is the packet's number in the file, from 1, as Wireshark counts.
	Frame   int
	Time    time.Time
	Format  Format
	Channel rrc.Channel
	// Payload is valid until the next call of [Reader.Next]. In a MAC PDU it ends with
	// the padding of its transport block.
	Payload []byte

	// Cell is always known in the [Native] format. In the others a SIB1 names its own cell. In
	// MAC-LTE and in a phone's log, the other records are of the latest SIB1 on their carrier.
	// Elsewhere they have a cell as long as every SIB1 so far has named the same.
	Cell rrc.Optional[rrc.CGI]
	// Subframe is known in [MACNR] and [MACLTE], and in the Native format from the cell's first SIB1.
	Subframe rrc.Optional[Subframe]
	// Slot is always known in the Native format and in MAC-LTE. In MAC-NR it is known from the
	// first SIB1, if the capture has slot numbers or the subcarrier spacing is 15 kHz.
	Slot rrc.Optional[rrc.Slot]
}

func (r *Record) set(channel rrc.Channel, message []byte) {
	r.Channel = channel
	r.Payload = message
}

// setBCCH gives a record a BCCH-DL-SCH message, which starts alike in NR and LTE. One that is neither
// SIB1 nor SI counts as SI, so that whoever decodes it sees what is wrong.
func (r *Record) setBCCH(rat rrc.RAT, message []byte) {
	channel, _ := rrc.BCCHChannel(message)
	switch isSIB1 := channel == rrc.ChannelSIB1; {
	case rat == rrc.EUTRA && isSIB1:
		r.set(rrc.ChannelLTESIB1, message)
	case rat == rrc.EUTRA:
		r.set(rrc.ChannelLTESI, message)
	case isSIB1:
		r.set(rrc.ChannelSIB1, message)
	default:
		r.set(rrc.ChannelSI, message)
	}
}

// Slots returns the first and the last of the slots that the transmission may have
// been in. It reports false if the capture has neither its slot nor its subframe.
func (r Record) Slots(scs rrc.SubcarrierSpacing) (first, last rrc.Slot, ok bool) {
	switch {
	case r.Slot.Present:
		return r.Slot.Value, r.Slot.Value, true
	case r.Subframe.Present:
		first = rrc.Slot(r.Subframe.Value) * slotsPerSubframe(scs)
		return first, first + slotsPerSubframe(scs) - 1, true
	}
	return 0, 0, false
}

// A Subframe is a point in time: the number of milliseconds since a start of SFN 0.
// Like an [rrc.Slot], it does not wrap.
type Subframe int64

const (
	subframesPerFrame = 10
	subframesPerCycle = Subframe(rrc.SFNCycle) * subframesPerFrame
)

// SFN returns the system frame number, and the subframe's number in that frame.
func (s Subframe) SFN() (sfn, subframe int) {
	return int(s % subframesPerCycle / subframesPerFrame), int(s % subframesPerFrame)
}

func slotsPerSubframe(scs rrc.SubcarrierSpacing) rrc.Slot { return scs.SlotsIn(1) / subframesPerFrame }
