package namf

import (
	"bytes"
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/pws/cbs"
)

// Each fuzz test of a request gives a body to the real handler. Either the handler
// refuses it with a 4xx and passes nothing on, or what it passes on survives being
// written by our client and read again. No socket is opened.

// These are the JSON parts of valid bodies, whose NGAP part has Content-Id x.
const (
	plmnJSON  = `"plmnId": {"mcc": "208", "mnc": "93"}`
	taiJSON   = `{` + plmnJSON + `, "tac": "000001"}`
	gnbJSON   = `{` + plmnJSON + `, "gNbId": {"bitLength": 22, "gNBValue": "00002a"}}`
	ngeNBJSON = `{` + plmnJSON + `, "ngeNbId": "LMacroNGeNB-1abcde"}`
	nodesJSON = `[` + gnbJSON + `, ` + ngeNBJSON + `]`
	pwsJSON   = `{"n2InformationClass": "PWS", "pwsInfo": {"messageIdentifier": 4370, "serialNumber": 16400,
		"sendRanResponse": true, "nfId": "cbc", "pwsContainer": {"ngapData": {"contentId": "x"}}}}`
	areaJSON = `{"taiList": [` + taiJSON + `], "intendedServAreaList": ["AAEC"],
		"ncgiList": [{"tai": ` + taiJSON + `, "cellList": [{` + plmnJSON + `, "nrCellId": "000000010"}]}]}`
	sessionJSON = `"mbsSessionId": {"tmgi": {"mbsServiceId": "00002a", ` + plmnJSON + `}, "nid": "0123456789a"},
		"snssai": {"sst": 1, "sd": "010203"}, "n2MbsSmInfo": {"ngapData": {"contentId": "x"}}, "maxResponseTime": 3`

	transferJSON = `{"n2Information": ` + pwsJSON + `, "ratSelector": "NR",
		"taiList": [` + taiJSON + `], "globalRanNodeList": ` + nodesJSON + `}`
)

const callbackPath = "/callback"

// A recorder is a Service, and a subscriber, that keeps what it is given.
type recorder struct {
	Service // for the methods that take no body, which are never called

	calls        int
	transfer     Transfer
	subscription Subscription
	notification Notification
	broadcast    Broadcast
}

func (r *recorder) Transfer(_ context.Context, t Transfer) (TransferResult, error) {
	r.calls++
	r.transfer = t
	return TransferResult{}, nil
}

func (r *recorder) Subscribe(_ context.Context, s Subscription) (string, error) {
	r.calls++
	r.subscription = s
	return "id", nil
}

func (r *recorder) notify(n Notification) {
	r.calls++
	r.notification = n
}

func (r *recorder) CreateContext(_ context.Context, b Broadcast) (BroadcastResult, error) {
	r.calls++
	r.broadcast = b
	return BroadcastResult{Ref: "ref"}, nil
}

func (r *recorder) UpdateContext(ctx context.Context, _ string, b Broadcast) (BroadcastResult, error) {
	return r.CreateContext(ctx, b)
}

// post gives a body to the handler of a path. It returns what the handler has
// passed on, or nil and the refusal.
func post(t testing.TB, path string, body httpapi.Body) (_ *recorder, refusal string) {
	t.Helper()
	service := new(recorder)
	mux := http.NewServeMux()
	Mount(mux, service)
	mux.Handle(callbackPath, Callback(service.notify))

	request := httptest.NewRequest(http.MethodPost, path, bytes.NewReader(body.Content))
	request.Header.Set("Content-Type", body.Type)
	response := httptest.NewRecorder()
	mux.ServeHTTP(response, request)

	switch {
	case response.Code/100 == 2 && service.calls == 1:
		return service, ""
	case response.Code/100 == 4 && service.calls == 0:
		return nil, response.Body.String()
	}
	t.Fatalf("status %d after %d calls of the service: %s", response.Code, service.calls, response.Body)
	return nil, ""
}

// mustPost is post for a body that has to be accepted.
func mustPost(t testing.TB, path string, body httpapi.Body) *recorder {
	t.Helper()
	got, refusal := post(t, path, body)
	if got == nil {
		t.Fatalf("%s\nis refused: %s", body.Content, refusal)
	}
	return got
}

// multipartBody writes a body by hand, so that a fuzz test can change each part on its own.
func multipartBody(json string, ngap []byte) httpapi.Body {
	const format = "--b\r\nContent-Type: application/json\r\n\r\n%s\r\n" +
		"--b\r\nContent-Type: application/vnd.3gpp.ngap\r\nContent-Id: <x>\r\n\r\n%s\r\n--b--\r\n"
	return httpapi.Body{Type: "multipart/related; boundary=b", Content: fmt.Appendf(nil, format, json, ngap)}
}

func jsonBody(json string) httpapi.Body {
	return httpapi.Body{Type: "application/json", Content: []byte(json)}
}

