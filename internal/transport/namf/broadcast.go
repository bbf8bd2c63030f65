package namf

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"net/url"
	"path"
	"slices"
	"time"

	"github.com/free5gc/openapi/models"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// A Broadcast is the context of an MBS broadcast session (§5.6). An update has
// only what changes, of Area and Transfer.
type Broadcast struct {
	free5gc.SessionID
	Slice plugin.Slice
	Area  free5gc.ServiceArea
	// CellTAIs has the tracking area of each cell in Area, by which nodes are found.
	CellTAIs map[rrc.CGI]rrc.TAI
	Transfer []byte
	// Wait is how long the nodes have to answer. Zero leaves it to the AMF.
	Wait time.Duration
}

// A BroadcastResult says that at least one node has done as asked.
type BroadcastResult struct {
	Ref      string
	Complete bool
	// Faults names the nodes that have not. Only our gateway tells.
	Faults []string
}

// serviceArea adds the member of Release 19 to the library's model.
type serviceArea struct {
	models.MbsServiceArea
	Intended [][]byte `json:"intendedServAreaList,omitempty"`
}

type serviceAreaInfo struct {
	ID   uint16       `json:"areaSessionId"`
	Area *serviceArea `json:"mbsServiceArea"`
}

// broadcastRequest serves for an update too, whose members are among these.
type broadcastRequest struct {
	models.Amf_MBSBrd_ContextCreateReqData
	Area  *serviceArea      `json:"mbsServiceArea,omitempty"`
	Areas []serviceAreaInfo `json:"mbsServiceAreaInfoList,omitempty"`
}

type broadcastResponse struct {
	models.Amf_MBSBrd_ContextCreateRspData
	Faults []string `json:"nrcastFaults,omitempty"`
}

func (b Broadcast) model() *broadcastRequest {
	data := new(broadcastRequest)
	data.MaxResponseTime = int32(b.Wait / time.Second)
	if b.Transfer != nil {
		data.N2MbsSmInfo = &models.Amf_MBSBrd_N2MbsSmInfo{NgapIeType: models.Amf_MBSBrd_NgapIeType_REQ, NgapData: ngapPart}
	}
	for _, location := range b.Area {
		area := &serviceArea{Intended: mapAll(location.IntendedAreas, func(o rrc.Octets) []byte { return o })}
		area.TaiList = mapAll(location.TAIs, taiModel)
		for _, cell := range location.Cells {
			area.NcgiList = append(area.NcgiList, models.NcgiTai{Tai: new(taiModel(b.CellTAIs[cell])), CellList: []models.Ncgi{cgiModel(cell)}})
		}
		if location.AreaSessionID.Present {
			data.Areas = append(data.Areas, serviceAreaInfo{location.AreaSessionID.Value, area})
		} else {
			data.Area = area
		}
	}
	return data
}

func (b *Broadcast) addLocation(r *reader, id rrc.Optional[uint16], area *serviceArea) {
	if area == nil {
		r.fail(missing("mbsServiceArea"))
		return
	}
	location := free5gc.Location{AreaSessionID: id, TAIs: mapAll(area.TaiList, r.tai), IntendedAreas: mapAll(area.Intended, func(b []byte) rrc.Octets { return b })}
	for _, group := range area.NcgiList {
		if len(group.CellList) == 0 {
			r.fail(missing("cellList"))
		}
		for _, cell := range mapAll(group.CellList, r.cgi) {
			location.Cells, b.CellTAIs[cell] = append(location.Cells, cell), r.tai(*cmp.Or(group.Tai, new(models.Tai)))
		}
	}
	b.Area = append(b.Area, location)
}

func readBroadcast(request *http.Request) (Broadcast, *broadcastRequest, error) {
	body, err := readRelated[broadcastRequest](request)
	if err != nil {
		return Broadcast{}, nil, err
	}
	var r reader
	data := body.JSON
	b := Broadcast{CellTAIs: make(map[rrc.CGI]rrc.TAI), Wait: time.Duration(data.MaxResponseTime) * time.Second}
	if data.N2MbsSmInfo != nil {
		b.Transfer, r.err = body.part("n2MbsSmInfo", data.N2MbsSmInfo.NgapData)
	}
	if data.Area != nil {
		if b.addLocation(&r, rrc.Optional[uint16]{}, data.Area); data.Areas != nil {
			r.fail(incorrect("give mbsServiceArea or mbsServiceAreaInfoList, and not both"))
		}
	}
	for _, info := range data.Areas {
		b.addLocation(&r, rrc.Some(info.ID), info.Area)
	}
	return b, data, r.err
}

