package describe

import (
	"fmt"
	"strings"

	"github.com/nrcast/nrcast/internal/text/plural"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// A SIB is one SIB of an SI message. Fields has it as it is on the air. Warning
// says what the octets of a warning SIB mean, and Areas those of SIB27. NTN has
// SIB19 in physical units.
type SIB struct {
	Type   rrc.SIBType `json:"type"`
	Fields sibFields   `json:"fields"`
	Areas  []Area      `json:"areas,omitzero"`
	NTN    *NTN        `json:"ntn,omitzero"`
	*Warning
}

// sibFields is a SIB of package rrc or of package lte.
type sibFields interface{ Type() rrc.SIBType }

// addSIBs describes the SIBs of an SI message in pdu.
func addSIBs[S sibFields](pdu *PDU, sibs []S, profile rrc.Profile) error {
	var summaries []string
	for _, fields := range sibs {
		sib, summary, err := describeSIB(fields, profile)
		if err != nil {
			return err
		}
		pdu.SIBs = append(pdu.SIBs, sib)
		summaries = append(summaries, fmt.Sprintf("%s: %s", sib.Type, summary))
	}
	pdu.Summary = strings.Join(summaries, "; ")
	return nil
}

func describeSIB(fields sibFields, profile rrc.Profile) (sib SIB, summary string, err error) {
	sib = SIB{Type: fields.Type(), Fields: fields}
	switch f := fields.(type) {
	case *rrc.EncodedSIB:
		return describeEncodedSIB(f, profile)
	case *rrc.SIB6:
		key := keyOf(f.MessageIdentifier, f.SerialNumber)
		sib.Warning, summary = describePrimaryNotification(key, f.WarningType, f.Coordinates)
	case *lte.SIB10:
		key := keyOf(f.MessageIdentifier, f.SerialNumber)
		sib.Warning, summary = describePrimaryNotification(key, f.WarningType, nil)
	case *rrc.SIB7:
		sib.Warning, summary = describeSegment(&f.Segment)
	case *rrc.SIB8:
		sib.Warning, summary = describeSegment(&f.Segment)
	case *lte.SIB11:
		sib.Warning, summary = describeSegment(&f.Segment)
	case *lte.SIB12:
		sib.Warning, summary = describeSegment(&f.Segment)
	case *lte.SIB2:
		summary = fmt.Sprintf("paging cycle of %d frames", f.DefaultPagingCycle)
	case *lte.EncodedSIB:
		summary = summarizeUnread(f.Bytes)
	}
	return sib, summary, nil
}

// describeEncodedSIB decodes SIB19 and the MBS SIBs, which the parser of an SI message
// leaves as octets. Of any other such SIB it gives the size.
func describeEncodedSIB(encoded *rrc.EncodedSIB, profile rrc.Profile) (sib SIB, summary string, err error) {
	switch encoded.SIBType {
	case rrc.TypeSIB19:
		return describeSIB19(encoded.Bytes)
	case rrc.TypeSIB20:
		return describeSIB20(encoded.Bytes)
	case rrc.TypeSIB27:
		return describeSIB27(encoded.Bytes, profile)
	default:
		return SIB{Type: encoded.SIBType, Fields: encoded}, summarizeUnread(encoded.Bytes), nil
	}
}

// summarizeUnread stands for the content of a SIB that is only stepped over.
func summarizeUnread(content []byte) string { return plural.Of(len(content), "octet") }

func describePrimaryNotification(key cbs.Key, warningType uint16, coordinates []byte) (*Warning, string) {
	warning := newWarning(key)
	warning.setType(cbs.WarningType(warningType))
	warning.setArea(coordinates)
	return warning, fmt.Sprintf("%s, %s", key, warning.WarningType)
}

// describeSegment decodes the text and the area only if the segment is the whole warning.
func describeSegment(segment *rrc.Segment) (*Warning, string) {
	key := keyOf(segment.MessageIdentifier, segment.SerialNumber)
	warning := newWarning(key)
	if segment.Number == 0 && segment.Last {
		warning.setText(cbs.CodingScheme(segment.DataCodingScheme.Value), segment.Contents)
		warning.setArea(segment.Coordinates)
	}

	summary := fmt.Sprintf("%s, segment %d", key, segment.Number)
	if segment.Last {
		summary += " (last)"
	}
	summary += fmt.Sprintf(", %d octets of text", len(segment.Contents))
	if segment.Coordinates != nil {
		summary += fmt.Sprintf(" and %d of coordinates", len(segment.Coordinates))
	}
	return warning, summary
}

func keyOf(id, serial uint16) cbs.Key {
	return cbs.Key{ID: cbs.MessageIdentifier(id), Serial: cbs.SerialNumber(serial)}
}
