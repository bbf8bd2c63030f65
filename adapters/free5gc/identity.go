package free5gc

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

const tacBits = 24

func codePLMN(c *aper.Codec, plmn *rrc.PLMN) {
	if !c.Reading() {
		if err := plmn.Validate(); err != nil {
			c.Fail(err)
		}
	}
	aper.PLMNIdentity(c, &plmn.MCC, &plmn.MNC)
}

func codeTAI(c *aper.Codec, tai *rrc.TAI) {
	c.Sequence(func() {
		codePLMN(c.Component("pLMNIdentity"), &tai.PLMN)
		aper.BitString(c.Component("tAC"), &tai.TAC, tacBits)
	})
}

func codeEmergencyAreaID(c *aper.Codec, id *pws.EmergencyAreaID) { aper.BitString(c, id, 24) }

func codeNRCGI(c *aper.Codec, cgi *rrc.CGI) { codeCGI(c, cgi, rrc.NR, "nRCellIdentity") }

func codeEUTRACGI(c *aper.Codec, cgi *rrc.CGI) { codeCGI(c, cgi, rrc.EUTRA, "eUTRACellIdentity") }

func codeCGI(c *aper.Codec, cgi *rrc.CGI, rat rrc.RAT, cellIdentityName string) {
	if c.Reading() {
		cgi.RAT = rat
	}
	if cgi.RAT != rat {
		c.Fail(fmt.Errorf("%s is in a list of %s cells", cgi, rat))
	}

	c.Sequence(func() {
		codePLMN(c.Component("pLMNIdentity"), &cgi.PLMN)
		aper.BitString(c.Component(cellIdentityName), &cgi.Cell, rat.CellIdentityBits())
	})
}

func codeSNSSAI(c *aper.Codec, slice *plugin.Slice) {
	c.Sequence(func() {
		aper.BitString(c.Component("sST"), &slice.SST, 8)
		if slice.SD.Present {
			aper.BitString(c.Component("sD"), &slice.SD.Value, 24)
		}
	}, &slice.SD.Present)
}
