package f1ap

import (
	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/rrc"
)

// maxReportingPeriod is the longest time between two periodic reports.
const maxReportingPeriod rrc.Frames = 512

// A ReportingEvent says when a DU is to report its time (§9.3.1.147).
//
// Deprecated: Only nrcast's own gNB-CU needs it.
type ReportingEvent uint8

// The Event Types, in the order of their ASN.1 enumeration.
const (
	ReportOnDemand ReportingEvent = iota
	ReportPeriodically
	StopReporting
)

// ReferenceTimeInformationReportingControl asks a DU for its time (§8.12.1). A DU need not support it.
//
// Deprecated: Only nrcast's own gNB-CU needs it.
type ReferenceTimeInformationReportingControl struct {
	Transaction TransactionID
	Event       ReportingEvent
	// Period is for ReportPeriodically.
	Period rrc.Optional[rrc.Frames]
}

// ReferenceTimeInformationReport says which frame a DU is in (§8.12.2).
//
// Deprecated: Only nrcast's own gNB-CU needs it.
type ReferenceTimeInformationReport struct {
	Transaction TransactionID
	// Time is a ReferenceTime of TS 38.331, which gives the frame its date.
	Time []byte
	SFN  rrc.Frames
	// Uncertainty and LocalClock describe Time.
	Uncertainty rrc.Optional[int]
	LocalClock  bool
}

// Header returns the message's header.
func (*ReferenceTimeInformationReportingControl) Header() Header {
	return indication(ProcedureReferenceTimeReportingControl)
}

// Header returns the message's header.
func (*ReferenceTimeInformationReport) Header() Header {
	return indication(procedureReferenceTimeReport)
}

func (m *ReferenceTimeInformationReportingControl) ies() []aper.IE {
	return []aper.IE{m.Transaction.ie(), aper.Mandatory(idReportingRequestType, Reject, m.codeRequestType)}
}

func (m *ReferenceTimeInformationReport) ies() []aper.IE {
	return []aper.IE{
		aper.Mandatory(idTransactionID, Ignore, m.Transaction.code),
		aper.Mandatory(idTimeReferenceInformation, Ignore, m.codeInformation),
	}
}

func (m *ReferenceTimeInformationReportingControl) codeRequestType(c *aper.Codec) {
	const eventTypes = 3
	c.SequenceWith(noMarker, func() {
		aper.Enumerated(c.Component("eventType"), &m.Event, eventTypes)
		if m.Period.Present {
			period := c.Component("reportingPeriodicityValue")
			aper.ExtensibleInteger(period, &m.Period.Value, 0, int64(maxReportingPeriod))
		}
	}, &m.Period.Present)
}

func (m *ReferenceTimeInformationReport) codeInformation(c *aper.Codec) {
	const maxUncertainty = 32767
	// timeInformationType has one value, and so no bits beside that of its presence.
	c.SequenceWith(noMarker, func() {
		aper.UnboundedOctetString(c.Component("referenceTime"), &m.Time)
		aper.Integer(c.Component("referenceSFN"), &m.SFN, 0, int64(rrc.SFNCycle-1))
		if m.Uncertainty.Present {
			aper.ExtensibleInteger(c.Component("uncertainty"), &m.Uncertainty.Value, 0, maxUncertainty)
		}
	}, &m.Uncertainty.Present, &m.LocalClock)
}
