package live

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"
	"sync"

	"github.com/nrcast/nrcast/adapters/ueransim"
	"github.com/nrcast/nrcast/rrc"
)

// This file has both ends of UERANSIM's radio link, for nodes and phones in different processes.

// resolveLink looks up a host, whose port defaults to UERANSIM's.
func resolveLink(linkIP string) (netip.AddrPort, error) {
	if _, _, err := net.SplitHostPort(linkIP); err != nil {
		linkIP = net.JoinHostPort(strings.Trim(linkIP, "[]"), strconv.Itoa(ueransim.Port))
	}
	address, err := net.ResolveUDPAddr("udp", linkIP)
	if err != nil {
		return netip.AddrPort{}, fmt.Errorf("radio link: %w", err)
	}
	return netip.AddrPortFrom(address.AddrPort().Addr().Unmap(), address.AddrPort().Port()), nil
}

func (n *Node) openLink() error {
	if n.config.LinkIP == "" {
		return nil
	}
	address, err := resolveLink(n.config.LinkIP)
	if err != nil {
		return err
	}
	if n.link, err = ueransim.Open(address); err != nil {
		return err
	}
	n.station = n.link.Attach(n.Identity().CellIDs()...)
	return nil
}

// LinkAddr returns where the node is on the radio link. It is not valid without a LinkIP.
func (n *Node) LinkAddr() netip.AddrPort {
	if n.link == nil {
		return netip.AddrPort{}
	}
	return n.link.Addr()
}

// Tune takes the phone to the first cell at an address of the radio link, which is a host with
// or without a port. The phone finds that cell whenever it is there, also after a restart.
func (p *Phone) Tune(linkIP string) error {
	return p.tune(linkIP, rrc.Optional[rrc.CellIdentity]{})
}

// TuneCell is [Phone.Tune] for a certain cell.
func (p *Phone) TuneCell(linkIP string, cell rrc.CellIdentity) error {
	return p.tune(linkIP, rrc.Some(cell))
}

func (p *Phone) tune(linkIP string, cell rrc.Optional[rrc.CellIdentity]) error {
	address, err := resolveLink(linkIP)
	if err != nil {
		return err
	}
	receiver, err := ueransim.Dial(address, cell)
	if err != nil {
		return fmt.Errorf("radio link: %w", err)
	}

	p.changeCell(func() (leave func()) {
		var listening sync.WaitGroup
		listening.Go(func() { p.listen(receiver) })
		return func() {
			_ = receiver.Close() // which ends listen
			listening.Wait()
		}
	})
	return nil
}

func (p *Phone) listen(receiver *ueransim.Receiver) {
	for {
		reception, err := receiver.Receive(context.Background())
		switch {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil:
			p.loseCell()
		default:
			p.receive(reception)
		}
	}
}
