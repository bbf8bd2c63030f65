package namf

import (
	"context"
	"errors"
	"net/http"

	"github.com/free5gc/openapi/models"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/rrc"
)

// A Transfer is a NonUeN2MessageTransfer (§5.2.2.4.1). It goes to Instances, or else
// to Nodes, or else to the nodes that serve one of TAIs, or else to all nodes.
type Transfer struct {
	// PDU is a Write-Replace Warning Request or a PWS Cancel Request.
	PDU   []byte
	Nodes []free5gc.NodeID
	TAIs  []rrc.TAI
	// RAT, if present, keeps the PDU to gNBs or to ng-eNBs. It does not apply to Instances or Nodes.
	RAT rrc.Optional[rrc.RAT]
	// WantAnswers has the nodes' answers sent to subscribers.
	WantAnswers bool
	// Caller is the nfId under which the sender has subscribed.
	Caller string

	// Instances has nodes of the [Roster]. Such a transfer succeeds even if none of them takes it, and
	// its result says why. It alone can fail with [KeyInUse].
	Instances []Instance
	// Request comes back in the notifications about this transfer, if the subscription is extended.
	Request RequestID
}

// A RequestID is a number of the caller's choice, by which it knows the answers to a transfer.
type RequestID uint64

// A TransferResult says that the AMF has begun to send. The nodes' answers come as notifications.
type TransferResult struct {
	// UnknownTAIs has the tracking areas that no node serves.
	UnknownTAIs []rrc.TAI
	// NotSubscribed says that answers were asked for, but the caller has no subscription.
	NotSubscribed bool
	// Nodes has the nodes that are sent the PDU. Only our gateway reports them.
	Nodes []free5gc.NodeID
	// Refused has those of the transfer's Instances that are not sent the PDU. For each of
	// the others, an extended subscription gets a response or a [Failure].
	Refused []Refusal
}

// transferRequest adds our own container and members to the library's model.
type transferRequest struct {
	models.Amf_Comm_N2InformationTransferReqData
	Container *n2Container `json:"n2Information"`
	Instances []Instance   `json:"nrcastInstanceList,omitempty"`
	Request   RequestID    `json:"nrcastRequestId,omitempty"`
}

// transferResponse adds to the library's model n2PwsSubMissInd of Release 18, and
// our own lists of nodes. It keeps the required members that are zero.
type transferResponse struct {
	models.Amf_Comm_N2InformationTransferRspData
	PWS struct {
		models.Amf_Comm_PWSResponseData
		MessageIdentifier int32 `json:"messageIdentifier"`
		SerialNumber      int32 `json:"serialNumber"`
		NotSubscribed     bool  `json:"n2PwsSubMissInd,omitempty"`
	} `json:"pwsRspData"`
	Nodes   []models.GlobalRanNodeId `json:"nrcastNodeList,omitempty"`
	Refused []Refusal                `json:"nrcastRefusedList,omitempty"`
}

var ratSelectors = map[rrc.RAT]models.Amf_Comm_RatSelector{
	rrc.NR:    models.Amf_Comm_RatSelector_NR,
	rrc.EUTRA: models.Amf_Comm_RatSelector_E_UTRA,
}

// Transfer is part of [Service].
func (c Client) Transfer(ctx context.Context, t Transfer) (TransferResult, error) {
	body, err := t.encode()
	if err != nil {
		return TransferResult{}, err
	}
	response, err := c.Call(ctx, http.MethodPost, c.Root+transferPath, body)
	if err != nil {
		return TransferResult{}, err
	}
	return decodeTransferResult(response.Body)
}

func (t Transfer) encode() (httpapi.Body, error) {
	if t.Instances != nil && len(t.Instances) == 0 {
		// The JSON would have no list, which means all nodes.
		return httpapi.Body{}, errors.New("the transfer is addressed to an empty list of instances")
	}
	message, err := free5gc.Parse(t.PDU)
	if err != nil {
		return httpapi.Body{}, err
	}
	info := pwsModel(message)
	info.SendRanResponse = t.WantAnswers
	info.NfId = t.Caller

	data := &transferRequest{Instances: t.Instances, Request: t.Request}
	data.TaiList = convertAll(t.TAIs, taiModel)
	data.GlobalRanNodeList = convertAll(t.Nodes, nodeModel)
	data.Container = &n2Container{Class: models.Amf_Comm_N2InformationClass_PWS, PWS: info}
	if t.RAT.Present {
		data.RatSelector = ratSelectors[t.RAT.Value]
	}
	return encodeRelated(data, t.PDU)
}

