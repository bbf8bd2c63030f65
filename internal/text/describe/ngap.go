package describe

import (
	"fmt"
	"strings"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/text/plural"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// NGAP is a decoded NGAP message. A request about a warning is in Request, and any
// other message in Fields.
type NGAP struct {
	Message string          `json:"message"`
	Fields  free5gc.Message `json:"fields,omitzero"`
	Request *Request        `json:"request,omitzero"`
	Areas   []Area          `json:"intendedAreas,omitzero"`
}

// A Request is a Write-Replace Warning Request or a PWS Cancel Request.
type Request struct {
	cbs.Key
	Cells          pws.CellList          `json:"cells,omitzero"`
	TrackingAreas  pws.TAIList           `json:"trackingAreas,omitzero"`
	EmergencyAreas pws.EmergencyAreaList `json:"emergencyAreas,omitzero"`

	RepetitionPeriod rrc.Optional[int]              `json:"repetitionPeriodSeconds,omitzero"`
	Broadcasts       rrc.Optional[int]              `json:"numberOfBroadcastsRequested,omitzero"`
	Concurrent       bool                           `json:"concurrent,omitzero"`
	CodingScheme     rrc.Optional[cbs.CodingScheme] `json:"dataCodingScheme,omitzero"`
	Contents         rrc.Octets                     `json:"warningMessageContents,omitzero"`
	Coordinates      rrc.Octets                     `json:"warningAreaCoordinates,omitzero"`
	CancelAll        bool                           `json:"cancelAll,omitzero"`
	*Warning
}

// NGAPPDU decodes and describes an NGAP PDU.
func NGAPPDU(encoded []byte) (PDU, error) {
	message, err := free5gc.Parse(encoded)
	if err != nil {
		return PDU{}, err
	}

	ngap := &NGAP{Message: free5gc.Name(message), Areas: intendedAreas(message)}
	switch m := message.(type) {
	case *free5gc.WriteReplaceWarningRequest:
		ngap.Request = describeWriteReplace(&m.WriteReplace)
	case *free5gc.PWSCancelRequest:
		ngap.Request = newRequest(m.Key, m.Area)
		ngap.Request.CancelAll = m.All
	default:
		ngap.Fields = message
	}

	summary := ngap.Message
	if details := summarizeNGAP(message); details != "" {
		summary += ": " + details
	}
	return PDU{Kind: "ngap", Hex: encoded, Summary: summary, NGAP: ngap}, nil
}

// newRequest describes what a Write-Replace Warning Request and a PWS Cancel Request have in common.
func newRequest(key cbs.Key, area pws.Area) *Request {
	request := &Request{Key: key, Warning: newWarning(key)}
	switch list := area.(type) {
	case pws.CellList:
		request.Cells = list
	case pws.TAIList:
		request.TrackingAreas = list
	case pws.EmergencyAreaList:
		request.EmergencyAreas = list
	}
	return request
}

func describeWriteReplace(m *pws.WriteReplace) *Request {
	request := newRequest(m.Key, m.Area)
	request.RepetitionPeriod = rrc.Some(int(m.RepetitionPeriod.Seconds()))
	request.Broadcasts = rrc.Some(m.Broadcasts)
	request.Concurrent = m.Concurrent
	request.CodingScheme = m.CodingScheme
	request.Contents = m.Contents
	request.Coordinates = m.Coordinates

	if m.WarningType.Present {
		request.setType(m.WarningType.Value)
	}
	if m.Contents != nil {
		request.setText(m.CodingScheme.Value, m.Contents)
	}
	request.setArea(m.Coordinates)
	return request
}

// summarizeNGAP returns what follows the message's name in its summary, which may be nothing.
func summarizeNGAP(message free5gc.Message) string {
	switch m := message.(type) {
	case sessionMessage:
		return summarizeSessionMessage(m)
	case *free5gc.WriteReplaceWarningRequest:
		return summarizeWriteReplace(&m.WriteReplace)
	case *free5gc.WriteReplaceWarningResponse:
		return fmt.Sprintf("%s is broadcast in %s", m.Key, summarizeCells(m.Completed.AllCells()))
	case *free5gc.PWSCancelRequest:
		if m.All {
			return "every warning"
		}
		return m.String()
	case *free5gc.PWSCancelResponse:
		return fmt.Sprintf("%s is stopped in %s", m.Key, summarizeCells(m.Cancelled.AllCells()))
	case *free5gc.PWSRestartIndication:
		return fmt.Sprintf("%s of %s", plural.Of(len(m.Cells), "cell"), m.Node)
	case *free5gc.PWSFailureIndication:
		return fmt.Sprintf("%s of %s", plural.Of(len(m.Cells), "cell"), m.Node)
	case *free5gc.NGSetupRequest:
		return m.Node.String()
	case *free5gc.NGSetupResponse:
		return fmt.Sprintf("AMF %q", m.Name)
	case *free5gc.NGSetupFailure:
		return m.Cause.String()
	case *free5gc.ErrorIndication:
		return m.Cause.String()
	}
	return ""
}

func summarizeWriteReplace(m *pws.WriteReplace) string {
	parts := []string{fmt.Sprintf("%s (%s)", m.Key, m.ID.Name())}
	if m.WarningType.Present {
		parts = append(parts, "primary notification")
	}
	if m.Contents != nil {
		parts = append(parts, fmt.Sprintf("%d octets of text", len(m.Contents)))
		if m.RepetitionPeriod > 0 {
			parts = append(parts, "every "+m.RepetitionPeriod.String())
		}
	}
	if m.Coordinates != nil {
		parts = append(parts, "geo-fenced")
	}
	return strings.Join(parts, ", ")
}

func summarizeCells(cells []pws.CellReport) string {
	switch {
	case len(cells) == 0:
		return "no cell"
	case len(cells) > 1:
		return plural.Of(len(cells), "cell")
	case cells[0].Broadcasts > 0:
		return fmt.Sprintf("cell %s, after %s", cells[0].Cell, plural.Of(cells[0].Broadcasts, "broadcast"))
	}
	return "cell " + cells[0].Cell.String()
}
