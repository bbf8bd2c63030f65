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
	// Entered marks the first from a cell, also after that was lost or has restarted.
	Entered bool
	// Timing is set where the cell's SIB1 has no servingCellConfigCommon.
	Timing *rrc.ServingCellConfig
}

// A Receiver is a UE's end of the radio link, for one goroutine.
type Receiver struct {
	socket    *net.UDPConn
	heartbeat message
	buffer    []byte

	nextHeartbeat, answered time.Time
	cell                    rrc.Optional[uint64]
	entered                 bool
	timing                  *rrc.ServingCellConfig
}

// Dial returns a receiver for one cell of a link, or for its first.
func Dial(link netip.AddrPort, cell rrc.Optional[rrc.CellIdentity]) (*Receiver, error) {
	socket, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(link))
	if err != nil {
		return nil, err
	}
	body := append(make([]byte, positionSize), announcement...)
	if cell.Present {
		body = binary.BigEndian.AppendUint64(body, uint64(cell.Value))
	}
	return &Receiver{socket: socket, heartbeat: message{firstVersion, heartbeat, rand.Uint64(), body}, buffer: make([]byte, maxDatagram)}, nil
}

// Close frees the socket.
func (r *Receiver) Close() error { return r.socket.Close() }

// Receive waits for the next transmission. It keeps the link alive meanwhile.
func (r *Receiver) Receive(ctx context.Context) (Reception, error) {
	const poll = 100 * time.Millisecond
	for ctx.Err() == nil {
		now := time.Now()
		if r.cell.Present && now.Sub(r.answered) > silence {
			r.cell.Present = false
			return Reception{}, ErrCellLost
		}
		if !now.Before(r.nextHeartbeat) {
			r.nextHeartbeat = now.Add(heartbeatInterval / 2)
			_, _ = r.socket.Write(r.heartbeat.bytes()) // refused until the cell is up
		}
		_ = r.socket.SetReadDeadline(now.Add(poll)) // fails only once closed, as the read then does
		n, err := r.socket.Read(r.buffer)
		if errors.Is(err, net.ErrClosed) {
			return Reception{}, err
		}
		if reception, err := r.take(r.buffer[:max(n, 0)]); err != nil || reception.Channel != 0 {
			return reception, err
		}
	}
	return Reception{}, ctx.Err()
}

// take returns no channel for a datagram that is not a transmission.
func (r *Receiver) take(datagram []byte) (Reception, error) {
	m, _ := parseMessage(datagram)
	if m.kind == heartbeatAck {
		isNew := r.cell != rrc.Some(m.sender)
		if r.heartbeat.version, r.cell, r.answered = m.version, rrc.Some(m.sender), time.Now(); isNew {
			r.entered, r.timing = true, nil
		}
		if _, ours := m.announced(signalSize); isNew && !ours {
			return Reception{}, ErrStockCell
		}
	}
	content, _ := m.pdu()
	channel, slot, payload, ok := content.timed()
	if !ok || r.cell != rrc.Some(m.sender) {
		return Reception{}, nil
	}
	if channel == 0 {
		sib1, _ := rrc.ParseSIB1(payload)
		r.timing = sib1.ServingCell
		return Reception{}, nil
	}
	reception := Reception{slot, channel, bytes.Clone(payload), r.entered, r.timing}
	r.entered = false
	return reception, nil
}
