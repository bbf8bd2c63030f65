package ueransim

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"net/netip"
	"slices"
	"sync"
	"time"

	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// MaxUEs is how many a link serves at one time. Others get no answer.
const MaxUEs = 1024

// barredMIB keeps a stock UE from camping where nobody would answer it.
var barredMIB = []byte{0, 0, 0}

// LinkConfig describes one address on the radio link.
type LinkConfig struct {
	Listen netip.AddrPort
	// Cells is those to be heard here. Stock UEs hear the first.
	Cells []rrc.CellIdentity
	// Upstream, if set, is an nr-gnb that has the first cell. The link relays
	// between it and stock UEs, and adds the node's scheduling and SI messages.
	Upstream netip.AddrPort
	// OnUpstreamSIB1 is told of each new SIB1 of the upstream cell. Unless it
	// accepts that, stock UEs get nothing of the node's. Nil accepts all.
	OnUpstreamSIB1 func(message []byte) (accept bool)
}

// A Link is the cell's end of the radio link. It is safe for concurrent use.
type Link struct {
	config LinkConfig
	socket *net.UDPConn
	id     uint64
	relays sync.WaitGroup

	mu    sync.Mutex
	peers map[netip.AddrPort]*peer
	sib1  relayedSIB1
}

type peer struct {
	address netip.AddrPort
	version version
	heard   time.Time
	ours    bool
	cell    rrc.CellIdentity

	// sender is the id under which the UE knows its cell, once it has had an answer.
	sender   rrc.Optional[uint64]
	upstream *net.UDPConn
	sib1     []byte
	sib1At   time.Time
}

// Listen opens a link. UEs are served while [Link.Serve] runs.
func Listen(config LinkConfig) (*Link, error) {
	if len(config.Cells) == 0 {
		return nil, errors.New("a radio link needs a cell")
	}
	if config.Upstream == config.Listen {
		return nil, fmt.Errorf("a relay needs an address of its own, and %s is its upstream's", config.Listen)
	}
	socket, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(config.Listen))
	if err != nil {
		return nil, fmt.Errorf("radio link: %w", err)
	}
	return &Link{config: config, socket: socket, id: rand.Uint64(), peers: make(map[netip.AddrPort]*peer)}, nil
}

// Addr returns where the link listens.
func (l *Link) Addr() netip.AddrPort {
	address, _ := l.socket.LocalAddr().(*net.UDPAddr)
	return address.AddrPort()
}

// UEs returns how many are in range.
func (l *Link) UEs() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return len(l.peers)
}

// Close ends Serve.
func (l *Link) Close() error { return l.socket.Close() }

// Serve answers UEs until the context ends, and then closes the link.
func (l *Link) Serve(ctx context.Context) {
	defer context.AfterFunc(ctx, func() { _ = l.Close() })()
	buffer := make([]byte, maxDatagram)
	for sweep := time.Now(); ; {
		if now := time.Now(); now.After(sweep) {
			sweep = now.Add(heartbeatInterval)
			l.forget(now.Add(-silence))
			_ = l.socket.SetReadDeadline(sweep) // fails only once closed
		}
		n, from, err := l.socket.ReadFromUDPAddrPort(buffer)
		if errors.Is(err, net.ErrClosed) {
			break
		} else if err == nil {
			l.fromUE(from, buffer[:n])
		}
	}
	l.forget(time.Now().Add(time.Hour))
	l.relays.Wait()
}

func (l *Link) forget(silentSince time.Time) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for address, p := range l.peers {
		if p.heard.Before(silentSince) {
			if delete(l.peers, address); p.upstream != nil {
				_ = p.upstream.Close()
			}
		}
	}
}

func (l *Link) fromUE(from netip.AddrPort, datagram []byte) {
	l.mu.Lock()
	defer l.mu.Unlock()
	p := l.peers[from]
	m, ok := parseMessage(datagram)
	if isHeartbeat := ok && m.kind == heartbeat && len(m.body) >= positionSize; isHeartbeat {
		if p == nil {
			if p = l.admit(from, m); p == nil {
				return
			}
		}
		if p.version, p.heard = m.version, time.Now(); p.upstream == nil {
			l.acknowledge(p)
		}
	}
	if p != nil && p.upstream != nil {
		_, _ = p.upstream.Write(datagram) // the air may lose anything
	}
}

func (l *Link) admit(from netip.AddrPort, heartbeat message) *peer {
	rest, ours := heartbeat.announced(positionSize)
	p := &peer{address: from, ours: ours, cell: l.config.Cells[0]}
	if ours && len(rest) >= 8 {
		p.cell = rrc.CellIdentity(binary.BigEndian.Uint64(rest))
	}
	if len(l.peers) >= MaxUEs || !slices.Contains(l.config.Cells, p.cell) || !ours && l.config.Upstream.IsValid() && l.relay(p) != nil {
		return nil
	}
	l.peers[from] = p
	return p
}

func (l *Link) acknowledge(p *peer) {
	const dBm = 0xffffffff // -1, as a stock gNB has for a UE beside it
	body := binary.BigEndian.AppendUint32(nil, dBm)
	if p.sender = rrc.Some(l.id); p.ours {
		body = append(body, announcement...)
	}
	l.send(p, heartbeatAck, body)
}

func (l *Link) send(p *peer, kind byte, body []byte) {
	_, _ = l.socket.WriteToUDPAddrPort(message{p.version, kind, p.sender.Value, body}.bytes(), p.address)
}

// Transmit sends something of the node's to the UEs in its cell.
func (l *Link) Transmit(tx plugin.Transmission) {
	l.mu.Lock()
	defer l.mu.Unlock()
	own, forStockUEs := tx.Payload, tx.Cell.Cell == l.config.Cells[0] && stockUEsRead(tx)
	if forStockUEs && tx.Channel == rrc.ChannelSIB1 {
		tx.Payload = l.sib1.withOwn(own)
	}
	for _, p := range l.peers {
		switch {
		case p.cell != tx.Cell.Cell || !p.sender.Present:
		case p.ours:
			if !bytes.Equal(own, tx.Payload) { // nr-gnb's SIB1 says nothing of paging
				l.send(p, transmission, timed(0, tx.Slot, own).bytes())
			}
			l.send(p, transmission, timed(tx.Channel, tx.Slot, tx.Payload).bytes())
		case forStockUEs && (p.upstream == nil || l.sib1.template != nil):
			l.toStockUE(p, tx)
		}
	}
}

// stockUEsRead leaves out the SIBs after Release 15, of which they would complain.
func stockUEsRead(tx plugin.Transmission) bool {
	const lastKnownSIB = 9
	if tx.Channel != rrc.ChannelSI {
		return tx.Channel == rrc.ChannelSIB1
	}
	si, _ := rrc.ParseSystemInformation(tx.Payload, rrc.Extended)
	return !slices.ContainsFunc(si.SIBs, func(sib rrc.SIB) bool { return sib.Type() > lastKnownSIB })
}

// toStockUE repeats SIB1 as seldom as nr-gnb does.
func (l *Link) toStockUE(p *peer, tx plugin.Transmission) {
	const sib1Interval = 10 * time.Second
	if tx.Channel == rrc.ChannelSIB1 {
		if bytes.Equal(p.sib1, tx.Payload) && time.Since(p.sib1At) < sib1Interval {
			return
		}
		if p.sib1, p.sib1At = tx.Payload, time.Now(); p.upstream == nil {
			l.send(p, transmission, pdu{channel: channelBCH, payload: barredMIB}.bytes())
		}
	}
	l.send(p, transmission, pdu{channel: channelDLSCH, payload: tx.Payload}.bytes())
}
