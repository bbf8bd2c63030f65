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

// These tests call the gateway with the clients that free5gc generates from 3GPP's OpenAPI files.

var (
	plmn    = &models.PlmnId{Mcc: "208", Mnc: "93"}
	tai     = models.Tai{PlmnId: plmn, Tac: "000001"}
	ngapRef = &models.RefToBinaryData{ContentId: "n2"}
)

func ngapPart(content []byte) *multipart.RelatedContent {
	return &multipart.RelatedContent{ContentID: ngapRef.ContentId, Content: content}
}

// transferRequest returns a transfer of an NGAP vector that is about warning 4370/0x4010.
func transferRequest(t *testing.T, vector string, rat models.Amf_Comm_RatSelector) *comm.NonUeN2MessageTransferRequest {
	info := &models.Amf_Comm_PwsInformation{
		MessageIdentifier: 4370,
		SerialNumber:      0x4010,
		SendRanResponse:   true,
		PwsContainer:      &models.Amf_Comm_N2InfoContent{NgapData: ngapRef},
	}
	return &comm.NonUeN2MessageTransferRequest{RequestBody: &models.NonUeN2MessageTransferRequestBody{
		JsonData: &models.Amf_Comm_N2InformationTransferReqData{
			TaiList:       []models.Tai{tai},
			RatSelector:   rat,
			N2Information: &models.Amf_Comm_N2InfoContainer{N2InformationClass: "PWS", PwsInfo: info},
		},
		BinaryDataN2Information: ngapPart(vectors.NamedNGAP(t, vector).Hex),
	}}
}

// serveFree5gcCallback runs a subscriber that reads notifications with free5gc's decoder.
func serveFree5gcCallback(t *testing.T) (url string, _ <-chan models.NonUeN2InfoNotifyRequestBody) {
	notifications := make(chan models.NonUeN2InfoNotifyRequestBody, 2)
	url = servetest.Mock(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var body models.NonUeN2InfoNotifyRequestBody
		if err := openapi.Deserialize(&body, must(io.ReadAll(r.Body)), r.Header.Get("Content-Type")); err != nil {
			t.Error(err)
		}
		notifications <- body
		w.WriteHeader(http.StatusNoContent)
	}))
	return url, notifications
}

// checkAnswerOfOneCell wants the default gNB's answer, under the given subscription.
func checkAnswerOfOneCell(t *testing.T, body models.NonUeN2InfoNotifyRequestBody, subscriptionID string) {
	t.Helper()
	cells := 0
	switch answer := must(free5gc.Parse(body.BinaryDataN2Information.Content)).(type) {
	case *free5gc.WriteReplaceWarningResponse:
		cells = len(answer.Completed.Cells)
	case *free5gc.PWSCancelResponse:
		cells = len(answer.Cancelled.Cells)
	}
	if cells != 1 {
		t.Errorf("the answer has %d cells, want 1", cells)
	}

	data := body.JsonData
	if data.N2NotifySubscriptionId != subscriptionID {
		t.Errorf("the subscription is %q, want %q", data.N2NotifySubscriptionId, subscriptionID)
	}
	if got := data.RanNodeId.GNbId.GNBValue; got != "00000001" {
		t.Errorf("the gNB is %q, want 00000001", got)
	}
	if got := data.N2InfoContainer.N2InformationClass; got != "PWS-BCAL" {
		t.Errorf("the class is %q, want PWS-BCAL", got)
	}
}

