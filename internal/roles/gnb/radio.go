package gnb

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"

	"github.com/nrcast/nrcast/adapters/ueransim"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/rrc"
)

// A Radio is where a cell is on the radio link. Cells may share one.
type Radio struct {
	Listen endpoint.Host
	// Upstream, if it has a name, is the nr-gnb whose cell this is.
	Upstream endpoint.Host
}

func (g *GNB) openLinks(ctx context.Context) error {
	cells := make(map[Radio][]int)
	var radios []Radio
	for i, radio := range g.config.Radios {
		if cells[radio] == nil {
			radios = append(radios, radio)
		}
		cells[radio] = append(cells[radio], i)
	}
	g.linkOf = make(map[rrc.CellIdentity]*ueransim.Link)
	for _, radio := range radios {
		if err := g.openLink(ctx, radio, cells[radio]); err != nil {
			return err
		}
	}
	g.Gauge("gnb_ues", "UEs on the radio links.", func() (count int) {
		for _, link := range g.links {
			count += link.UEs()
		}
		return count
	})
	return nil
}

func (g *GNB) openLink(ctx context.Context, radio Radio, cells []int) (err error) {
	config := ueransim.LinkConfig{OnUpstreamSIB1: func(message []byte) bool { return g.checkUpstream(cells[0], message) }}
	for _, i := range cells {
		config.Cells = append(config.Cells, g.Identity().Cells[i].CGI.Cell)
	}
	if config.Listen, err = radio.Listen.Resolve(ctx); err == nil && radio.Upstream.Name != "" {
		config.Upstream, err = radio.Upstream.Resolve(ctx)
	}
	if err != nil {
		return err
	}
	link, err := ueransim.Listen(config)
	if err != nil {
		return fmt.Errorf("cell %s: %w", config.Cells[0], err)
	}
	g.links = append(g.links, link)
	for _, id := range config.Cells {
		g.linkOf[id] = link
	}
	log := g.Log.WithField("cell", config.Cells[0].String())
	if config.Upstream.IsValid() {
		log = log.WithField("upstream", config.Upstream.String())
	}
	log.Infof("on the radio link at %s", link.Addr())
	return nil
}

// Radio returns where the first cell is heard.
func (g *GNB) Radio() netip.AddrPort { return g.links[0].Addr() }

func (g *GNB) closeLinks() (err error) {
	for _, link := range g.links {
		if closeErr := link.Close(); !errors.Is(closeErr, net.ErrClosed) {
			err = errors.Join(err, closeErr)
		}
	}
	return err
}

// checkUpstream fails a cell that is not the one which its upstream broadcasts,
// as its warnings would be reported for the wrong place.
func (g *GNB) checkUpstream(index int, message []byte) (fits bool) {
	cell := g.Identity().Cells[index]
	sib1, err := rrc.ParseSIB1(message)
	switch {
	case err != nil:
	case sib1.CGI() != cell.CGI || sib1.TAC != rrc.Some(cell.TAC):
		err = fmt.Errorf("it is %s in TAC %d; give the cell that mcc, mnc, nci and tac", sib1.CGI(), sib1.TAC.Value)
	case (sib1.Scheduling != nil || sib1.ServingCell != nil) && !bytes.Equal(message, g.config.Node.Cells[index].SIB1):
		err = fmt.Errorf("it has timing of its own; give the cell sib1: %x", message)
	}
	if err != nil {
		g.Log.WithField("cell", cell.CGI.Cell.String()).Errorf("no warnings, as the upstream cell does not fit: %v", err)
	}
	g.setFailed(cell.CGI.Cell, err != nil)
	return err == nil
}
