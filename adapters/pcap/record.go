package pcap

import (
	"fmt"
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
	// Payload is valid until the next call of [Reader.Next]. In MAC-NR it ends with
	// the padding of its transport block.
	Payload []byte

	// Cell is always known in the [Native] format. In the others a SIB1 names its own
	// cell, and the other records have one as long as every SIB1 so far has named the same.
	Cell rrc.Optional[rrc.CGI]
	// Subframe is known in MAC-NR, and in the Native format from the cell's first SIB1.
	Subframe rrc.Optional[Subframe]
	// Slot is always known in the Native format. In MAC-NR it is known from the first SIB1,
	// if the capture has slot numbers or the subcarrier spacing is 15 kHz.
	Slot rrc.Optional[rrc.Slot]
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

// A Format is a way to record the air. It decides what a capture can show.
type Format uint8

const (
	// Native is what a [Writer] records: every transmission, with its cell and its slot.
	Native Format = iota + 1
	// ExportedRRC is RRC messages as Wireshark's exported PDUs, without cell or SFN. They
	// come with Short Messages only if a Writer recorded them.
	ExportedRRC
	// MACNR is MAC PDUs with the context that Wireshark's MAC-NR dissector takes. It has
	// no cell, and no Short Message, which is part of a DCI. OCUDU records SIB1 only
	// when it changes.
	MACNR
)

func (f Format) String() string {
	switch f {
	case Native:
		return "nrcast"
	case ExportedRRC:
		return "exported RRC PDUs"
	case MACNR:
		return "MAC-NR"
	}
	return fmt.Sprintf("format %d", uint8(f))
}