func decodeTransferResult(body httpapi.Body) (TransferResult, error) {
	parts, err := decodeRelated[transferResponse](body)
	if err != nil {
		return TransferResult{}, err
	}
	var r modelReader
	result := TransferResult{
		UnknownTAIs:   convertAll(parts.JSON.PWS.UnknownTaiList, r.tai),
		NotSubscribed: parts.JSON.PWS.NotSubscribed,
		Nodes:         convertAll(parts.JSON.Nodes, r.node),
		Refused:       parts.JSON.Refused,
	}
	return result, r.err
}

func (s server) handleTransfer(w http.ResponseWriter, request *http.Request) {
	t, message, err := readTransfer(request)
	if err != nil {
		writeTransferError(w, err)
		return
	}
	result, err := s.Transfer(request.Context(), t)
	if err != nil {
		writeTransferError(w, err)
		return
	}
	httpapi.Write(w, http.StatusOK, httpapi.JSON(result.model(message)))
}

// readTransfer returns the transfer in a request, and its PDU parsed.
func readTransfer(request *http.Request) (Transfer, free5gc.Message, error) {
	parts, err := readRelated[transferRequest](request)
	if err != nil {
		return Transfer{}, nil, err
	}
	data := parts.JSON
	container := data.Container
	if container != nil && container.Class != models.Amf_Comm_N2InformationClass_PWS {
		err := incorrect("n2InformationClass is %.40q, and only PWS is served", container.Class)
		return Transfer{}, nil, err
	}
	message, pdu, err := parts.pwsPDU(container)
	if err != nil {
		return Transfer{}, nil, err
	}

	var r modelReader
	t := Transfer{
		PDU:         pdu,
		Nodes:       convertAll(data.GlobalRanNodeList, r.node),
		TAIs:        convertAll(data.TaiList, r.tai),
		RAT:         r.rat(data.RatSelector),
		WantAnswers: container.PWS.SendRanResponse,
		Caller:      container.PWS.NfId,
		Instances:   data.Instances,
		Request:     data.Request,
	}
	if r.err != nil {
		return Transfer{}, nil, r.err
	}
	return t, message, checkSameWarning(container.PWS, message)
}

func (r *modelReader) rat(selector models.Amf_Comm_RatSelector) rrc.Optional[rrc.RAT] {
	if selector == "" {
		return rrc.Optional[rrc.RAT]{}
	}
	var rat rrc.RAT
	if err := rat.UnmarshalText([]byte(selector)); err != nil {
		r.fail(incorrect("ratSelector is %.40q, and not NR or E-UTRA", selector))
	}
	return rrc.Some(rat)
}

// checkSameWarning refuses a request whose JSON and NGAP parts name different warnings.
func checkSameWarning(info *pwsInformation, message free5gc.Message) error {
	key := KeyOf(message)
	if info.MessageIdentifier == int32(key.ID) && info.SerialNumber == int32(key.Serial) {
		return nil
	}
	return incorrect("pwsInfo has identifier %d and serial number %d, and the NGAP part %d and %d",
		info.MessageIdentifier, info.SerialNumber, key.ID, key.Serial)
}

// model returns the response to a transfer of the message.
func (t TransferResult) model(message free5gc.Message) transferResponse {
	key := KeyOf(message)
	response := transferResponse{Nodes: convertAll(t.Nodes, nodeModel), Refused: t.Refused}
	response.Result = models.Amf_Comm_N2InformationTransferResult_N2_INFO_TRANSFER_INITIATED
	response.PWS.NgapMessageType = int32(message.Header().Procedure)
	response.PWS.MessageIdentifier = int32(key.ID)
	response.PWS.SerialNumber = int32(key.Serial)
	response.PWS.UnknownTaiList = convertAll(t.UnknownTAIs, taiModel)
	response.PWS.NotSubscribed = t.NotSubscribed
	return response
}

// writeTransferError answers a transfer that has failed. The operation wraps
// ProblemDetails in an N2InformationTransferError, except for 413 and 415.
func writeTransferError(w http.ResponseWriter, err error) {
	problem := httpapi.ProblemOf(err)
	if problem.Status == http.StatusRequestEntityTooLarge || problem.Status == http.StatusUnsupportedMediaType {
		httpapi.WriteError(w, problem)
		return
	}
	wrapped := models.Amf_Comm_N2InformationTransferError{Error: (*models.ProblemDetails)(problem)}
	httpapi.Write(w, int(problem.Status), httpapi.JSON(wrapped))
}