// addSeed adds the parts of a valid body. One that is refused would leave the rest of the test unreached.
func addSeed(f *testing.F, path, json string, ngap []byte) {
	f.Helper()
	mustPost(f, path, multipartBody(json, ngap))
	f.Add(json, ngap)
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func checkSame[T any](t *testing.T, first, again T) {
	t.Helper()
	if diff := cmp.Diff(first, again); diff != "" {
		t.Errorf("it changes when it is written and read again (-first +again):\n%s", diff)
	}
}

func checkTransfer(t *testing.T, body httpapi.Body) {
	t.Helper()
	first, _ := post(t, transferPath, body)
	if first == nil {
		return
	}
	written, err := first.transfer.encode()
	check(t, err)
	checkSame(t, first.transfer, mustPost(t, transferPath, written).transfer)
}

// FuzzMultipart changes the media type and the framing of the parts.
func FuzzMultipart(f *testing.F) {
	valid := multipartBody(transferJSON, vectors.NamedNGAP(f, "cancel").Hex)
	mustPost(f, transferPath, valid)
	f.Add(valid.Type, valid.Content)
	f.Add("multipart/related", valid.Content)
	f.Add("application/json", []byte(transferJSON))
	f.Add("application/json", []byte("null"))

	f.Fuzz(func(t *testing.T, mediaType string, content []byte) {
		checkTransfer(t, httpapi.Body{Type: mediaType, Content: content})
	})
}

func FuzzTransfer(f *testing.F) {
	for _, vector := range []string{"unknown-ie-ignore", "cancel"} {
		addSeed(f, transferPath, transferJSON, vectors.NamedNGAP(f, vector).Hex)
	}
	f.Fuzz(func(t *testing.T, json string, ngap []byte) {
		checkTransfer(t, multipartBody(json, ngap))
	})
}

func FuzzSubscription(f *testing.F) {
	const valid = `{"n2InformationClass": "PWS-RF", "n2NotifyCallbackUri": "http://localhost/callback",
		"nfId": "cbc", "globalRanNodeList": ` + nodesJSON + `}`
	mustPost(f, subscriptionsPath, jsonBody(valid))
	f.Add(valid)

	f.Fuzz(func(t *testing.T, json string) {
		first, _ := post(t, subscriptionsPath, jsonBody(json))
		if first == nil {
			return
		}
		again := mustPost(t, subscriptionsPath, first.subscription.encode())
		checkSame(t, first.subscription, again.subscription)
	})
}

func FuzzNotification(f *testing.F) {
	const container = `"n2InfoContainer": ` + pwsJSON
	answer := new(free5gc.PWSCancelResponse)
	answer.Key = cbs.Key{ID: cbs.National, Serial: 0x4010}
	pdu, err := free5gc.Marshal(answer)
	check(f, err)
	addSeed(f, callbackPath, `{`+container+`, "ranNodeId": `+gnbJSON+`}`, pdu)
	addSeed(f, callbackPath, `{`+container+`, "ranNodeId": `+ngeNBJSON+`}`, pdu)
	addSeed(f, callbackPath, `{`+container+`}`, pdu)
	for _, vector := range vectors.AllNGAP(f) {
		if len(vector.Hex) < 200 { // long seeds slow the fuzzer down
			f.Add(`{`+container+`, "ranNodeId": `+gnbJSON+`}`, []byte(vector.Hex))
		}
	}

	f.Fuzz(func(t *testing.T, json string, ngap []byte) {
		first, _ := post(t, callbackPath, multipartBody(json, ngap))
		if first == nil {
			return
		}
		written, err := first.notification.encode("id")
		check(t, err)
		again := mustPost(t, callbackPath, written)
		checkSame(t, first.notification.Node, again.notification.Node)
		checkSame(t, first.notification.PDU, again.notification.PDU)
	})
}

// FuzzContext gives each body to both the creation and the update of an MBS context.
func FuzzContext(f *testing.F) {
	const areaList = `[{"areaSessionId": 0, "mbsServiceArea": ` + areaJSON + `},
		{"areaSessionId": 65535, "mbsServiceArea": {"taiList": [` + taiJSON + `]}}]`
	addSeed(f, contextsPath, `{`+sessionJSON+`, "mbsServiceArea": `+areaJSON+`}`, free5gc.DefaultTransfer())
	addSeed(f, contextsPath, `{`+sessionJSON+`, "mbsServiceAreaInfoList": `+areaList+`}`, free5gc.DefaultTransfer())

	encoders := map[string]func(Broadcast) (httpapi.Body, error){
		contextsPath:                 Broadcast.encodeCreate,
		contextsPath + "/ref/update": Broadcast.encodeUpdate,
	}
	f.Fuzz(func(t *testing.T, json string, ngap []byte) {
		for path, encode := range encoders {
			first, _ := post(t, path, multipartBody(json, ngap))
			if first == nil {
				continue
			}
			written, err := encode(first.broadcast)
			check(t, err)
			checkSame(t, first.broadcast, mustPost(t, path, written).broadcast)
		}
	})
}

// FuzzResponses gives the client's decoders what an AMF might answer. A transfer's result
// must survive a round trip, and a context's must read the same as JSON and as multipart.
func FuzzResponses(f *testing.F) {
	f.Add(`{"pwsRspData": {"unknownTaiList": [` + taiJSON + `], "n2PwsSubMissInd": true},
		"nrcastNodeList": ` + nodesJSON + `}`)
	f.Add(`{"operationStatus": "MBS_SESSION_START_INCOMPLETE", "nrcastFaults": ["gNB 1: no answer"]}`)

	f.Fuzz(func(t *testing.T, json string) {
		body := jsonBody(json)
		if first, err := decodeTransferResult(body); err == nil {
			written := httpapi.JSON(first.model(new(free5gc.PWSCancelRequest)))
			again, err := decodeTransferResult(written)
			check(t, err)
			checkSame(t, first, again)
		}

		if plain, err := decodeBroadcastResult("ref", body); err == nil && isOnePart(json) {
			inMultipart, err := decodeBroadcastResult("ref", multipartBody(json, nil))
			check(t, err)
			checkSame(t, plain, inMultipart)
		}
	})
}

// isOnePart reports whether a text can be the JSON part of a multipartBody as it is.
func isOnePart(json string) bool {
	return json != "" && !strings.Contains(json, "--b")
}
