package config

import (
	"fmt"
	"net/netip"
	"path"
	"regexp"
	"strconv"
	"strings"

	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/adapters/ueransim"
	"github.com/nrcast/nrcast/internal/roles/gateway"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
)

func readGateway(config *gateway.Config) reader {
	*config = gateway.DefaultConfig()
	return mapping(keys{
		"listen":        readN2(&config.Listen),
		"amf":           pointer(&config.AMF, readN2),
		"exclude":       list(&config.Exclude, readNodePattern),
		"standIn":       pointer(&config.StandIn, readStandIn),
		"callbackHosts": list(&config.CallbackHosts, readCallbackHost),
		"ocudu": mapping(keys{
			"nodes":       list(&config.OCUDUNodes, readNodePattern),
			"allowWider":  boolean(&config.OCUDU.AllowWider),
			"siPeriod":    duration(&config.OCUDU.SIPeriod),
			"timeScaling": parsed(&config.OCUDU.TimeScaling, parseTimeScaling),
		}),
	})
}

func readStandIn(standIn *gateway.StandIn) reader {
	standIn.LinkIP = endpoint.Host{Name: loopback, Port: ueransim.Port}
	var place coverage
	read := mappingWithCoverage(&place, keys{
		"nodes":  list(&standIn.Nodes, readNodePattern),
		"linkIp": host(&standIn.LinkIP, ueransim.Port),
	}, "nodes")
	return then(read, func() error {
		standIn.Coverage = place.circle()
		return nil
	})
}

func parseTimeScaling(text string) (float64, error) {
	const (
		least = 0.01
		most  = 1000
	)
	scaling, err := strconv.ParseFloat(text, 64)
	if err == nil && scaling >= least && scaling <= most {
		return scaling, nil
	}
	return 0, fmt.Errorf("%q is not a number from %v to %v, such as 5 for a fifth of real time", text, least, most)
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

func readN2(end *endpoint.N2) reader { return readSCTPEnd(end, sctp.NGAPPort) }
