package namf

import (
	"slices"
	"time"

	"github.com/free5gc/openapi/models"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// A Broadcast is the context of an MBS broadcast session (§5.6). In an update,
// Area and Transfer are nil unless they change.
type Broadcast struct {
	free5gc.SessionID
	Slice plugin.Slice
	Area  free5gc.ServiceArea
	// CellTAIs has the tracking area of each cell in Area. The AMF finds the gNBs by it.
	CellTAIs map[rrc.CGI]rrc.TAI
	// Transfer is the encoded MBS Session Setup or Modification Request Transfer of
	// TS 38.413, which the AMF passes on unread.
	Transfer []byte
	// Wait is how long the gNBs have to answer. Zero leaves it to the AMF.
	Wait time.Duration
}

// TAIsOf returns the tracking areas by which the AMF finds the gNBs of a location. None means all.
func (b Broadcast) TAIsOf(location free5gc.Location) []rrc.TAI {
	tais := slices.Clone(location.TAIs)
	for _, cell := range location.Cells {
		tais = append(tais, b.CellTAIs[cell])
	}
	return tais
}

// A CellTAI is a cell with its tracking area.
type CellTAI struct {
	Cell rrc.CGI `json:"cell"`
	TAI  rrc.TAI `json:"tai"`
}

// ListCellTAIs returns CellTAIs in the order of the area.
func (b Broadcast) ListCellTAIs() []CellTAI {
	var list []CellTAI
	for _, location := range b.Area {
		for _, cell := range location.Cells {
			list = append(list, CellTAI{Cell: cell, TAI: b.CellTAIs[cell]})
		}
	}
	return list
}

// A BroadcastResult says that the AMF has taken a start or an update on.
type BroadcastResult struct {
	// Ref names the context in an update or a release.
	Ref string
	// Complete says that every gNB has done as asked.
	Complete bool
	// Faults names each gNB that has not, with the reason. Only our gateway reports them.
	Faults []string
	// Waiting names each gNB that has done as asked, and may have no beam over the area. Only our gateway does.
	Waiting []string
	// Notes names the parts of the area that have no effect. Only our gateway reports them.
	Notes []string
}

// broadcastRequest is a ContextCreateReqData with our own models of the slice and of service areas.
// It serves as a ContextUpdateReqData too, as we use no other members of that.
type broadcastRequest struct {
	models.Amf_MBSBrd_ContextCreateReqData
	Slice *snssai           `json:"snssai,omitempty"`
	Area  *serviceArea      `json:"mbsServiceArea,omitempty"`
	Areas []serviceAreaInfo `json:"mbsServiceAreaInfoList,omitempty"`
}

// broadcastResponse answers a creation or an update. It adds our own faults and notes.
type broadcastResponse struct {
	models.Amf_MBSBrd_ContextCreateRspData
	Faults  []string `json:"nrcastFaults,omitempty"`
	Waiting []string `json:"nrcastWaiting,omitempty"`
	Notes   []string `json:"nrcastNotes,omitempty"`
}

// encode writes plain JSON, as there is no binary part. free5gc's generated client
// looks for the members of such a body under "jsonData", so they are there as well.
func (r *broadcastResponse) encode() httpapi.Body {
	return httpapi.JSON(struct {
		*broadcastResponse
		ForFree5gc models.Amf_MBSBrd_ContextCreateRspData `json:"jsonData"`
	}{broadcastResponse: r, ForFree5gc: r.Amf_MBSBrd_ContextCreateRspData})
}

const (
	startComplete    = models.Amf_MBSBrd_OperationStatus_START_COMPLETE
	startIncomplete  = models.Amf_MBSBrd_OperationStatus_START_INCOMPLETE
	updateComplete   = models.Amf_MBSBrd_OperationStatus_UPDATE_COMPLETE
	updateIncomplete = models.Amf_MBSBrd_OperationStatus_UPDATE_INCOMPLETE
)

// unusedNotifyURI fills a mandatory member. We wait for the response, and take no notifications.
const unusedNotifyURI = "http://127.0.0.1/unused"

func (b Broadcast) encodeCreate() (httpapi.Body, error) {
	data := b.changeableMembers()
	data.MbsSessionId = sessionIDModel(b.SessionID)
	data.Slice = sliceModel(b.Slice)
	data.NotifyUri = unusedNotifyURI
	return encodeRelated(data, b.Transfer)
}

func (b Broadcast) encodeUpdate() (httpapi.Body, error) {
	return encodeRelated(b.changeableMembers(), b.Transfer)
}

// changeableMembers returns the members that a creation and an update have in common.
func (b Broadcast) changeableMembers() *broadcastRequest {
	data := new(broadcastRequest)
	data.MaxResponseTime = int32(b.Wait / time.Second)
	if b.Transfer != nil {
		data.N2MbsSmInfo = &models.Amf_MBSBrd_N2MbsSmInfo{
			NgapIeType: models.Amf_MBSBrd_NgapIeType_REQ,
			NgapData:   ngapRef,
		}
	}
	for _, location := range b.Area {
		area := serviceAreaModel(location, b.CellTAIs)
		if location.AreaSessionID.Present {
			data.Areas = append(data.Areas, serviceAreaInfo{ID: location.AreaSessionID.Value, Area: area})
		} else {
			data.Area = area
		}
	}
	return data
}

// decodeCreate reads the members that an update has too, and those that only a creation has.
func decodeCreate(parts related[broadcastRequest]) (Broadcast, error) {
	b, err := decodeUpdate(parts)
	if err != nil {
		return Broadcast{}, err
	}

	var r modelReader
	b.SessionID = r.sessionID(parts.JSON.MbsSessionId)
	if b.Area == nil {
		r.fail(missing("mbsServiceArea"))
	}
	if b.Transfer == nil {
		r.fail(missing("n2MbsSmInfo"))
	}
	b.Slice = r.slice(parts.JSON.Slice)
	return b, r.err
}

// decodeUpdate reads the area, the transfer and the time to wait, all of which may be absent.
func decodeUpdate(parts related[broadcastRequest]) (Broadcast, error) {
	data := parts.JSON
	b := Broadcast{
		CellTAIs: make(map[rrc.CGI]rrc.TAI),
		Wait:     time.Duration(data.MaxResponseTime) * time.Second,
	}
	if data.N2MbsSmInfo != nil {
		transfer, err := parts.ngapData("n2MbsSmInfo", data.N2MbsSmInfo.NgapData)
		if err != nil {
			return Broadcast{}, err
		}
		b.Transfer = transfer
	}

	var r modelReader
	if data.Area != nil {
		b.Area = append(b.Area, r.location(data.Area, b.CellTAIs))
	}
	if data.Area != nil && data.Areas != nil {
		r.fail(incorrect("give mbsServiceArea or mbsServiceAreaInfoList, and not both"))
	}
	for _, info := range data.Areas {
		location := r.location(info.Area, b.CellTAIs)
		location.AreaSessionID = rrc.Some(info.ID)
		b.Area = append(b.Area, location)
	}
	return b, r.err
}
