package ueransim

import (
	"bytes"
	"context"
	"errors"
	"net"
	"net/netip"
	"time"

	"github.com/nrcast/nrcast/rrc"
)

// A relayedSIB1 puts the node's scheduling information into the SIB1 of the upstream cell.
type relayedSIB1 struct {
	upstream []byte            // the last SIB1 of nr-gnb
	template *rrc.SIB1Template // made from upstream; nil unless that is known and accepted
	own      []byte            // the last SIB1 of the node
	merged   []byte            // nil unless both are there
}

func (s *relayedSIB1) upstreamAccepted() bool { return s.template != nil }

// inPlaceOf returns the SIB1 to send for the node's own: the merged one, if there is one.
func (s *relayedSIB1) inPlaceOf(own []byte) []byte {
	if !bytes.Equal(s.own, own) {
		s.own = own
		s.merge()
	}
	if s.merged == nil {
		return own
	}
	return s.merged
}

func (s *relayedSIB1) merge() {
	s.merged = nil
	own, err := rrc.ParseSIB1(s.own)
	if err != nil || !s.upstreamAccepted() {
		return
	}
	// Lists that have just been parsed can be encoded.
	s.merged, _ = s.template.WithScheduling(own.Scheduling, own.SchedulingV1700)
}

func (l *Link) isRelay() bool { return l.upstream.IsValid() || l.config.FindUpstream != nil }

// followUpstream keeps the address of nr-gnb up to date, until the context ends.
func (l *Link) followUpstream(ctx context.Context) {
	const lookUpInterval = 2 * time.Second
	for ctx.Err() == nil {
		address, found := l.config.FindUpstream(ctx)
		if found && l.moveUpstream(address) {
			l.dropPeers((*peer).isRelayed) // Their next heartbeats go to the new address.
		}
		select {
		case <-time.After(lookUpInterval):
		case <-ctx.Done():
		}
	}
}

// moveUpstream reports whether the address is a new one.
func (l *Link) moveUpstream(address netip.AddrPort) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	isNew := address != l.upstream
	l.upstream = address
	return isNew
}

// startRelay gives a UE a socket of its own to nr-gnb, which tells UEs apart by their address.
func (l *Link) startRelay(p *peer) error {
	if !l.upstream.IsValid() {
		return errors.New("the address of nr-gnb is not known yet")
	}
	socket, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(l.upstream))
	if err != nil {
		return err
	}
	p.upstream = socket
	l.relays.Go(func() { l.relayDownlink(p) })
	return nil
}

// relayDownlink passes on what nr-gnb sends to a UE, until the UE is dropped.
func (l *Link) relayDownlink(p *peer) {
	buffer := make([]byte, maxDatagram)
	for {
		n, err := p.upstream.Read(buffer)
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil {
			continue // A refusal means that nr-gnb is not up yet.
		}
		l.fromUpstream(p, buffer[:n])
	}
}

// fromUpstream passes a datagram of nr-gnb on to a UE. Only SIB1 is changed on the way.
func (l *Link) fromUpstream(p *peer, datagram []byte) {
	m, _ := parseMessage(datagram) // What is not RLS has no type, and passes as it is.
	pdu, isRRC := m.rrcPDU()
	isSIB1 := isRRC && pdu.isSIB1()
	if isSIB1 {
		l.learnUpstreamSIB1(pdu.payload)
	}

	l.mu.Lock()
	defer l.mu.Unlock()
	if m.kind == heartbeatAck {
		p.gnbID = rrc.Some(m.sender)
	}
	if isSIB1 && l.sib1.merged != nil {
		pdu.payload = l.sib1.merged
		m.body = pdu.bytes()
		datagram = m.bytes()
		p.recordSIB1(l.sib1.merged)
	}
	_, _ = l.socket.WriteToUDPAddrPort(datagram, p.address) // The air may lose anything.
}

func (p rrcPDU) isSIB1() bool {
	if p.channel != channelDLSCH {
		return false
	}
	channel, err := rrc.BCCHChannel(p.payload)
	return err == nil && channel == rrc.ChannelSIB1
}

// learnUpstreamSIB1 takes note of a SIB1 of nr-gnb. It calls OnUpstreamSIB1 without the
// lock, so that the callback cannot block Transmit.
func (l *Link) learnUpstreamSIB1(sib1 []byte) {
	l.mu.Lock()
	known := bytes.Equal(l.sib1.upstream, sib1)
	l.mu.Unlock()
	if known {
		return
	}

	sib1 = bytes.Clone(sib1)
	template, _, _ := rrc.NewSIB1Template(sib1) // A malformed SIB1 gives nil, as a refused one does.
	if l.config.OnUpstreamSIB1 != nil && !l.config.OnUpstreamSIB1(sib1) {
		template = nil
	}

	l.mu.Lock()
	defer l.mu.Unlock()
	l.sib1.upstream = sib1
	l.sib1.template = template
	l.sib1.merge()
}
