package f1ap

import (
	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/rrc"
)

// maxUEs is maxnoofUEIDs.
const maxUEs = 65536

// A UEInCell is a UE by its gNB-CU UE F1AP ID, with its cell.
type UEInCell struct {
	UE  uint32
	CGI rrc.CGI
}

// dedicatedSIIE returns the Dedicated SI Delivery Needed UE List.
func dedicatedSIIE(ues *[]UEInCell) aper.IE {
	return aper.Optional(dedicatedSIUEs.list, Ignore, len(*ues) > 0, func(c *aper.Codec) {
		aper.ListOfIEs(c, ues, 1, maxUEs, dedicatedSIUEs.item, Ignore, func(c *aper.Codec, ue *UEInCell) {
			c.Sequence(func() {
				codeUEID(c.Component("gNB-CU-UE-F1AP-ID"), &ue.UE)
				codeNRCGI(c.Component("nRCGI"), &ue.CGI)
			})
		})
	})
}
