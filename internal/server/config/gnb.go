package config

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/nrcast/nrcast/adapters/ueransim"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/roles/cu"
	"github.com/nrcast/nrcast/internal/roles/gnb"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// The lengths of a node's id, in bits (TS 38.413 §9.3.1.6 and §9.3.1.8).
const (
	minNodeIDBits      = 18 // a short macro ng-eNB
	maxNodeIDBits      = 32
	defaultGNBIDBits   = 32
	defaultNgENBIDBits = 20 // a macro ng-eNB
)

// GNB is the gnb section, which describes one RAN node.
type GNB struct {
	gnb.Config
	// F1 is nil unless the cells are those of DUs.
	F1 *cu.F1
	// Coverage has an entry for each cell, which is nil if the cell has no position.
	Coverage []*geo.Circle

	identities []plugin.CellIdentity // of the cells, as the node has them
}

func (f folder) readGNB(section *GNB) reader {
	section.Node = plugin.DefaultConfig()
	node := &section.Node
	node.IDBits = 0 // its default depends on the radio, which may come later in the file
	link := endpoint.Host{Name: loopback, Port: ueransim.Port}
	cells := []gnbCell{{CellConfig: node.Cells[0]}}

	read := mapping(keys{
		"mcc":               mcc(&node.PLMN),
		"mnc":               mnc(&node.PLMN),
		"radio":             unmarshalled(&node.RAT),
		"id":                number(&node.ID, 0, math.MaxUint32),
		"idLength":          number(&node.IDBits, minNodeIDBits, maxNodeIDBits),
		"name":              text(&node.Name),
		"slices":            list(&node.Slices, readSlice),
		"profile":           unmarshalled(&node.Profile),
		"subcarrierSpacing": oneOf(&node.SubcarrierSpacing, 15, 30, 60, 120),
		"pwsValidityTime":   parsed(&node.PWSValidityTime, parseValidityTime),
		"primaryDuration":   duration(&node.PrimaryDuration),
		"mbsAreas":          f.readSessionAreas(&node.SessionAreas),
		"cells":             readGNBCells(&cells),
		"mappedCells":       list(&node.MappedCells, readMappedCell),
		"amfs":              list(&section.AMFs, readN2),
		"linkIp":            host(&link, ueransim.Port),
		"f1":                pointer(&section.F1, readF1),
	})
	return then(withoutRadioKeysBesideF1(read), func() error {
		if node.IDBits == 0 {
			node.IDBits = defaultIDBits(node.RAT)
		}
		section.setCells(cells, link)
		if err := section.checkMappedCells(); err != nil {
			return err
		}
		if err := section.tryNode(); err != nil {
			return err
		}
		return section.settleF1()
	})
}

// readGNBCells counts as it goes, because one short entry may stand for thousands of beams.
func readGNBCells(cells *[]gnbCell) reader {
	var total int64
	return list(cells, func(cell *gnbCell) reader {
		return then(readGNBCell(cell), func() error {
			total += cell.count()
			if total > plugin.MaxCells {
				return fmt.Errorf("with this entry the node has %d cells, and the most is %d", total, plugin.MaxCells)
			}
			return nil
		})
	})
}

func defaultIDBits(rat rrc.RAT) int {
	if rat == rrc.EUTRA {
		return defaultNgENBIDBits
	}
	return defaultGNBIDBits
}

// setCells replaces the default cell. A cell without a linkIp of its own gets the node's.
func (g *GNB) setCells(cells []gnbCell, nodeLink endpoint.Host) {
	g.Node.Cells = nil
	for _, cell := range cells {
		cell.radio.Listen = cmp.Or(cell.radio.Listen, nodeLink)
		if cell.satellite == nil {
			g.addCell(cell)
			continue
		}
		cell.Satellite = new(plugin.Satellite)
		for _, beam := range cell.satellite.beams(cell.ID) {
			cell.ID = beam.Cell
			g.addCell(cell)
			g.Beams = append(g.Beams, beam)
		}
	}
}

func (g *GNB) addCell(cell gnbCell) {
	g.Node.Cells = append(g.Node.Cells, cell.CellConfig)
	g.Radios = append(g.Radios, cell.radio)
	g.Coverage = append(g.Coverage, cell.coverage.circle())
}

// tryNode builds the node once. That finds keys that contradict each other while the
// error can still name the file, and gives the identities of the cells.
func (g *GNB) tryNode() error {
	node, err := plugin.New(g.Node)
	if err != nil {
		return err
	}
	g.identities = node.Identity().Cells
	return nil
}

// readSlice reads an S-NSSAI.
func readSlice(slice *plugin.Slice) reader {
	return mapping(keys{
		"sst": number(&slice.SST, 0, math.MaxUint8),
		"sd":  optional(&slice.SD, code24),
	}, "sst")
}

// parseValidityTime reads a pwsValidityTime as a duration (10m) or by its ASN.1 name (min10).
func parseValidityTime(text string) (rrc.ValidityTime, error) {
	const absent = 0 // which stands for 3 hours

	asDuration, err := time.ParseDuration(text)
	isDuration := err == nil
	for _, validity := range []rrc.ValidityTime{absent, 1, 5, 10, 15, 30, 60} {
		if validity.String() == text || (isDuration && validity.Duration() == asDuration) {
			return validity, nil
		}
	}
	return 0, fmt.Errorf("%q is not one of 1m, 5m, 10m, 15m, 30m, 60m and 3h", text)
}
