package config

import (
	"cmp"
	"fmt"
	"path"

	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/roles/gateway"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/rrc"
)

func readGateway(config *gateway.Config) reader {
	*config = gateway.DefaultConfig()
	return keys{
		"listen":        readN2(&config.Listen),
		"amf":           section(&config.AMF, readN2),
		"exclude":       list(&config.Exclude, func(pattern *string) reader { return parsed(pattern, parsePattern) }),
		"callbackHosts": list(&config.CallbackHosts, text),
	}.read()
}

func parsePattern(text string) (string, error) {
	if _, err := path.Match(text, ""); err != nil {
		return "", fmt.Errorf("%q is not a node's id, or a pattern for its name such as UERANSIM-*", text)
	}
	return text, nil
}

// readN2 takes an address alone, or keys as in UERANSIM's amfConfigs.
func readN2(n2 *endpoint.N2) reader {
	var port rrc.Optional[uint16]
	n2.Host = endpoint.Host{Name: "127.0.0.1", Port: sctp.NGAPPort}
	address := host(&n2.Host, sctp.NGAPPort)
	return then(scalarOr(address, keys{
		"address": address,
		"port":    optional(&port, func(p *uint16) reader { return number(p, 0, 65535) }),
		"udpPort": number(&n2.UDPPort, 1, 65535),
		"sctp":    named(&n2.Mode),
	}.read()), func() error {
		n2.Port = cmp.Or(port, rrc.Some(n2.Port)).Value
		return nil
	})
}
