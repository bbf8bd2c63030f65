package gateway_test

import (
	"errors"
	"io"
	"net/http"
	"path"
	"testing"

	"github.com/free5gc/openapi"
	comm "github.com/free5gc/openapi/amf/Comm"
	mbs "github.com/free5gc/openapi/amf/MBSBrd"
	"github.com/free5gc/openapi/mediatype/multipart"
	"github.com/free5gc/openapi/models"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
)

var (
	plmn   = &models.PlmnId{Mcc: "208", Mnc: "93"}
	tais   = []models.Tai{{PlmnId: plmn, Tac: "000001"}}
	binary = &models.RefToBinaryData{ContentId: "n2"}
)

func TestFree5gcsClientSendsAndCancelsAWarning(t *testing.T) {
	s := servetest.Start(t, servetest.Gateway+servetest.GNB)
	configuration := comm.NewConfiguration()
	configuration.SetBasePath(s.HTTP.URL())
	client := comm.NewAPIClient(configuration)

	notifications := make(chan models.NonUeN2InfoNotifyRequestBody, 2)
	url := callback(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var body models.NonUeN2InfoNotifyRequestBody
		if err := openapi.Deserialize(&body, must(io.ReadAll(r.Body)), r.Header.Get("Content-Type")); err != nil {
			t.Error(err)
		}
		notifications <- body
		w.WriteHeader(http.StatusNoContent)
	}))
	subscription := must(client.NonUEN2MessagesSubscriptionsCollectionCollectionApi.NonUeN2InfoSubscribe(t.Context(), &comm.NonUeN2InfoSubscribeRequest{
		RequestBody: &models.Amf_Comm_NonUeN2InfoSubscriptionCreateData{N2InformationClass: "PWS-BCAL", N2NotifyCallbackUri: url},
	}))
	id := subscription.Amf_Comm_NonUeN2InfoSubscriptionCreatedData.N2NotifySubscriptionId

	transfer := func(vector string, rat models.Amf_Comm_RatSelector) (*comm.NonUeN2MessageTransferResponse, error) {
		return client.NonUEN2MessagesCollectionCollectionApi.NonUeN2MessageTransfer(t.Context(), &comm.NonUeN2MessageTransferRequest{
			RequestBody: &models.NonUeN2MessageTransferRequestBody{
				JsonData: &models.Amf_Comm_N2InformationTransferReqData{TaiList: tais, RatSelector: rat, N2Information: &models.Amf_Comm_N2InfoContainer{
					N2InformationClass: "PWS",
					PwsInfo: &models.Amf_Comm_PwsInformation{
						MessageIdentifier: 4370, SerialNumber: 0x4010, SendRanResponse: true, PwsContainer: &models.Amf_Comm_N2InfoContent{NgapData: binary},
					},
				}},
				BinaryDataN2Information: &multipart.RelatedContent{ContentID: "n2", Content: vectors.NamedNGAP(t, vector).Hex},
			},
		})
	}
	for _, vector := range []string{"unknown-ie-ignore", "cancel"} {
		if response := must(transfer(vector, "NR")).Amf_Comm_N2InformationTransferRspData; response.Result != "N2_INFO_TRANSFER_INITIATED" || response.PwsRspData.SerialNumber != 0x4010 {
			t.Errorf("%s: %+v", vector, response)
		}
		body, cells := next(t, notifications), 0
		switch answer := must(free5gc.Parse(body.BinaryDataN2Information.Content)).(type) {
		case *free5gc.WriteReplaceWarningResponse:
			cells = len(answer.Completed.Cells)
		case *free5gc.PWSCancelResponse:
			cells = len(answer.Cancelled.Cells)
		}
		if data := body.JsonData; cells != 1 || data.N2NotifySubscriptionId != id || data.RanNodeId.GNbId.GNBValue != "00000001" || data.N2InfoContainer.N2InformationClass != "PWS-BCAL" {
			t.Errorf("%s: %d cells in %+v", vector, cells, data)
		}
	}
	_, err := transfer("cancel", "E-UTRA")
	failure, _ := errors.AsType[openapi.GenericOpenAPIError](err)
	if model, _ := failure.ErrorModel.(comm.NonUeN2MessageTransferError); model.Amf_Comm_N2InformationTransferError.Error.Status != http.StatusNotFound {
		t.Errorf("with no such node: %v", err)
	}
	must(client.NonUEN2MessageNotificationIndividualSubscriptionDocumentApi.NonUeN2InfoUnSubscribe(t.Context(), &comm.NonUeN2InfoUnSubscribeRequest{N2NotifySubscriptionId: &id}))
}

func TestFree5gcsClientStartsAndStopsASession(t *testing.T) {
	s := servetest.Start(t, servetest.Gateway+servetest.GNB)
	configuration := mbs.NewConfiguration()
	configuration.SetBasePath(s.HTTP.URL())
	client := mbs.NewAPIClient(configuration)

	created := must(client.BroadcastMBSSessionContextsCollectionCollectionApi.ContextCreate(t.Context(), &mbs.ContextCreateRequest{
		RequestBody: &models.ContextCreateRequestBody{
			JsonData: &models.Amf_MBSBrd_ContextCreateReqData{
				MbsSessionId:   &models.MbsSessionId{Tmgi: &models.Tmgi{MbsServiceId: "00002a", PlmnId: plmn}},
				MbsServiceArea: &models.MbsServiceArea{TaiList: tais}, Snssai: &models.Snssai{Sst: 1}, NotifyUri: "http://127.0.0.1/",
				N2MbsSmInfo: &models.Amf_MBSBrd_N2MbsSmInfo{NgapIeType: "MBS_SES_REQ", NgapData: binary},
			},
			BinaryDataN2Information: &multipart.RelatedContent{ContentID: "n2", Content: free5gc.DefaultTransfer()},
		},
	}))
	ref, document := path.Base(created.Location), client.IndividualBroadcastMBSSessionContextDocumentApi
	updated := must(document.ContextUpdate(t.Context(), &mbs.ContextUpdateRequest{MbsContextRef: &ref, RequestBody: &models.ContextUpdateRequestBody{
		JsonData: &models.Amf_MBSBrd_ContextUpdateReqData{MbsServiceAreaInfoList: []models.MbsServiceAreaInfo{{AreaSessionId: 3, MbsServiceArea: &models.MbsServiceArea{
			NcgiList: []models.NcgiTai{{Tai: &tais[0], CellList: []models.Ncgi{{PlmnId: plmn, NrCellId: "000000010"}}}},
		}}}},
	}}))
	must(document.ContextDelete(t.Context(), &mbs.ContextDeleteRequest{MbsContextRef: &ref}))
	if start, update := created.ContextCreateResponse201.JsonData.OperationStatus, updated.ContextUpdateResponse200.JsonData.OperationStatus; start != "MBS_SESSION_START_COMPLETE" || update != "MBS_SESSION_UPDATE_COMPLETE" {
		t.Errorf("%s and %s", start, update)
	}
	for _, event := range []string{"started", "changed", "stopped"} {
		s.Log.Await(t, "session 00002a-208-93 "+event, 1)
	}
}
