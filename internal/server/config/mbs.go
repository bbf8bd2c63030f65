package config

import (
	"errors"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/rrc"
)

func readMBS(mbs *mbsarea.Config) reader {
	return keys{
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
	}.read()
}

func readNeighbour(cell *rrc.NeighbourCell) reader {
	return keys{
		"pci":   number(&cell.PCI, 0, 1007),
		"arfcn": optional(&cell.ARFCN, func(arfcn *int) reader { return number(arfcn, 0, 3279165) }),
	}.read("pci")
}

type sessionAreas struct {
	tmgi   rrc.TMGI
	shapes []geo.Shape
}

func (f folder) readSessionAreas(to *map[rrc.TMGI][]geo.Shape) reader {
	var sessions []sessionAreas
	read := list(&sessions, func(s *sessionAreas) reader {
		return then(f.withShapes(&s.shapes, keys{"tmgi": named(&s.tmgi)}).read("tmgi"), func() error {
			if s.shapes == nil {
				return errors.New("give circles, polygons or geojson")
			}
			return nil
		})
	})
	return then(read, func() error {
		*to = make(map[rrc.TMGI][]geo.Shape)
		for _, s := range sessions {
			(*to)[s.tmgi] = append((*to)[s.tmgi], s.shapes...)
		}
		return nil
	})
}
