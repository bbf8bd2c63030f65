// Package endpoint turns the hosts that a configuration names into addresses and
// SCTP associations.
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
	"github.com/nrcast/nrcast/internal/memnet"
)

// A Host is an IP address or a host name, with a port.
type Host struct {
	Name string
	Port uint16
}

// ParseHost reads a host with or without its port.
func ParseHost(text string, defaultPort uint16) (Host, error) {
	name, portText, err := net.SplitHostPort(text)
	if err != nil {
		name = strings.Trim(text, "[]")
		portText = strconv.Itoa(int(defaultPort))
	}

	port, err := strconv.ParseUint(portText, 10, 16)
	if err != nil || !isAddressOrName(name) {
		return Host{}, fmt.Errorf("%q is not an address or a host name, with or without a port", text)
	}
	return Host{Name: name, Port: uint16(port)}, nil
}

// isAddressOrName reports whether text is an IP address or could be a host name.
// Digits and dots that make no address are a typing error, and not a name.
func isAddressOrName(text string) bool {
	if _, err := netip.ParseAddr(text); err == nil {
		return true
	}
	onlyDigitsAndDots := strings.Trim(text, "0123456789.") == ""
	return !onlyDigitsAndDots && !strings.ContainsAny(text, " /:")
}

// HostOf returns the host that has exactly this address and port.
func HostOf(address netip.AddrPort) Host {
	return Host{Name: address.Addr().String(), Port: address.Port()}
}

// Reachable returns the host at which this machine reaches one of its own
// listeners. For a listener on all addresses, that is loopback.
func Reachable(address netip.AddrPort) Host {
	if address.Addr().IsUnspecified() {
		return Host{Name: "127.0.0.1", Port: address.Port()}
	}
	return HostOf(address)
}

func (h Host) String() string {
	return net.JoinHostPort(h.Name, strconv.Itoa(int(h.Port)))
}

// Address returns false for a host that has a name, and not an address.
func (h Host) Address() (netip.AddrPort, bool) {
	address, err := netip.ParseAddr(h.Name)
	return netip.AddrPortFrom(address.Unmap(), h.Port), err == nil
}

// Resolve looks the host up. It prefers IPv4, which is what labs run on.
func (h Host) Resolve(ctx context.Context) (netip.AddrPort, error) {
	if address, isAddress := h.Address(); isAddress {
		return address, nil
	}
	addresses, err := net.DefaultResolver.LookupNetIP(ctx, "ip", h.Name)
	if err != nil {
		return netip.AddrPort{}, err
	}
	preferred := slices.MinFunc(addresses, ipv4First)
	return netip.AddrPortFrom(preferred.Unmap(), h.Port), nil
}

func ipv4First(a, b netip.Addr) int {
	return cmp.Compare(a.Unmap().BitLen(), b.Unmap().BitLen())
}

// N2 is one end of the SCTP association between an NG-RAN node and an AMF.
type N2 struct {
	Host
	// UDPPort is used where SCTP is carried over UDP (RFC 6951).
	UDPPort uint16
	Mode    sctp.Mode
	// Memory, if set, is the host on a network in memory that dials or listens.
	Memory *memnet.Host
}

// Dial opens an association to this end.
func (e N2) Dial(ctx context.Context, log logrus.FieldLogger) (*sctp.Conn, error) {
	return e.dial(ctx, sctp.NGAPProtocol, log)
}

// Listen accepts associations at this end.
func (e N2) Listen(ctx context.Context, log logrus.FieldLogger) (*sctp.Listener, error) {
	return e.listen(ctx, sctp.NGAPProtocol, log)
}

// F1 is one end of the SCTP association between a gNB-DU and a gNB-CU. It differs from N2 in its PPID.
type F1 N2

// Dial opens an association to this end.
func (e F1) Dial(ctx context.Context, log logrus.FieldLogger) (*sctp.Conn, error) {
	return N2(e).dial(ctx, sctp.F1APProtocol, log)
}

// Listen accepts associations at this end.
func (e F1) Listen(ctx context.Context, log logrus.FieldLogger) (*sctp.Listener, error) {
	return N2(e).listen(ctx, sctp.F1APProtocol, log)
}

// dial looks the name up each time, because a container's address changes when it restarts.
func (e N2) dial(ctx context.Context, protocol uint32, log logrus.FieldLogger) (*sctp.Conn, error) {
	address, err := e.sctpAddress(ctx)
	if err != nil {
		return nil, err
	}
	return sctp.Dial(ctx, address, sctp.Config{Mode: e.Mode, Protocol: protocol, Log: log, Memory: e.Memory})
}

func (e N2) listen(ctx context.Context, protocol uint32, log logrus.FieldLogger) (*sctp.Listener, error) {
	address, err := e.sctpAddress(ctx)
	if err != nil {
		return nil, err
	}
	return sctp.Listen(address, sctp.Config{Mode: e.Mode, Protocol: protocol, Log: log, Memory: e.Memory})
}

func (e N2) sctpAddress(ctx context.Context) (sctp.Address, error) {
	address, err := e.Resolve(ctx)
	return sctp.Address{AddrPort: address, UDPPort: e.UDPPort}, err
}
