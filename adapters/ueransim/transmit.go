package ueransim

import (
	"bytes"
	"slices"
	"time"

	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// stockSIB1Interval is how often nr-gnb repeats an unchanged SIB1.
const stockSIB1Interval = 10 * time.Second

// barredMIB keeps a stock UE from camping where nobody would answer it.
var barredMIB = []byte{0, 0, 0}

// Transmit sends a transmission to the UEs in its cell, which is one of the configuration's.
func (l *Link) Transmit(tx plugin.Transmission) {
	if l.own != nil {
		l.own.Transmit(tx)
	}
}

// Transmit sends a transmission to the UEs in its cell, which is one of the station's.
func (s *Station) Transmit(tx plugin.Transmission) {
	l := s.link
	l.mu.Lock()
	defer l.mu.Unlock()

	original := tx.Payload
	firstStation, firstCell := l.findCell(rrc.Optional[rrc.CellIdentity]{})
	forStockUEs := s == firstStation && tx.Cell.Cell == firstCell && stockUEsCanRead(tx)
	if forStockUEs && tx.Channel == rrc.ChannelSIB1 {
		tx.Payload = l.sib1.inPlaceOf(original)
	}

	for _, p := range l.peers {
		if p.station != s || p.cell != tx.Cell.Cell || !p.gnbID.Present {
			continue
		}
		if p.isReceiver {
			l.toReceiver(p, tx, original)
		} else if forStockUEs {
			l.toStockUE(p, tx)
		}
	}
}

// stockUEsCanRead reports whether a transmission is SIB1, or an SI message with SIBs of
// Release 15 only. A stock UE logs an error for anything else.
func stockUEsCanRead(tx plugin.Transmission) bool {
	const lastRelease15SIB = 9
	if tx.Channel != rrc.ChannelSI {
		return tx.Channel == rrc.ChannelSIB1
	}
	si, _ := rrc.ParseSystemInformation(tx.Payload, rrc.Extended) // The node has encoded it.
	return !slices.ContainsFunc(si.SIBs, func(sib rrc.SIB) bool { return sib.Type() > lastRelease15SIB })
}

// toReceiver sends a transmission with its slot. If nr-gnb's SIB1 has replaced the
// original payload, the original goes first, because only that has the paging configuration.
func (l *Link) toReceiver(p *peer, tx plugin.Transmission, original []byte) {
	if !bytes.Equal(original, tx.Payload) {
		l.sendPDU(p, extendedPDU(timingChannel, tx.Slot, original))
	}
	l.sendPDU(p, extendedPDU(tx.Channel, tx.Slot, tx.Payload))
}

// toStockUE sends a transmission as nr-gnb would, which repeats SIB1 only seldom.
func (l *Link) toStockUE(p *peer, tx plugin.Transmission) {
	if p.isRelayed() && !l.sib1.upstreamAccepted() {
		return
	}

	if tx.Channel == rrc.ChannelSIB1 {
		if bytes.Equal(p.lastSIB1, tx.Payload) && time.Since(p.lastSIB1At) < stockSIB1Interval {
			return
		}
		p.recordSIB1(tx.Payload)
		if !p.isRelayed() {
			l.sendPDU(p, rrcPDU{channel: channelBCH, payload: barredMIB})
		}
	}
	l.sendPDU(p, rrcPDU{channel: channelDLSCH, payload: tx.Payload})
}

func (p *peer) recordSIB1(sent []byte) {
	p.lastSIB1 = sent
	p.lastSIB1At = time.Now()
}

func (l *Link) sendPDU(p *peer, pdu rrcPDU) { l.send(p, pduTransmission, pdu.bytes()) }
