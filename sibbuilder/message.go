package sibbuilder

import (
	"fmt"

	"github.com/nrcast/nrcast/rrc"
)

// An siMessage is an SI message of ordinary SIBs.
type siMessage struct {
	sibs        []sibEntry
	periodicity rrc.Frames
	onDemand    bool
	inList2     bool // scheduled by schedulingInfoList2, not by schedulingInfoList
	fromHost    bool // listed in the host's SIB1, which fixes its window

	position       int      // of its SI window
	encoded        []byte   // nil if the host sends the message itself
	requestedUntil rrc.Slot // an on-demand message is on the air until then
	sent           bool     // it has gone out since the layout last changed
}

// A sibEntry is one SIB of an siMessage.
type sibEntry struct {
	rrc.SIBTypeInfoV1700
	content  []byte // nil if the host's SIB1 lists the SIB, and its bytes were not given
	fixedTag bool   // the host has chosen the value tag
}

func (m *siMessage) window() siWindow {
	return siWindow{sib: m.sibs[0].Type, position: m.position, periodicity: m.periodicity}
}

// broadcasting is the message's si-BroadcastStatus.
func (m *siMessage) broadcasting(now rrc.Slot) bool { return !m.onDemand || now < m.requestedUntil }

// findSIB returns the message that carries a SIB and the SIB's entry in it, or nil twice.
func findSIB(messages []siMessage, sib rrc.SIBType) (*siMessage, *sibEntry) {
	for i := range messages {
		if entry := messages[i].entry(sib); entry != nil {
			return &messages[i], entry
		}
	}
	return nil, nil
}

// entry returns nil if the message does not carry the SIB.
func (m *siMessage) entry(sib rrc.SIBType) *sibEntry {
	for i := range m.sibs {
		if m.sibs[i].Type == sib {
			return &m.sibs[i]
		}
	}
	return nil
}

// hostMessages returns the messages that a host's SIB1 schedules.
func hostMessages(host rrc.SIB1) ([]siMessage, error) {
	var messages []siMessage
	if host.Scheduling != nil {
		for _, info := range host.Scheduling.Messages {
			message, err := hostMessage(info)
			if err != nil {
				return nil, err
			}
			messages = append(messages, message)
		}
	}
	if host.SchedulingV1700 != nil {
		for _, info := range host.SchedulingV1700.Messages {
			messages = append(messages, hostMessageInList2(info))
		}
	}
	return messages, nil
}

func hostMessage(info rrc.SchedulingInfo) (siMessage, error) {
	message := siMessage{periodicity: info.Periodicity, onDemand: info.NotBroadcasting, fromHost: true}
	for _, sib := range info.SIBs {
		if sib.Type.IsWarning() {
			const format = "%w: the host's SIB1 already schedules %s; take that entry out"
			return siMessage{}, fmt.Errorf(format, ErrSchedule, sib.Type)
		}
		message.sibs = append(message.sibs, sibEntry{SIBTypeInfoV1700: rrc.SIBTypeInfoV1700{SIBTypeInfo: sib}})
	}
	return message, nil
}

func hostMessageInList2(info rrc.SchedulingInfo2) siMessage {
	message := siMessage{
		periodicity: info.Periodicity,
		onDemand:    info.NotBroadcasting,
		inList2:     true,
		fromHost:    true,
		position:    info.WindowPosition,
	}
	for _, sib := range info.SIBs {
		message.sibs = append(message.sibs, sibEntry{SIBTypeInfoV1700: sib})
	}
	return message
}

// encodeMessage returns the BCCH-DL-SCH message with those SIBs whose bytes were
// given, or nil if there are none.
func (c *Config) encodeMessage(message *siMessage) ([]byte, error) {
	var si rrc.SystemInformation
	for _, sib := range message.sibs {
		if sib.content != nil {
			si.SIBs = append(si.SIBs, &rrc.EncodedSIB{SIBType: sib.Type, Bytes: sib.content})
		}
	}
	if si.SIBs == nil {
		return nil, nil
	}

	encoded, err := si.Append(nil, c.Profile)
	if err != nil {
		return nil, err
	}
	if len(encoded) > c.MaxSIOctets {
		return nil, fmt.Errorf("%w: the SI message with %s has %d bits, and the limit is %d",
			ErrSchedule, message.sibs[0].Type, 8*len(encoded), 8*c.MaxSIOctets)
	}
	return encoded, nil
}
