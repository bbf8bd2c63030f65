package f1ap

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/rrc"
)

// MaxCells is maxCellingNBDU: how many cells a DU, and so a list, can have.
const MaxCells = 512

// A cellList is an IE that lists cells. Each entry is an IE too, and all are marked reject.
type cellList struct{ list, item aper.ID }

func newCellList(list, item int64, name string) cellList {
	return cellList{
		list: aper.ID{Number: list, Name: name + "-List"},
		item: aper.ID{Number: item, Name: name + "-Item"},
	}
}

// listIE returns an optional list, which is left out when it is empty.
func listIE[T any](ids cellList, cells *[]T, entry func(*aper.Codec, *T)) aper.IE {
	return aper.Optional(ids.list, Reject, len(*cells) > 0, func(c *aper.Codec) {
		aper.ListOfIEs(c, cells, 1, MaxCells, ids.item, Reject, entry)
	})
}

// codeCellItem codes an entry that has only the cell's identity.
func codeCellItem(c *aper.Codec, cgi *rrc.CGI) {
	c.Sequence(func() { codeNRCGI(c.Component("nRCGI"), cgi) })
}

func codeNRCGI(c *aper.Codec, cgi *rrc.CGI) {
	if c.Reading() {
		cgi.RAT = rrc.NR
	}
	if cgi.RAT != rrc.NR {
		c.Fail(fmt.Errorf("%s is not an NR cell", cgi))
	}
	c.Sequence(func() {
		codePLMN(c.Component("pLMN-Identity"), &cgi.PLMN)
		aper.BitString(c.Component("nRCellIdentity"), &cgi.Cell, rrc.NR.CellIdentityBits())
	})
}

func codePLMN(c *aper.Codec, plmn *rrc.PLMN) {
	if err := plmn.Validate(); err != nil && !c.Reading() {
		c.Fail(err)
	}
	aper.PLMNIdentity(c, &plmn.MCC, &plmn.MNC)
}

// activateIE returns the Cells to be Activated List. A PCI in it is passed over.
func activateIE(cells *[]rrc.CGI) aper.IE {
	options := aper.SequenceOptions{Extensions: []aper.IE{
		aper.Skipped(idCUSystemInformation),
		aper.Skipped(idSSBsToBeActivated),
	}}
	return listIE(cellsToBeActivated, cells, func(c *aper.Codec, cgi *rrc.CGI) {
		var pci rrc.Optional[int]
		c.SequenceWith(options, func() {
			codeNRCGI(c.Component("nRCGI"), cgi)
			if pci.Present {
				codePCI(c, &pci.Value)
			}
		}, &pci.Present)
	})
}

func deactivateIE(cells *[]rrc.CGI) aper.IE { return listIE(cellsToBeDeactivated, cells, codeCellItem) }
