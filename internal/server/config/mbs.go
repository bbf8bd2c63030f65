package config

import (
	"errors"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/rrc"
)

// readMBS reads a cell's MBS settings. Those of the MCCH have the ranges of MCCH-Config in TS 38.331.
func readMBS(mbs *mbsarea.Config) reader {
	return mapping(keys{
		"repetitionPeriod":   oneOf(&mbs.MCCH.RepetitionPeriod, 1, 2, 4, 8, 16, 32, 64, 128, 256),
		"offset":             number(&mbs.MCCH.Offset, 0, 255),
		"windowStartSlot":    number(&mbs.MCCH.WindowStartSlot, 0, 79),
		"windowDuration":     oneOf(&mbs.MCCH.WindowDuration, 2, 4, 8, 10, 20, 40, 80, 160),
		"modificationPeriod": number(&mbs.MCCH.ModificationPeriod, 2, 65536),
		"neighbours":         list(&mbs.Neighbours, readNeighbour),
		"cfr":                octets(&mbs.CFR),
		"drx":                octets((*[]byte)(&mbs.MTCH.DRX)),
		"pdsch":              octets((*[]byte)(&mbs.MTCH.PDSCH)),
		"ssbWindows":         octets((*[]byte)(&mbs.MTCH.SSBWindows)),
	})
}

func readNeighbour(cell *rrc.NeighbourCell) reader {
	const (
		maxPCI   = 1007    // PhysCellId
		maxARFCN = 3279165 // ARFCN-ValueNR
	)
	return mapping(keys{
		"pci":   number(&cell.PCI, 0, maxPCI),
		"arfcn": optional(&cell.ARFCN, numberIn[int](0, maxARFCN)),
	}, "pci")
}

// A sessionArea is an entry of gnb.mbsAreas: intended service areas for one MBS session.
type sessionArea struct {
	tmgi   rrc.TMGI
	shapes []geo.Shape
}

// readSessionAreas reads gnb.mbsAreas. Entries with the same TMGI add up.
func (f folder) readSessionAreas(to *map[rrc.TMGI][]geo.Shape) reader {
	var entries []sessionArea
	return then(list(&entries, f.readSessionArea), func() error {
		areas := make(map[rrc.TMGI][]geo.Shape)
		for _, entry := range entries {
			areas[entry.tmgi] = append(areas[entry.tmgi], entry.shapes...)
		}
		*to = areas
		return nil
	})
}

func (f folder) readSessionArea(entry *sessionArea) reader {
	read := f.mappingWithShapes(&entry.shapes, keys{"tmgi": unmarshalled(&entry.tmgi)}, "tmgi")
	return then(read, func() error {
		if entry.shapes == nil {
			return errors.New("give circles, polygons or geojson")
		}
		return nil
	})
}
