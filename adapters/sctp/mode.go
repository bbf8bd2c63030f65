package sctp

import (
	"fmt"
	"slices"
)

// A Mode chooses the implementation of SCTP.
type Mode uint8

const (
	// Auto is Kernel where the kernel has SCTP, and UDP elsewhere.
	Auto Mode = iota
	// Kernel is the kernel's SCTP. A listener also accepts peers that run SCTP over
	// UDP, on the port in the sysctl net.sctp.udp_port.
	Kernel
	// UDP is SCTP over UDP in this process.
	UDP
	// KernelUDP has the kernel dial a peer that runs SCTP over UDP. It needs
	// net.sctp.udp_port too.
	KernelUDP
)

var modeNames = []string{
	Auto:      "auto",
	Kernel:    "kernel",
	UDP:       "udp",
	KernelUDP: "kernel-udp",
}

var modeDescriptions = []string{
	Auto:      "SCTP",
	Kernel:    "kernel SCTP",
	UDP:       "SCTP over UDP (RFC 6951)",
	KernelUDP: "kernel SCTP over UDP (RFC 6951)",
}

// String returns the mode's name, as a configuration file has it.
func (m Mode) String() string { return modeNames[min(m, KernelUDP)] }

// Describe says in words what the mode runs on.
//
// Deprecated: Only nrcast's own logs need it. Use [Mode.String].
func (m Mode) Describe() string { return modeDescriptions[min(m, KernelUDP)] }

// MarshalText returns the mode's name.
func (m Mode) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText reads a mode's name.
func (m *Mode) UnmarshalText(text []byte) error {
	index := slices.Index(modeNames, string(text))
	if index < 0 {
		return fmt.Errorf("unknown SCTP mode %q: use auto, kernel, udp or kernel-udp", text)
	}
	*m = Mode(index)
	return nil
}
