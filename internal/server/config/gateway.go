package config

import (
	"fmt"
	"math"
	"net/netip"
	"path"
	"regexp"
	"strings"

	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/roles/gateway"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/rrc"
)

func readGateway(config *gateway.Config) reader {
	*config = gateway.DefaultConfig()
	return mapping(keys{
		"listen":        readN2(&config.Listen),
		"amf":           pointer(&config.AMF, readN2),
		"exclude":       list(&config.Exclude, readNodePattern),
		"callbackHosts": list(&config.CallbackHosts, readCallbackHost),
		"ocudu": mapping(keys{
			"nodes":      list(&config.OCUDUNodes, readNodePattern),
			"allowWider": boolean(&config.OCUDU.AllowWider),
			"siPeriod":   duration(&config.OCUDU.SIPeriod),
		}),
	})
}

var hostName = regexp.MustCompile(`^[\pL\pN_-]+(\.[\pL\pN_-]+)*\.?$`)

// readCallbackHost refuses an entry that no callback's host could match.
func readCallbackHost(to *string) reader {
	return parsed(to, func(entry string) (string, error) {
		_, addressErr := netip.ParseAddr(entry)
		_, prefixErr := netip.ParsePrefix(entry)
		isNumeric := strings.Trim(entry, "0123456789.") == ""
		if addressErr == nil || prefixErr == nil || (hostName.MatchString(entry) && !isNumeric) {
			return entry, nil
		}
		const advice = "write it without scheme, port, brackets or *, as in cbc.example, 192.0.2.3 or 192.0.2.0/24"
		return "", fmt.Errorf("%q is not a host's name, an address or a prefix: %s", entry, advice)
	})
}

// readNodePattern reads a RAN node's id, or a shell pattern for its name.
func readNodePattern(to *string) reader {
	return parsed(to, func(pattern string) (string, error) {
		if _, err := path.Match(pattern, ""); err != nil {
			return "", fmt.Errorf("%q is not a node's id, or a pattern for its name such as UERANSIM-*", pattern)
		}
		return pattern, nil
	})
}

// readN2 reads one end of an N2 association: an address alone, or a mapping like those
// in UERANSIM's amfConfigs.
func readN2(n2 *endpoint.N2) reader {
	n2.Host = endpoint.Host{Name: loopback, Port: sctp.NGAPPort}
	var port rrc.Optional[uint16]
	readAddress := host(&n2.Host, sctp.NGAPPort)
	readKeys := mapping(keys{
		"address": readAddress,
		"port":    optional(&port, numberIn[uint16](0, math.MaxUint16)),
		"udpPort": number(&n2.UDPPort, 1, math.MaxUint16),
		"sctp":    unmarshalled(&n2.Mode),
	})

	return then(scalarOr(readAddress, readKeys), func() error {
		if port.Present { // it overrides a port in the address, whichever key comes first
			n2.Port = port.Value
		}
		return nil
	})
}
