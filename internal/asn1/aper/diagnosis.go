package aper

import (
	"fmt"
	"strings"
)

// maxIEErrors is maxnoofErrors: how many IEs one Criticality Diagnostics can name.
const maxIEErrors = 256

// An IEError is an IE that is missing or not understood.
type IEError struct {
	ID          int64
	Criticality Criticality
	Missing     bool
}

func (e IEError) String() string {
	if e.Missing {
		return fmt.Sprintf("IE %d (%s) is missing", e.ID, e.Criticality)
	}
	return fmt.Sprintf("IE %d (%s) is not understood", e.ID, e.Criticality)
}

// IEErrors codes a CriticalityDiagnostics-IE-List. The Criticality Diagnostics
// around it is each protocol's own, as F1AP's also has a transaction id.
func IEErrors(c *Codec, list *[]IEError) {
	List(c, list, 1, maxIEErrors, func(c *Codec, e *IEError) {
		c.Sequence(func() {
			e.Criticality.Code(c.Component("iECriticality"))
			Integer(c.Component("iE-ID"), &e.ID, 0, maxID)
			OneOf(c.Component("typeOfError"), &e.Missing, false, true)
		})
	})
}

// A Finding is an IEError and where the IE is, or should have been.
type Finding struct {
	IE    IEError
	Place Place
}

// A Diagnosis has the abstract syntax errors of a message that could be read
// (§10.3.4.2 and §10.3.5 of both protocols).
type Diagnosis struct {
	// Findings are the IEs to report to the sender, which are those not marked
	// ignore. There are at most as many as Criticality Diagnostics can name.
	Findings []Finding
	// Rejected says that an IE at fault is marked reject, so that the message must
	// not be acted on.
	Rejected bool
}

// IEs returns what goes into Criticality Diagnostics.
func (d Diagnosis) IEs() []IEError {
	var ies []IEError
	for _, finding := range d.Findings {
		ies = append(ies, finding.IE)
	}
	return ies
}

func (d Diagnosis) String() string {
	var texts []string
	for _, finding := range d.Findings {
		texts = append(texts, fmt.Sprintf("%s: %s", finding.Place, finding.IE))
	}
	return strings.Join(texts, "; ")
}

// note adds the IE at the given bit to the diagnosis.
func (c *Codec) note(ie IEError, bit int) {
	if c.err != nil || ie.Criticality == Ignore {
		return
	}
	if ie.Criticality == Reject {
		c.diagnosis.Rejected = true
	}
	if len(c.diagnosis.Findings) < maxIEErrors {
		c.diagnosis.Findings = append(c.diagnosis.Findings, Finding{IE: ie, Place: c.placeAt(bit)})
	}
}