func (s server) createContext(w http.ResponseWriter, request *http.Request) error {
	b, data, err := readBroadcast(request)
	switch {
	case err != nil:
		return err
	case data.MbsSessionId == nil || data.MbsSessionId.Tmgi == nil:
		return missing("mbsSessionId.tmgi")
	case b.Area == nil:
		return missing("mbsServiceArea")
	case b.Transfer == nil:
		return missing("n2MbsSmInfo")
	case data.Snssai == nil || data.Snssai.Sst&^0xff != 0:
		return missing("snssai with an sst of 0 to 255")
	}
	var r reader
	id := data.MbsSessionId
	b.TMGI = rrc.TMGI{Service: uint32(r.hex("mbsServiceId", id.Tmgi.MbsServiceId, 24)), PLMN: r.plmn(id.Tmgi.PlmnId)}
	if id.Nid != "" {
		b.NID = rrc.Some(r.hex("nid", id.Nid, 44))
	}
	if b.Slice.SST = uint8(data.Snssai.Sst); data.Snssai.Sd != "" {
		b.Slice.SD = rrc.Some(uint32(r.hex("sd", data.Snssai.Sd, 24)))
	}
	if r.err != nil {
		return r.err
	}
	result, err := s.CreateContext(request.Context(), b)
	if err != nil {
		return err
	}
	setLocation(w, request, result.Ref)
	return writeBroadcastResult(w, http.StatusCreated, id, result, startStatuses)
}

func (s server) updateContext(w http.ResponseWriter, request *http.Request) error {
	b, _, err := readBroadcast(request)
	if err != nil {
		return err
	}
	result, err := s.UpdateContext(request.Context(), request.PathValue("id"), b)
	if err != nil {
		return err
	}
	return writeBroadcastResult(w, http.StatusOK, nil, result, updateStatuses)
}

type statuses = map[bool]models.Amf_MBSBrd_OperationStatus // by whether it is complete

var (
	startStatuses  = statuses{true: models.Amf_MBSBrd_OperationStatus_START_COMPLETE, false: models.Amf_MBSBrd_OperationStatus_START_INCOMPLETE}
	updateStatuses = statuses{true: models.Amf_MBSBrd_OperationStatus_UPDATE_COMPLETE, false: models.Amf_MBSBrd_OperationStatus_UPDATE_INCOMPLETE}
)

func writeBroadcastResult(w http.ResponseWriter, status int, id *models.MbsSessionId, result BroadcastResult, names statuses) error {
	body, err := encodeRelated(&broadcastResponse{models.Amf_MBSBrd_ContextCreateRspData{MbsSessionId: id, OperationStatus: names[result.Complete]}, result.Faults}, nil)
	if err == nil {
		httpapi.Write(w, status, body)
	}
	return err
}

// CreateContext is part of [Service].
func (c Client) CreateContext(ctx context.Context, b Broadcast) (BroadcastResult, error) {
	data := b.model()
	data.NotifyUri = "http://127.0.0.1/unused" // mandatory, and we wait for the answer instead
	data.MbsSessionId = &models.MbsSessionId{Tmgi: &models.Tmgi{MbsServiceId: fmt.Sprintf("%06x", b.TMGI.Service), PlmnId: plmnModel(b.TMGI.PLMN)}}
	if data.Snssai = (&models.Snssai{Sst: int32(b.Slice.SST)}); b.Slice.SD.Present {
		data.Snssai.Sd = fmt.Sprintf("%06x", b.Slice.SD.Value)
	}
	return c.postBroadcast(ctx, c.Root+contextsPath, data, b.Transfer)
}

// UpdateContext is part of [Service].
func (c Client) UpdateContext(ctx context.Context, ref string, change Broadcast) (BroadcastResult, error) {
	result, err := c.postBroadcast(ctx, c.Root+contextsPath+"/"+url.PathEscape(ref)+"/update", change.model(), change.Transfer)
	result.Ref = ref
	return result, err
}

// ReleaseContext is part of [Service].
func (c Client) ReleaseContext(ctx context.Context, ref string) error {
	_, err := c.Call(ctx, http.MethodDelete, c.Root+contextsPath+"/"+url.PathEscape(ref), httpapi.Body{})
	return err
}

func (c Client) postBroadcast(ctx context.Context, url string, data *broadcastRequest, transfer []byte) (BroadcastResult, error) {
	body, err := encodeRelated(data, transfer)
	if err != nil {
		return BroadcastResult{}, err
	}
	response, err := c.Call(ctx, http.MethodPost, url, body)
	result := BroadcastResult{Ref: path.Base(response.Location), Complete: true}
	if err != nil || len(response.Content) == 0 {
		return result, err
	}
	decoded, err := decodeRelated[broadcastResponse](response.Body)
	if err != nil {
		return result, err
	}
	result.Faults = decoded.JSON.Faults
	result.Complete = !slices.Contains([]models.Amf_MBSBrd_OperationStatus{startStatuses[false], updateStatuses[false]}, decoded.JSON.OperationStatus)
	return result, nil
}
