package ueransim

import (
	"context"
	"net/netip"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

func TestOfTwoStationsWithOneCellAReceiverHearsTheOlderAndThenTheOther(t *testing.T) {
	const cell rrc.CellIdentity = 0x30
	link := serve(t, LinkConfig{})
	stations := []*Station{link.Attach(cell), link.Attach(cell)}
	receiver := dial(t, link.Addr(), rrc.Some(cell))

	for heard := range stations {
		join(t, link, receiver)
		for i, station := range stations {
			tx := plugin.Transmission{Cell: rrc.CGI{Cell: cell}, Channel: rrc.ChannelSI, Payload: []byte{byte(i)}}
			station.Transmit(tx)
		}
		got, err := receiveWithin(t, patience, receiver)
		if err != nil || !got.Entered || int(got.Payload[0]) != heard {
			t.Fatalf("got %+v and %v, want to enter the cell of station %d", got, err, heard)
		}
		stations[heard].Detach()
	}
}

func TestARelayWaitsForItsUpstreamAndFollowsIt(t *testing.T) {
	var upstream atomic.Pointer[netip.AddrPort]
	upstream.Store(new(netip.AddrPort))
	link := serve(t, LinkConfig{FindUpstream: func(context.Context) (netip.AddrPort, bool) {
		address := *upstream.Load()
		return address, address.IsValid()
	}})
	ue := newStockPeer(t, "nr-ue")
	ue.send(link.Addr(), ueHeartbeat) // An answer to this would bar the cell.

	for _, name := range []string{"nr-gnb", "nr-gnb at its next address"} {
		gnb := newStockPeer(t, name)
		upstream.Store(new(gnb.address()))
		deadline := time.Now().Add(patience)
		buffer := make([]byte, maxDatagram)
		var relay netip.AddrPort
		for !relay.IsValid() && time.Now().Before(deadline) {
			ue.send(link.Addr(), ueHeartbeat)
			check(t, gnb.socket.SetReadDeadline(time.Now().Add(100*time.Millisecond)))
			_, relay, _ = gnb.socket.ReadFromUDPAddrPort(buffer)
		}

		answer := header(heartbeatAck, stockGNBID) + "fffffff0"
		gnb.send(relay, answer)
		ue.want("the answer of "+name, answer)
	}
}
