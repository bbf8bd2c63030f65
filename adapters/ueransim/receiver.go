package ueransim

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"math/rand/v2"
	"net"
	"net/netip"
	"time"

	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// Receive returns each of these once, and can then be called again.
var (
	ErrCellLost  = errors.New("the cell no longer answers")
	ErrStockCell = errors.New("the cell is a stock nr-gnb, which broadcasts no warnings; listen to its relay")
)

// A Reception is a transmission as a UE gets it.
type Reception struct {
	Slot    rrc.Slot
	Channel rrc.Channel
	Payload []byte
	// Entered marks the first reception from a cell, also after the cell was lost or has restarted.
	Entered bool
	// Timing stands in for servingCellConfigCommon where the cell's SIB1 has none.
	Timing *rrc.ServingCellConfig
}

// Deliver gives the reception to a UE, and returns what that has done. assumed has to be the UE's
// [ue.Config.Assume], as that is how it gets the timing which UERANSIM's SIB1 lacks.
func (r Reception) Deliver(to *ue.UE, assumed *rrc.ServingCellConfig) []ue.Event {
	if r.Timing != nil {
		*assumed = *r.Timing
	}
	if r.Entered {
		to.EnterCell(r.Slot)
	}
	return to.Receive(r.Slot, r.Channel, r.Payload)
}

// A Receiver is a UE's end of the radio link. It is not safe for concurrent use.
type Receiver struct {
	socket *net.UDPConn
	buffer []byte

	heartbeat     message
	nextHeartbeat time.Time
	lastAnswer    time.Time

	// gnbID is the sender's id of the cell that answers. A restart changes it.
	gnbID rrc.Optional[uint64]
	// entered and timing go into the next Reception.
	entered bool
	timing  *rrc.ServingCellConfig
}

// Dial returns a receiver for one cell of a link. If no cell is given, it hears the first.
func Dial(link netip.AddrPort, cell rrc.Optional[rrc.CellIdentity]) (*Receiver, error) {
	socket, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(link))
	if err != nil {
		return nil, err
	}

	body := make([]byte, positionSize)
	body = append(body, announcement...)
	if cell.Present {
		body = binary.BigEndian.AppendUint64(body, uint64(cell.Value))
	}
	return &Receiver{
		socket:    socket,
		buffer:    make([]byte, maxDatagram),
		heartbeat: message{version: defaultVersion, kind: heartbeat, sender: rand.Uint64(), body: body},
	}, nil
}

// Close frees the socket.
func (r *Receiver) Close() error { return r.socket.Close() }

// Receive waits for the next transmission. It sends the heartbeats meanwhile.
func (r *Receiver) Receive(ctx context.Context) (Reception, error) {
	// A read ends after this time, so that the context and the timers are looked at.
	const pollInterval = 100 * time.Millisecond

	for ctx.Err() == nil {
		now := time.Now()
		if r.gnbID.Present && now.Sub(r.lastAnswer) > peerTimeout {
			r.gnbID.Present = false
			return Reception{}, ErrCellLost
		}
		r.sendHeartbeatIfDue(now)

		_ = r.socket.SetReadDeadline(now.Add(pollInterval)) // This fails only once closed, as the read then does.
		n, err := r.socket.Read(r.buffer)
		if errors.Is(err, net.ErrClosed) {
			return Reception{}, err
		}
		if err != nil {
			continue // Nothing has come, or the cell is not up yet.
		}

		reception, found, err := r.handle(r.buffer[:n])
		if found || err != nil {
			return reception, err
		}
	}
	return Reception{}, ctx.Err()
}

func (r *Receiver) sendHeartbeatIfDue(now time.Time) {
	if now.Before(r.nextHeartbeat) {
		return
	}
	r.nextHeartbeat = now.Add(heartbeatInterval / 2)
	_, _ = r.socket.Write(r.heartbeat.bytes()) // It is refused until the cell is up.
}

// handle acts on a datagram, and returns the transmission in it if there is one.
func (r *Receiver) handle(datagram []byte) (reception Reception, found bool, err error) {
	m, ok := parseMessage(datagram)
	if !ok {
		return Reception{}, false, nil
	}
	if m.kind == heartbeatAck {
		return Reception{}, false, r.handleAck(m)
	}
	reception, found = r.handleTransmission(m)
	return reception, found, nil
}

// handleAck keeps the cell in range, or enters it if it is new.
func (r *Receiver) handleAck(ack message) error {
	r.heartbeat.version = ack.version
	r.lastAnswer = time.Now()
	if r.gnbID == rrc.Some(ack.sender) {
		return nil
	}

	r.gnbID = rrc.Some(ack.sender)
	r.entered = true
	r.timing = nil
	if _, isLink := ack.cutAnnouncement(signalSize); !isLink {
		return ErrStockCell
	}
	return nil
}

// handleTransmission returns what the cell has sent on an extended channel, except
// that it keeps the timing for later receptions.
func (r *Receiver) handleTransmission(m message) (Reception, bool) {
	pdu, isRRC := m.rrcPDU()
	if !isRRC || r.gnbID != rrc.Some(m.sender) {
		return Reception{}, false
	}
	reception, isExtended := pdu.parseExtended()
	if !isExtended {
		return Reception{}, false
	}

	if reception.Channel == timingChannel {
		sib1, _ := rrc.ParseSIB1(reception.Payload) // A malformed SIB1 gives no timing.
		r.timing = sib1.ServingCell
		return Reception{}, false
	}

	reception.Payload = bytes.Clone(reception.Payload)
	reception.Entered = r.entered
	reception.Timing = r.timing
	r.entered = false
	return reception, true
}