func TestFree5gcsClientSendsAndCancelsAWarning(t *testing.T) {
	t.Parallel()
	s := servetest.Start(t, servetest.Gateway+servetest.GNB)
	configuration := comm.NewConfiguration()
	configuration.SetBasePath(s.HTTP.URL())
	client := comm.NewAPIClient(configuration)
	messages := client.NonUEN2MessagesCollectionCollectionApi
	subscriptions := client.NonUEN2MessagesSubscriptionsCollectionCollectionApi
	subscription := client.NonUEN2MessageNotificationIndividualSubscriptionDocumentApi

	url, notifications := serveFree5gcCallback(t)
	created := must(subscriptions.NonUeN2InfoSubscribe(t.Context(), &comm.NonUeN2InfoSubscribeRequest{
		RequestBody: &models.Amf_Comm_NonUeN2InfoSubscriptionCreateData{
			N2InformationClass:  "PWS-BCAL",
			N2NotifyCallbackUri: url,
		},
	}))
	id := created.Amf_Comm_NonUeN2InfoSubscriptionCreatedData.N2NotifySubscriptionId

	for _, vector := range []string{"unknown-ie-ignore", "cancel"} {
		t.Run(vector, func(t *testing.T) {
			response := must(messages.NonUeN2MessageTransfer(t.Context(), transferRequest(t, vector, "NR")))
			data := response.Amf_Comm_N2InformationTransferRspData
			if data.Result != "N2_INFO_TRANSFER_INITIATED" || data.PwsRspData.SerialNumber != 0x4010 {
				t.Errorf("the response is %+v", data)
			}
			checkAnswerOfOneCell(t, next(t, notifications), id)
		})
	}

	t.Run("no such node", func(t *testing.T) {
		_, err := messages.NonUeN2MessageTransfer(t.Context(), transferRequest(t, "cancel", "E-UTRA"))
		failure, _ := errors.AsType[openapi.GenericOpenAPIError](err)
		model, ok := failure.ErrorModel.(comm.NonUeN2MessageTransferError)
		if !ok || model.Amf_Comm_N2InformationTransferError.Error.Status != http.StatusNotFound {
			t.Errorf("got %v, want an N2InformationTransferError with status 404", err)
		}
	})

	unsubscribe := &comm.NonUeN2InfoUnSubscribeRequest{N2NotifySubscriptionId: &id}
	must(subscription.NonUeN2InfoUnSubscribe(t.Context(), unsubscribe))
}

func TestFree5gcsClientStartsAndStopsASession(t *testing.T) {
	t.Parallel()
	s := servetest.Start(t, servetest.Gateway+servetest.GNB)
	configuration := mbs.NewConfiguration()
	configuration.SetBasePath(s.HTTP.URL())
	client := mbs.NewAPIClient(configuration)
	collection := client.BroadcastMBSSessionContextsCollectionCollectionApi
	document := client.IndividualBroadcastMBSSessionContextDocumentApi

	creation := &models.ContextCreateRequestBody{
		JsonData: &models.Amf_MBSBrd_ContextCreateReqData{
			MbsSessionId:   &models.MbsSessionId{Tmgi: &models.Tmgi{MbsServiceId: "00002a", PlmnId: plmn}},
			MbsServiceArea: &models.MbsServiceArea{TaiList: []models.Tai{tai}},
			Snssai:         &models.Snssai{Sst: 1},
			NotifyUri:      servetest.Mock(t, http.NotFoundHandler()),
			N2MbsSmInfo:    &models.Amf_MBSBrd_N2MbsSmInfo{NgapIeType: "MBS_SES_REQ", NgapData: ngapRef},
		},
		BinaryDataN2Information: ngapPart(free5gc.DefaultTransfer()),
	}
	created := must(collection.ContextCreate(t.Context(), &mbs.ContextCreateRequest{RequestBody: creation}))
	if got := created.ContextCreateResponse201.JsonData.OperationStatus; got != "MBS_SESSION_START_COMPLETE" {
		t.Errorf("the creation gives %s", got)
	}
	ref := path.Base(created.Location)

	cell := models.Ncgi{PlmnId: plmn, NrCellId: "000000010"}
	area := &models.MbsServiceArea{NcgiList: []models.NcgiTai{{Tai: &tai, CellList: []models.Ncgi{cell}}}}
	update := &models.ContextUpdateRequestBody{JsonData: &models.Amf_MBSBrd_ContextUpdateReqData{
		MbsServiceAreaInfoList: []models.MbsServiceAreaInfo{{AreaSessionId: 3, MbsServiceArea: area}},
	}}
	updated := must(document.ContextUpdate(t.Context(), &mbs.ContextUpdateRequest{
		MbsContextRef: &ref,
		RequestBody:   update,
	}))
	if got := updated.ContextUpdateResponse200.JsonData.OperationStatus; got != "MBS_SESSION_UPDATE_COMPLETE" {
		t.Errorf("the update gives %s", got)
	}

	must(document.ContextDelete(t.Context(), &mbs.ContextDeleteRequest{MbsContextRef: &ref}))
	for _, event := range []string{"started", "changed", "stopped"} {
		s.Log.Await(t, "session 00002a-208-93 "+event, 1)
	}
}
