package config

import (
	"errors"

	"github.com/nrcast/nrcast/adapters/ueransim"
	"github.com/nrcast/nrcast/internal/roles/gnb"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
)

// The upper bounds of IEs in TS 38.331.
const (
	maxNCI                = 1<<36 - 1 // CellIdentity
	maxBand               = 1024      // FreqBandIndicatorNR
	maxMonitoringOccasion = 17919     // firstPDCCH-MonitoringOccasionOfPO
	maxPreambleIndex      = 63        // ra-PreambleStartIndex
)

// A gnbCell is an entry of gnb.cells.
type gnbCell struct {
	plugin.CellConfig
	radio     gnb.Radio
	coverage  coverage
	satellite *satellite
}

func readGNBCell(cell *gnbCell) reader {
	cell.CellConfig = plugin.DefaultConfig().Cells[0]
	read := mappingWithCoverage(&cell.coverage, keys{
		"satellite":               pointer(&cell.satellite, readSatellite),
		"linkIp":                  host(&cell.radio.Listen, ueransim.Port),
		"upstream":                host(&cell.radio.Upstream, ueransim.Port),
		"nci":                     number(&cell.ID, 0, maxNCI),
		"tac":                     code24(&cell.TAC),
		"emergencyAreas":          list(&cell.EmergencyAreas, code24[pws.EmergencyAreaID]),
		"sib1":                    octets(&cell.SIB1),
		"band":                    number(&cell.Band, 1, maxBand),
		"paging":                  readPaging(&cell.Paging),
		"modificationPeriodCoeff": oneOf(&cell.ModificationPeriodCoeff, 2, 4, 8, 16),
		"siWindowLength":          oneOf(&cell.WindowLength, 1, 2, 5, 10, 15, 20, 40, 80, 160, 320, 640, 1280),
		"warningPeriodicity":      oneOf(&cell.WarningPeriodicity, rrc.Periodicities()...),
		"maxSiBits":               number(&cell.MaxSIBits, 8, rrc.MaxSIBits),
		"siAreaId":                optional(&cell.SIAreaID, code24),
		"sibs":                    list(&cell.SIBs, readSIB),
		"mbs":                     readMBS(&cell.MBS),
		"siRequestPreambles":      pointer(&cell.RequestConfig, readPreambles),
		"siRequestPreamblesSul":   pointer(&cell.RequestConfigSUL, readPreambles),
	})
	return then(read, cell.checkSatellite)
}

// count returns how many cells the entry stands for.
func (c *gnbCell) count() int64 {
	if c.satellite == nil {
		return 1
	}
	return c.satellite.cellCount()
}

// checkSatellite finds the keys that a beam cannot have.
func (c *gnbCell) checkSatellite() error {
	switch {
	case c.satellite == nil:
		return nil
	case c.coverage.position != nil:
		return errors.New("a satellite's cell has no position and radius; give aim and beamRadius under satellite")
	case c.SIB1 != nil || c.radio.Upstream.Name != "":
		return errors.New("a satellite's cell makes its own SIB1, and so has no sib1 or upstream")
	}
	return nil
}

// readPaging reads a PCCH-Config.
func readPaging(paging *rrc.PCCHConfig) reader {
	return mapping(keys{
		"cycle":          oneOf(&paging.DefaultPagingCycle, 32, 64, 128, 256),
		"frameSpacing":   oneOf(&paging.FrameSpacing, 1, 2, 4, 8, 16, 32),
		"frameOffset":    number(&paging.FrameOffset, 0, 15),
		"ns":             oneOf(&paging.Ns, 1, 2, 4),
		"firstOccasions": list(&paging.FirstOccasions, numberIn[int](0, maxMonitoringOccasion)),
	})
}

// readSIB reads a SIB that is given ready encoded, with the way to schedule it.
func readSIB(sib *sibbuilder.SIB) reader {
	return mapping(keys{
		"type":        number(&sib.Type, 2, 28),
		"hex":         octets(&sib.Bytes),
		"periodicity": oneOf(&sib.Periodicity, rrc.Periodicities()...),
		"areaScope":   boolean(&sib.AreaScope),
		"onDemand":    boolean(&sib.OnDemand),
		"valueTag":    optional(&sib.ValueTag, numberIn[int](0, rrc.ValueTags-1)),
	}, "type", "hex")
}

// readPreambles reads an SI-RequestConfig as the list of its ra-PreambleStartIndex values.
func readPreambles(config *rrc.SIRequestConfig) reader {
	return list(&config.Resources, func(resources *rrc.SIRequestResources) reader {
		return number(&resources.PreambleStartIndex, 0, maxPreambleIndex)
	})
}
