package pcap

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nrcast/nrcast/rrc"
)

// ErrNoBroadcast is the error for a capture without any SIB1 or SI message.
//
// Deprecated: Only nrcast's own commands need it, to word their messages.
var ErrNoBroadcast = errors.New("the capture has no broadcast of system information")

// A traffic is a kind of frame.
type traffic struct {
	name string
	// whyUnread is set if such a frame may hold a warning, and is not read.
	whyUnread string
}

// The kinds that several formats have.
var (
	systemInformation = traffic{name: "system information"}
	paging            = traffic{name: "paging"}
	mbsControl        = traffic{name: "MCCH messages"}
	mib               = traffic{name: "MIBs"}
	signalling        = traffic{name: "a phone's own signalling or data"}
	coreSignalling    = traffic{name: "signalling within the network, such as NGAP"}
	otherTraffic      = traffic{name: "other traffic"}

	clipped = traffic{
		name:      "broadcasts of which only the start was kept",
		whyUnread: "the capture kept only the start. Raise its snap length",
	}
	otherLTESystemInformation = traffic{
		name:      "system information of LTE-M, NB-IoT or an MBMS cell",
		whyUnread: "the system information of LTE-M, NB-IoT and MBMS cells is not read",
	}
)

func trafficOn(channel rrc.Channel) traffic {
	switch channel {
	case rrc.ChannelShortMessage, rrc.ChannelLTEPaging:
		return paging
	case rrc.ChannelMCCH, rrc.ChannelMCCHNotice:
		return mbsControl
	default:
		return systemInformation
	}
}

// A tally counts the frames of one kind.
type tally struct {
	traffic
	first, frames int
}

// A census is what a capture has held so far.
type census struct {
	tallies []tally // in the order of their first frames
	// format is that of the latest frame to have one.
	format Format
}

func (c *census) count(kind traffic, record *Record) {
	c.format = cmp.Or(record.Format, c.format)
	for i := range c.tallies {
		if c.tallies[i].name == kind.name {
			c.tallies[i].frames++
			return
		}
	}
	c.tallies = append(c.tallies, tally{traffic: kind, first: record.Frame, frames: 1})
}

func (c *census) framesOf(kind traffic) int {
	i := slices.IndexFunc(c.tallies, func(t tally) bool { return t.traffic == kind })
	if i < 0 {
		return 0
	}
	return c.tallies[i].frames
}

// An Unread is the frames that were skipped for one reason, although they may hold a warning.
type Unread struct {
	Why string
	// First is the number of the first of them, and Frames how many they are.
	First, Frames int
}

// Unread returns what has been skipped so far, and may hold a warning.
func (r *Reader) Unread() []Unread {
	var unread []Unread
	for _, t := range r.census.tallies {
		if t.whyUnread != "" {
			unread = append(unread, Unread{Why: t.whyUnread, First: t.first, Frames: t.frames})
		}
	}
	return unread
}

// Clipped returns the number of broadcasts that were skipped because the capture has only their start.
func (r *Reader) Clipped() int { return r.census.framesOf(clipped) }

// CheckBroadcast returns nil once a SIB1 or an SI message has been read. Until then it returns
// [ErrNoBroadcast], with what the capture does hold and how to record a broadcast.
//
// Deprecated: Only nrcast's own commands need it, to word their messages.
func (r *Reader) CheckBroadcast() error {
	const generalAdvice = "Record the cell's MAC PDUs, as with pcap.mac_enable in OCUDU, " +
		"or a phone's log with QCSuper, SCAT or Rayhunter"
	if r.census.framesOf(systemInformation) > 0 {
		return nil
	}

	contents := "It has no frames"
	var kinds []string
	for _, t := range r.census.tallies {
		kinds = append(kinds, fmt.Sprintf("%s (%d)", t.name, t.frames))
	}
	if len(kinds) > 0 {
		contents = "Its frames are " + strings.Join(kinds, "; ")
	}
	advice := cmp.Or(r.census.format.Advice(), generalAdvice)
	if r.Clipped() > 0 {
		advice = "Raise its snap length"
	}
	return fmt.Errorf("%w. %s. %s", ErrNoBroadcast, contents, advice)
}
