package free5gc

import (
	"github.com/free5gc/ngap/message"

	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// ServingCell returns the cell that a node names for a UE, in a message with which the UE
// arrives or sends NAS. It returns false for any other PDU.
//
// Deprecated: Only nrcast's own gateway needs it.
func ServingCell(pdu []byte) (plugin.CellIdentity, bool) {
	header, err := ParseHeader(pdu)
	if err != nil || !header.locatesUE() {
		return plugin.CellIdentity{}, false
	}

	var location userLocation
	ies := []aper.IE{aper.Mandatory(idUserLocationInformation, aper.Reject, location.code)}
	_, err = ngapPDU.Parse(pdu, "UE-associated message", ies) // Its other IEs are the AMF's to judge.
	cell := plugin.CellIdentity{CGI: location.cgi, TAC: location.tai.TAC}
	return cell, err == nil && location.cgi != rrc.CGI{}
}

func (h Header) locatesUE() bool {
	switch h.Procedure {
	case message.ProcedureCodeInitialUEMessage,
		message.ProcedureCodeUplinkNASTransport,
		message.ProcedureCodeHandoverNotification,
		message.ProcedureCodePathSwitchRequest:
		return h.Role == Initiating
	}
	return false
}

// A userLocation is a User Location Information (§9.3.1.16). It is zero for non-3GPP access.
type userLocation struct {
	cgi rrc.CGI
	tai rrc.TAI
}

// code only reads, as it leaves out the location of non-3GPP access.
func (l *userLocation) code(c *aper.Codec) {
	const (
		eutra = iota
		nr
	)
	alternatives := []string{
		"userLocationInformationEUTRA", "userLocationInformationNR", "userLocationInformationN3IWF",
	}
	index := 0
	aper.Choice(c, &index, alternatives, func() {
		switch index {
		case eutra:
			l.codeCell(c, "eUTRA-CGI", codeEUTRACGI)
		case nr:
			l.codeCell(c, "nR-CGI", codeNRCGI)
		}
	})
}

func (l *userLocation) codeCell(c *aper.Codec, cgiName string, codeCGI func(*aper.Codec, *rrc.CGI)) {
	const timeStampOctets = 4
	var timeStamp []byte
	hasTimeStamp := false
	c.Sequence(func() {
		codeCGI(c.Component(cgiName), &l.cgi)
		codeTAI(c.Component("tAI"), &l.tai)
		if hasTimeStamp {
			aper.OctetString(c.Component("timeStamp"), &timeStamp, timeStampOctets, timeStampOctets)
		}
	}, &hasTimeStamp)
}
