package namf

import (
	"context"
	"net/http"

	"github.com/free5gc/openapi/models"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A Transfer is a NonUeN2MessageTransfer (§5.2.2.4.1). It goes to Nodes, or else
// to those that serve one of TAIs, or else to all.
type Transfer struct {
	// PDU is a Write-Replace Warning Request or a PWS Cancel Request.
	PDU   []byte
	Nodes []free5gc.NodeID
	TAIs  []rrc.TAI
	RAT   rrc.Optional[rrc.RAT]
	// WantAnswers has the nodes' answers sent to subscribers.
	WantAnswers bool
	// Caller is the nfId under which the sender has subscribed.
	Caller string
}

// A TransferResult says that sending has begun.
type TransferResult struct {
	UnknownTAIs []rrc.TAI
	// NotSubscribed says that answers were asked for, and have nowhere to go.
	NotSubscribed bool
	// Nodes is those that are sent the PDU. Only our gateway tells.
	Nodes []free5gc.NodeID
}

// transferResponse adds what the library's model lacks: a member of Release 18,
// and one of our own.
type transferResponse struct {
	models.Amf_Comm_N2InformationTransferRspData
	PWS struct {
		models.Amf_Comm_PWSResponseData
		NotSubscribed bool `json:"n2PwsSubMissInd,omitempty"`
	} `json:"pwsRspData"`
	Nodes []models.GlobalRanNodeId `json:"nrcastNodeList,omitempty"`
}

var ratSelectors = map[rrc.RAT]models.Amf_Comm_RatSelector{rrc.NR: models.Amf_Comm_RatSelector_NR, rrc.EUTRA: models.Amf_Comm_RatSelector_E_UTRA}

// KeyOf returns the warning that a message is about, or zero.
func KeyOf(message free5gc.Message) cbs.Key {
	switch m := message.(type) {
	case *free5gc.WriteReplaceWarningRequest:
		return m.Key
	case *free5gc.WriteReplaceWarningResponse:
		return m.Key
	case *free5gc.PWSCancelRequest:
		return m.Key
	case *free5gc.PWSCancelResponse:
		return m.Key
	}
	return cbs.Key{}
}

func pwsModel(message free5gc.Message) *models.Amf_Comm_PwsInformation {
	key := KeyOf(message)
	return &models.Amf_Comm_PwsInformation{
		MessageIdentifier: int32(key.ID), SerialNumber: int32(key.Serial),
		PwsContainer: &models.Amf_Comm_N2InfoContent{NgapMessageType: int32(message.Header().Procedure), NgapData: ngapPart},
	}
}

// pwsPart returns the PDU that a container refers to.
func pwsPart[T any](body related[T], container *models.Amf_Comm_N2InfoContainer) (free5gc.Message, []byte, error) {
	if container == nil || container.PwsInfo == nil || container.PwsInfo.PwsContainer == nil {
		return nil, nil, missing("pwsInfo.pwsContainer")
	}
	pdu, err := body.part("pwsContainer", container.PwsInfo.PwsContainer.NgapData)
	if err != nil {
		return nil, nil, err
	}
	message, err := free5gc.Parse(pdu)
	if err != nil {
		return nil, nil, incorrect("the NGAP part cannot be read: %v", err)
	}
	return message, pdu, nil
}

// Transfer is part of [Service].
func (c Client) Transfer(ctx context.Context, t Transfer) (TransferResult, error) {
	message, err := free5gc.Parse(t.PDU)
	if err != nil {
		return TransferResult{}, err
	}
	data := &models.Amf_Comm_N2InformationTransferReqData{
		TaiList: mapAll(t.TAIs, taiModel), GlobalRanNodeList: mapAll(t.Nodes, nodeModel),
		N2Information: &models.Amf_Comm_N2InfoContainer{N2InformationClass: models.Amf_Comm_N2InformationClass_PWS, PwsInfo: pwsModel(message)},
	}
	if data.N2Information.PwsInfo.SendRanResponse, data.N2Information.PwsInfo.NfId = t.WantAnswers, t.Caller; t.RAT.Present {
		data.RatSelector = ratSelectors[t.RAT.Value]
	}
	body, err := encodeRelated(data, t.PDU)
	if err != nil {
		return TransferResult{}, err
	}
	response, err := c.Call(ctx, http.MethodPost, c.Root+transferPath, body)
	if err != nil {
		return TransferResult{}, err
	}
	decoded, err := decodeRelated[transferResponse](response.Body)
	if err != nil {
		return TransferResult{}, err
	}
	var r reader
	result := TransferResult{mapAll(decoded.JSON.PWS.UnknownTaiList, r.tai), decoded.JSON.PWS.NotSubscribed, mapAll(decoded.JSON.Nodes, r.node)}
	return result, r.err
}

func readTransfer(request *http.Request) (Transfer, free5gc.Message, error) {
	body, err := readRelated[models.Amf_Comm_N2InformationTransferReqData](request)
	if err != nil {
		return Transfer{}, nil, err
	}
	data := body.JSON
	if data.N2Information != nil && data.N2Information.N2InformationClass != models.Amf_Comm_N2InformationClass_PWS {
		return Transfer{}, nil, incorrect("n2InformationClass is %.40q, and only PWS is served", data.N2Information.N2InformationClass)
	}
	message, pdu, err := pwsPart(body, data.N2Information)
	if err != nil {
		return Transfer{}, nil, err
	}
	var r reader
	info, own := data.N2Information.PwsInfo, pwsModel(message)
	t := Transfer{PDU: pdu, Nodes: mapAll(data.GlobalRanNodeList, r.node), TAIs: mapAll(data.TaiList, r.tai), WantAnswers: info.SendRanResponse, Caller: info.NfId}
	if data.RatSelector != "" {
		if t.RAT.Present = true; t.RAT.Value.UnmarshalText([]byte(data.RatSelector)) != nil {
			r.fail(incorrect("ratSelector is %.40q, and not NR or E-UTRA", data.RatSelector))
		}
	}
	if info.MessageIdentifier != own.MessageIdentifier || info.SerialNumber != own.SerialNumber {
		r.fail(incorrect("pwsInfo has identifier %d and serial number %d, and the NGAP part %d and %d",
			info.MessageIdentifier, info.SerialNumber, own.MessageIdentifier, own.SerialNumber))
	}
	return t, message, r.err
}

func (s server) transfer(w http.ResponseWriter, r *http.Request) {
	var result TransferResult
	t, message, err := readTransfer(r)
	if err == nil {
		result, err = s.Transfer(r.Context(), t)
	}
	if err != nil {
		writeTransferError(w, httpapi.ProblemOf(err))
		return
	}
	own := pwsModel(message)
	response := transferResponse{Nodes: mapAll(result.Nodes, nodeModel)}
	response.Result, response.PWS.NotSubscribed = models.Amf_Comm_N2InformationTransferResult_N2_INFO_TRANSFER_INITIATED, result.NotSubscribed
	response.PWS.Amf_Comm_PWSResponseData = models.Amf_Comm_PWSResponseData{
		NgapMessageType: own.PwsContainer.NgapMessageType, MessageIdentifier: own.MessageIdentifier, SerialNumber: own.SerialNumber,
		UnknownTaiList: mapAll(result.UnknownTAIs, taiModel),
	}
	httpapi.Write(w, http.StatusOK, httpapi.JSON(response))
}

// writeTransferError wraps the ProblemDetails for the statuses whose schema does.
func writeTransferError(w http.ResponseWriter, problem *httpapi.Problem) {
	if problem.Status == http.StatusRequestEntityTooLarge || problem.Status == http.StatusUnsupportedMediaType {
		httpapi.WriteError(w, problem)
		return
	}
	httpapi.Write(w, int(problem.Status), httpapi.JSON(models.Amf_Comm_N2InformationTransferError{Error: (*models.ProblemDetails)(problem)}))
}
