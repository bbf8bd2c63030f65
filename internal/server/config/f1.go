package config

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/roles/cu"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

const (
	// minF1SIBits leaves a segment room for some text beside its headers and coordinates.
	minF1SIBits = 256
	// f1UDPPort is where DUs reach us by SCTP over UDP. The usual port is taken by a gateway in the same file.
	f1UDPPort = 9898
)

// radioKeys are the keys of gnb that describe a radio of our own.
var radioKeys = []string{"cells", "mappedCells", "linkIp", "radio", "subcarrierSpacing", "pwsValidityTime", "mbsAreas"}

func readF1(f1 *cu.F1) reader {
	*f1 = cu.DefaultF1()
	read := mapping(keys{
		"listen":    readF1End(&f1.Listen),
		"cu":        pointer(&f1.CU, readF1End),
		"ocudu":     list(&f1.OCUDU, readNodePattern),
		"maxSiBits": number(&f1.MaxSIBits, minF1SIBits, rrc.MaxSIBits),
		"siPeriod":  parsed(&f1.SIPeriod, parseSIPeriod),
		"cells":     list(&f1.Cells, readF1Cell),
	})
	return then(read, func() error {
		if f1.Listen.UDPPort == 0 && f1.Listen.Port != 0 {
			f1.Listen.UDPPort = f1UDPPort
		}
		isListener := f1.CU != nil && f1.CU.Host == f1.Listen.Host
		if isListener && (f1.CU.UDPPort == 0 || f1.CU.UDPPort == f1.Listen.UDPPort) {
			return errors.New("cu is the address in listen; give the real CU or the relay another")
		}
		return nil
	})
}

// parseSIPeriod reads an si-Periodicity in frames, as OCUDU's file has it, or as a duration.
func parseSIPeriod(text string) (rrc.Frames, error) {
	asDuration, _ := time.ParseDuration(text) // what is no duration is zero, and matches none
	for _, periodicity := range rrc.Periodicities() {
		if text == strconv.Itoa(int(periodicity)) || asDuration == periodicity.Duration() {
			return periodicity, nil
		}
	}
	return 0, fmt.Errorf("%q is not one of %d frames, or such a duration as 160ms", text, rrc.Periodicities())
}

func readF1End(end *endpoint.F1) reader { return readSCTPEnd((*endpoint.N2)(end), sctp.F1APPort) }

// readSCTPEnd reads one end of an association: an address alone, or a mapping like those
// in UERANSIM's amfConfigs.
func readSCTPEnd(end *endpoint.N2, defaultPort uint16) reader {
	end.Host = endpoint.Host{Name: loopback, Port: defaultPort}
	var port rrc.Optional[uint16]
	readAddress := host(&end.Host, defaultPort)
	readKeys := mapping(keys{
		"address": readAddress,
		"port":    optional(&port, numberIn[uint16](0, math.MaxUint16)),
		"udpPort": number(&end.UDPPort, 1, math.MaxUint16),
		"sctp":    unmarshalled(&end.Mode),
	})

	return then(scalarOr(readAddress, readKeys), func() error {
		if port.Present { // it overrides a port in the address, whichever key comes first
			end.Port = port.Value
		}
		return nil
	})
}

func readF1Cell(cell *cu.Cell) reader {
	return mapping(keys{
		"nci":            number(&cell.ID, 0, maxNCI),
		"emergencyAreas": list(&cell.EmergencyAreas, code24[pws.EmergencyAreaID]),
		"maxSiBits":      number(&cell.MaxSIBits, minF1SIBits, rrc.MaxSIBits),
	}, "nci")
}

// withoutRadioKeysBesideF1 reads the gnb section, and refuses the keys that f1 would leave without effect.
func withoutRadioKeysBesideF1(read reader) reader {
	return func(node *yaml.Node) error {
		if err := read(node); err != nil {
			return err
		}
		var hasF1 bool
		var radioKey *yaml.Node
		for pair := range slices.Chunk(node.Content, 2) {
			hasF1 = hasF1 || pair[0].Value == "f1"
			if slices.Contains(radioKeys, pair[0].Value) {
				radioKey = pair[0]
			}
		}
		if hasF1 && radioKey != nil {
			const reason = "with f1, the DUs have the cells and their radio; positions of cells go in cbc.cells"
			return errorAtKey(radioKey, errors.New(reason))
		}
		return nil
	}
}

// settleF1 takes the default cell from a node whose cells are those of DUs.
func (g *GNB) settleF1() error {
	if g.F1 == nil {
		return nil
	}
	if g.Node.Profile == rrc.Draft && len(g.F1.OCUDU) > 0 {
		return errors.New("OCUDU's DU mangles the SIB8 of the draft profile; choose another, or set f1.ocudu to []")
	}
	g.identities = nil
	return nil
}
