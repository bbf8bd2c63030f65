package config

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/nrcast/nrcast/adapters/ueransim"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/roles/gnb"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
)

// GNB is the section for a node.
type GNB struct {
	gnb.Config
	// Coverage has an entry for each cell, nil where it has no position.
	Coverage []*geo.Circle

	cells []plugin.CellIdentity
}

type cell struct {
	plugin.CellConfig
	radio    gnb.Radio
	coverage coverage
}

func (f folder) readGNB(section *GNB) reader {
	section.Node = plugin.DefaultConfig()
	node, link := &section.Node, endpoint.Host{Name: "127.0.0.1", Port: ueransim.Port}
	cells := []cell{{CellConfig: node.Cells[0]}}
	node.IDBits = 0 // its default depends on the radio
	read := keys{
		"mcc":               mcc(&node.PLMN),
		"mnc":               mnc(&node.PLMN),
		"radio":             named(&node.RAT),
		"id":                number(&node.ID, 0, math.MaxUint32),
		"idLength":          number(&node.IDBits, 18, 32),
		"name":              text(&node.Name),
		"slices":            list(&node.Slices, readSlice),
		"profile":           named(&node.Profile),
		"subcarrierSpacing": oneOf(&node.SubcarrierSpacing, 15, 30, 60, 120),
		"pwsValidityTime":   validityTime(&node.PWSValidityTime),
		"primaryDuration":   duration(&node.PrimaryDuration),
		"mbsAreas":          f.readSessionAreas(&node.SessionAreas),
		"cells":             list(&cells, readCell),
		"amfs":              list(&section.AMFs, readN2),
		"linkIp":            host(&link, ueransim.Port),
	}.read()
	return then(read, func() error {
		if node.IDBits == 0 {
			node.IDBits = map[rrc.RAT]int{rrc.NR: 32, rrc.EUTRA: 20}[node.RAT]
		}
		node.Cells = nil
		for _, c := range cells {
			c.radio.Listen = cmp.Or(c.radio.Listen, link)
			node.Cells, section.Radios, section.Coverage = append(node.Cells, c.CellConfig), append(section.Radios, c.radio), append(section.Coverage, c.coverage.circle())
		}
		built, err := plugin.New(*node)
		if err == nil {
			section.cells = built.Identity().Cells
		}
		return err
	})
}

func readSlice(slice *plugin.Slice) reader {
	return keys{"sst": number(&slice.SST, 0, 255), "sd": optional(&slice.SD, code24)}.read("sst")
}

func validityTime(to *rrc.ValidityTime) reader {
	return scalar(func(text string) error {
		d, _ := time.ParseDuration(text)
		for _, v := range []rrc.ValidityTime{0, 1, 5, 10, 15, 30, 60} {
			if *to = v; v.Duration() == d || v.String() == text {
				return nil
			}
		}
		return fmt.Errorf("%q is not one of 1m, 5m, 10m, 15m, 30m, 60m and 3h", text)
	})
}

func readCell(cell *cell) reader {
	cell.CellConfig = plugin.DefaultConfig().Cells[0]
	return cell.coverage.readBeside(keys{
		"linkIp":                  host(&cell.radio.Listen, ueransim.Port),
		"upstream":                host(&cell.radio.Upstream, ueransim.Port),
		"nci":                     number(&cell.ID, 0, 1<<36-1),
		"tac":                     code24(&cell.TAC),
		"emergencyAreas":          list(&cell.EmergencyAreas, code24[pws.EmergencyAreaID]),
		"sib1":                    octets(&cell.SIB1),
		"band":                    number(&cell.Band, 1, 1024),
		"paging":                  readPaging(&cell.Paging),
		"modificationPeriodCoeff": oneOf(&cell.ModificationPeriodCoeff, 2, 4, 8, 16),
		"siWindowLength":          oneOf(&cell.WindowLength, 1, 2, 5, 10, 15, 20, 40, 80, 160, 320, 640, 1280),
		"warningPeriodicity":      oneOf(&cell.WarningPeriodicity, rrc.Periodicities()...),
		"maxSiBits":               number(&cell.MaxSIBits, 8, rrc.MaxSIBits),
		"siAreaId":                optional(&cell.SIAreaID, code24),
		"sibs":                    list(&cell.SIBs, readSIB),
		"mbs":                     readMBS(&cell.MBS),
		"siRequestPreambles":      section(&cell.RequestConfig, readPreambles),
		"siRequestPreamblesSul":   section(&cell.RequestConfigSUL, readPreambles),
	})
}

func readPaging(paging *rrc.PCCHConfig) reader {
	return keys{
		"cycle":          oneOf(&paging.DefaultPagingCycle, 32, 64, 128, 256),
		"frameSpacing":   oneOf(&paging.FrameSpacing, 1, 2, 4, 8, 16, 32),
		"frameOffset":    number(&paging.FrameOffset, 0, 15),
		"ns":             oneOf(&paging.Ns, 1, 2, 4),
		"firstOccasions": list(&paging.FirstOccasions, func(occasion *int) reader { return number(occasion, 0, 17919) }),
	}.read()
}

func readSIB(sib *sibbuilder.SIB) reader {
	return keys{
		"type":        number(&sib.Type, 2, 28),
		"hex":         octets(&sib.Bytes),
		"periodicity": oneOf(&sib.Periodicity, rrc.Periodicities()...),
		"areaScope":   boolean(&sib.AreaScope),
		"onDemand":    boolean(&sib.OnDemand),
		"valueTag":    optional(&sib.ValueTag, func(tag *int) reader { return number(tag, 0, rrc.ValueTags-1) }),
	}.read("type", "hex")
}

func readPreambles(config *rrc.SIRequestConfig) reader {
	return list(&config.Resources, func(r *rrc.SIRequestResources) reader { return number(&r.PreambleStartIndex, 0, 63) })
}
