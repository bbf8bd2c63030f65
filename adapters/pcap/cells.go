package pcap

import (
	"hash/maphash"

	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

const (
	// defaultSpacing is that of LTE, and of an NR cell whose SIB1 has no servingCellConfigCommon.
	defaultSpacing rrc.SubcarrierSpacing = 15
	// maxRemembered bounds each table of cells. A full one starts again from the SIB1s that follow.
	maxRemembered = 1 << 14
)

// A sender is what SIB1 tells of a cell. The zero value knows nothing.
type sender struct {
	cell rrc.Optional[rrc.CGI]
	scs  rrc.SubcarrierSpacing
}

// cells is what the SIB1s of a capture have told so far.
type cells struct {
	// decoded has SIB1s by their hash, because the same few come round all the time.
	decoded map[uint64]sender
	seed    maphash.Seed

	// spacings is for the records that name their cell.
	spacings map[rrc.CGI]rrc.SubcarrierSpacing
	// common is for the others. It has what all of their SIB1s agree on.
	common rrc.Optional[sender]
	// latest is for the records that name a carrier. It has the cell of the latest SIB1 on each.
	latest map[carrier]rrc.CGI
}

// A carrier is as much as a capture says of where a message was heard. What it does not say is 0.
type carrier struct {
	rat rrc.RAT
	// number is an ARFCN, or the index of an eNB's carrier.
	number       uint32
	physicalCell uint16
}

func newCells() *cells {
	return &cells{
		decoded:  map[uint64]sender{},
		seed:     maphash.MakeSeed(),
		spacings: map[rrc.CGI]rrc.SubcarrierSpacing{},
		latest:   map[carrier]rrc.CGI{},
	}
}

// spacingOf returns the subcarrier spacing of the cell that a record names, or 0 before its first SIB1.
func (c *cells) spacingOf(record *Record) rrc.SubcarrierSpacing {
	if own := c.fromSIB1(record); own.cell.Present {
		remember(c.spacings, record.Cell.Value, own.scs)
	}
	return c.spacings[record.Cell.Value]
}

// senderOf returns what is known of the sender of a record that names none.
func (c *cells) senderOf(record *Record) sender {
	own := c.fromSIB1(record)
	if !own.cell.Present {
		return c.common.Value
	}

	if !c.common.Present {
		c.common = rrc.Some(own)
	}
	if c.common.Value.cell != own.cell {
		c.common.Value.cell = rrc.Optional[rrc.CGI]{}
	}
	if c.common.Value.scs != own.scs {
		c.common.Value.scs = 0
	}
	return own
}

// cellOn returns the cell of a record on a carrier. A phone starts with SIB1 in each cell that it reads.
func (c *cells) cellOn(on carrier, record *Record) rrc.Optional[rrc.CGI] {
	if own := c.fromSIB1(record); own.cell.Present {
		remember(c.latest, on, own.cell.Value)
	}
	cell, known := c.latest[on]
	return rrc.Optional[rrc.CGI]{Value: cell, Present: known}
}

// fromSIB1 returns the zero value unless the record is a SIB1 that decodes.
func (c *cells) fromSIB1(record *Record) sender {
	decode := decodeSIB1
	if record.Channel == rrc.ChannelLTESIB1 {
		decode = decodeLTESIB1
	} else if record.Channel != rrc.ChannelSIB1 {
		return sender{}
	}

	key := maphash.Bytes(c.seed, record.Payload) + uint64(record.Channel)
	own, found := c.decoded[key]
	if !found {
		own = decode(record.Payload)
		remember(c.decoded, key, own)
	}
	return own
}

func decodeSIB1(message []byte) sender {
	sib1, err := rrc.ParseSIB1(message)
	if err != nil {
		return sender{}
	}
	own := sender{cell: rrc.Some(sib1.CGI()), scs: defaultSpacing}
	if sib1.ServingCell != nil {
		own.scs = sib1.ServingCell.SubcarrierSpacing
	}
	return own
}

func decodeLTESIB1(message []byte) sender {
	sib1, err := lte.ParseSIB1(message)
	if err != nil {
		return sender{}
	}
	return sender{cell: rrc.Some(sib1.CGI()), scs: defaultSpacing}
}

func remember[K comparable, V any](table map[K]V, key K, value V) {
	if _, known := table[key]; !known && len(table) >= maxRemembered {
		clear(table)
	}
	table[key] = value
}
