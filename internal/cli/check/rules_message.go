package check

import (
	"errors"
	"sort"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// judgeForm takes a message that does not parse. A phone ignores all of it, unless it is
// only of a kind that the codecs here do not read.
func (c *cell) judgeForm(record *pcap.Record, err error) {
	isSI := record.Channel == rrc.ChannelSI || record.Channel == rrc.ChannelLTESI
	c.report.lacksMessages = c.report.lacksMessages || isSI
	if errors.Is(err, rrc.ErrUnsupported) && c.isKnownBCCHMessage(record.Payload) {
		c.report.leaveUnread(unreadMessages, record.Frame)
		return
	}

	advice := "Mend its encoder"
	if isSI {
		c.report.leaveUnread(illFormedMessages, record.Frame)
		advice = "Mend its encoder, see that the transport block holds all of it, or give the cell's --profile"
	}
	c.find(fault{rule: illFormed, what: nameOf(record.Channel)}, record.Frame, 1,
		"it does not decode, so a phone ignores it (%v). %s", err, advice)
}

func (c *cell) isKnownBCCHMessage(payload []byte) bool {
	channelOf := rrc.BCCHChannel
	if c.rat == rrc.EUTRA {
		channelOf = lte.BCCHChannel
	}
	_, err := channelOf(payload)
	return err == nil
}

// judgeSize asks that a well-formed SIB1 or SI message fit the largest transport block for
// one. It ends where its decoding does, and what follows is padding.
func (c *cell) judgeSize(record *pcap.Record) {
	limit := rrc.MaxSIBits / 8
	if c.rat == rrc.EUTRA {
		limit = lte.MaxSIBits / 8
	}
	decodes := func(octets int) bool { return c.decodes(record.Channel, record.Payload[:octets]) }
	if len(record.Payload) <= limit || decodes(limit) {
		return
	}
	c.find(fault{rule: tooLarge, what: nameOf(record.Channel)}, record.Frame, 1,
		"it has %d octets without padding, and a phone receives at most %d. Make it smaller, as by cutting "+
			"a warning into more segments", sort.Search(len(record.Payload), decodes), limit)
}

func (c *cell) decodes(channel rrc.Channel, payload []byte) bool {
	if channel == rrc.ChannelSIB1 || channel == rrc.ChannelLTESIB1 {
		_, err := parseSchedule(channel, payload)
		return err == nil
	}
	_, err := parseSI(channel, payload, c.profile)
	return err == nil
}

func nameOf(channel rrc.Channel) string {
	switch channel {
	case rrc.ChannelSIB1, rrc.ChannelLTESIB1:
		return "SIB1"
	case rrc.ChannelShortMessage:
		return "Short Message"
	case rrc.ChannelLTEPaging:
		return "Paging"
	default:
		return "SI message"
	}
}
