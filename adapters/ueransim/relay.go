package ueransim

import (
	"bytes"
	"errors"
	"net"
	"time"

	"github.com/nrcast/nrcast/rrc"
)

// relayedSIB1 is the upstream cell's SIB1 with the node's scheduling.
type relayedSIB1 struct {
	upstream, own, merged []byte
	template              *rrc.SIB1Template // nil unless upstream is known and accepted
}

func (s *relayedSIB1) withOwn(own []byte) []byte {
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
	if own, err := rrc.ParseSIB1(s.own); err == nil && s.template != nil {
		s.merged, _ = s.template.WithScheduling(own.Scheduling, own.SchedulingV1700) // the lists were just read
	}
}

// relay gives a UE a socket of its own to the upstream cell, which tells UEs
// apart by their address.
func (l *Link) relay(p *peer) (err error) {
	if p.upstream, err = net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(l.config.Upstream)); err != nil {
		return err
	}
	l.relays.Go(func() {
		buffer := make([]byte, maxDatagram)
		for {
			n, err := p.upstream.Read(buffer)
			if errors.Is(err, net.ErrClosed) {
				return
			} else if err == nil { // a refusal means that nr-gnb is not up yet
				l.fromUpstream(p, buffer[:n])
			}
		}
	})
	return nil
}

func (l *Link) fromUpstream(p *peer, datagram []byte) {
	m, _ := parseMessage(datagram)
	content, isRRC := m.pdu()
	channel, _ := rrc.BCCHChannel(content.payload)
	isSIB1 := isRRC && content.channel == channelDLSCH && channel == rrc.ChannelSIB1
	if isSIB1 {
		l.learnSIB1(content.payload)
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if m.kind == heartbeatAck {
		p.sender = rrc.Some(m.sender)
	}
	if isSIB1 && l.sib1.merged != nil {
		content.payload, p.sib1, p.sib1At = l.sib1.merged, l.sib1.merged, time.Now()
		m.body = content.bytes()
		datagram = m.bytes()
	}
	_, _ = l.socket.WriteToUDPAddrPort(datagram, p.address)
}

// learnSIB1 calls back without the lock, which Transmit needs.
func (l *Link) learnSIB1(message []byte) {
	l.mu.Lock()
	known := bytes.Equal(l.sib1.upstream, message)
	l.mu.Unlock()
	if known {
		return
	}
	message = bytes.Clone(message)
	template, _, _ := rrc.NewSIB1Template(message)
	if l.config.OnUpstreamSIB1 != nil && !l.config.OnUpstreamSIB1(message) {
		template = nil
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.sib1.upstream, l.sib1.template = message, template
	l.sib1.merge()
}
