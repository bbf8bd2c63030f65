// Package endpoint finds the peers that a configuration names.
package endpoint

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/sctp"
)

// A Host is an address or a name, with a port.
type Host struct {
	Name string
	Port uint16
}

// ParseHost reads a host with or without its port.
func ParseHost(text string, defaultPort uint16) (Host, error) {
	name, port, err := net.SplitHostPort(text)
	if err != nil {
		name, port = strings.Trim(text, "[]"), strconv.Itoa(int(defaultPort))
	}
	number, err := strconv.ParseUint(port, 10, 16)
	_, notAnAddress := netip.ParseAddr(name)
	if err != nil || notAnAddress != nil && (strings.ContainsAny(name, " /:") || strings.Trim(name, "0123456789.") == "") {
		return Host{}, fmt.Errorf("%q is not an address or a host name, with or without a port", text)
	}
	return Host{name, uint16(number)}, nil
}

// HostOf is the inverse of Resolve.
func HostOf(address netip.AddrPort) Host { return Host{address.Addr().String(), address.Port()} }

func (h Host) String() string { return net.JoinHostPort(h.Name, strconv.Itoa(int(h.Port))) }

// Resolve prefers IPv4, which is what labs run on.
func (h Host) Resolve(ctx context.Context) (netip.AddrPort, error) {
	addresses, err := net.DefaultResolver.LookupNetIP(ctx, "ip", h.Name)
	if err != nil {
		return netip.AddrPort{}, err
	}
	best := slices.MinFunc(addresses, func(a, b netip.Addr) int { return cmp.Compare(a.Unmap().BitLen(), b.Unmap().BitLen()) })
	return netip.AddrPortFrom(best.Unmap(), h.Port), nil
}

// N2 is one end of an SCTP association.
type N2 struct {
	Host
	UDPPort uint16
	Mode    sctp.Mode
}

// Dial looks the name up anew each time, as a container's address changes.
func (e N2) Dial(ctx context.Context, log logrus.FieldLogger) (*sctp.Conn, error) {
	address, err := e.Resolve(ctx)
	if err != nil {
		return nil, err
	}
	return sctp.Dial(ctx, sctp.Address{AddrPort: address, UDPPort: e.UDPPort}, sctp.Config{Mode: e.Mode, Log: log})
}

// Listen opens a listener.
func (e N2) Listen(ctx context.Context, log logrus.FieldLogger) (*sctp.Listener, error) {
	address, err := e.Resolve(ctx)
	if err != nil {
		return nil, err
	}
	return sctp.Listen(sctp.Address{AddrPort: address, UDPPort: e.UDPPort}, sctp.Config{Mode: e.Mode, Log: log})
}

// Reachable returns loopback in place of the address that stands for all.
func Reachable(address netip.AddrPort) Host {
	if address.Addr().IsUnspecified() {
		return Host{"127.0.0.1", address.Port()}
	}
	return HostOf(address)
}
