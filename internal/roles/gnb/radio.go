package gnb

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/ueransim"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/rrc"
)

// A Radio is the address at which UEs hear a cell, on UERANSIM's radio link
// simulation. Cells may share one.
type Radio struct {
	Listen endpoint.Host
	// Upstream, if it has a name, is the nr-gnb that runs the cell. The link then
	// relays between it and the UEs, and adds our broadcasts.
	Upstream endpoint.Host
}

// Radio returns the address at which the first cell is heard.
func (g *GNB) Radio() netip.AddrPort { return g.links[0].Addr() }

// openLinks opens one link for each distinct radio, in the order of the cells.
func (g *GNB) openLinks(ctx context.Context) error {
	var radios []Radio
	cellIndexes := make(map[Radio][]int)
	for i, radio := range g.config.Radios {
		if cellIndexes[radio] == nil {
			radios = append(radios, radio)
		}
		cellIndexes[radio] = append(cellIndexes[radio], i)
	}

	for _, radio := range radios {
		if err := g.openLink(ctx, radio, cellIndexes[radio]); err != nil {
			return err
		}
	}
	return nil
}

// openLink opens the link of some cells, which are given by their index in the configuration.
func (g *GNB) openLink(ctx context.Context, radio Radio, cellIndexes []int) error {
	var config ueransim.LinkConfig
	var err error
	if config.Listen, err = radio.Listen.Resolve(ctx); err != nil {
		return fmt.Errorf("linkIp: %w", err)
	}
	for _, i := range cellIndexes {
		config.Cells = append(config.Cells, g.Identity().Cells[i].CGI.Cell)
	}

	log := g.CellLog(config.Cells[0])
	if radio.Upstream.Name != "" {
		log = log.WithField("upstream", radio.Upstream.String())
		config.OnUpstreamSIB1 = func(sib1 []byte) bool { return g.onUpstreamSIB1(cellIndexes[0], sib1) }
		if address, isAddress := radio.Upstream.Address(); isAddress {
			config.Upstream = address
		} else {
			config.FindUpstream = upstreamFinder(radio.Upstream, config.Listen, log)
		}
	}

	link, err := ueransim.Listen(config)
	if err != nil {
		return fmt.Errorf("cell %s: %w", config.Cells[0], err)
	}
	g.links = append(g.links, link)
	g.Watch(link.Transmit)
	log.Infof("on the radio link at %s", link.Addr())
	return nil
}

// upstreamFinder returns a function that looks up the name of an nr-gnb, and logs each change of the result.
func upstreamFinder(
	upstream endpoint.Host, own netip.AddrPort, log logrus.FieldLogger,
) func(context.Context) (netip.AddrPort, bool) {
	var logged rrc.Optional[netip.AddrPort]
	return func(ctx context.Context) (netip.AddrPort, bool) {
		address, err := upstream.Resolve(ctx)
		if address == own {
			err = fmt.Errorf("%s is the relay's own address", own)
		}

		switch {
		case ctx.Err() != nil || logged == rrc.Some(address):
		case err != nil:
			log.WithError(err).Warn("the upstream is not found yet; only stock UEs have to wait for it")
		default:
			log.Infof("the upstream is at %s", address)
		}
		logged = rrc.Some(address)
		return address, err == nil
	}
}

// linkAt returns nil if the node has no link at that address.
func (g *GNB) linkAt(address netip.AddrPort) *ueransim.Link {
	for _, link := range g.links {
		bound := link.Addr()
		isWildcard := bound.Addr().IsUnspecified() && bound.Port() == address.Port()
		if bound == address || isWildcard {
			return link
		}
	}
	return nil
}

func (g *GNB) closeLinks() error {
	var errs []error
	for _, link := range g.links {
		if err := link.Close(); !errors.Is(err, net.ErrClosed) {
			errs = append(errs, err)
		}
	}
	return errors.Join(errs...)
}

func (g *GNB) countUEs() int {
	count := 0
	for _, link := range g.links {
		count += link.UEs()
	}
	return count
}

// onUpstreamSIB1 reports whether a cell matches the SIB1 of its upstream. If not,
// the cell fails, because its warnings would be reported for the wrong place.
func (g *GNB) onUpstreamSIB1(cellIndex int, message []byte) bool {
	cell := g.Identity().Cells[cellIndex].CGI.Cell
	if err := g.checkUpstream(cellIndex, message); err != nil {
		g.CellLog(cell).Errorf("no warnings, as the upstream cell does not fit: %v", err)
		g.setFailed(cell, true)
		return false
	}
	g.setFailed(cell, false)
	return true
}

// checkUpstream says how the upstream's SIB1 differs from the cell's configuration, and what to change.
func (g *GNB) checkUpstream(cellIndex int, message []byte) error {
	sib1, err := rrc.ParseSIB1(message)
	if err != nil {
		return err
	}

	cell := g.Identity().Cells[cellIndex]
	if sib1.CGI() != cell.CGI || sib1.TAC != rrc.Some(cell.TAC) {
		return fmt.Errorf("it is %s in TAC %d; give the cell that mcc, mnc, nci and tac", sib1.CGI(), sib1.TAC.Value)
	}
	hasOwnTiming := sib1.Scheduling != nil || sib1.ServingCell != nil
	if hasOwnTiming && !bytes.Equal(message, g.config.Node.Cells[cellIndex].SIB1) {
		return fmt.Errorf("it has timing of its own; give the cell sib1: %x", message)
	}
	return nil
}
