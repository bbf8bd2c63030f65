package namf

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

var (
	home     = rrc.PLMN{MCC: "208", MNC: "93"}
	someTAI  = rrc.TAI{PLMN: home}
	someCell = rrc.CGI{PLMN: home}
	someGNB  = free5gc.NodeID{PLMN: home, Bits: 22}
	session  = free5gc.SessionID{TMGI: rrc.TMGI{PLMN: home}, NID: rrc.Some[uint64](0)}
)

// A wire joins a client to a server in memory, and keeps the latest bodies that were posted and answered.
type wire struct {
	http.Handler
	request, response httpapi.Body
}

func (w *wire) RoundTrip(r *http.Request) (*http.Response, error) {
	body, err := httpapi.Read(r)
	r.Body = io.NopCloser(bytes.NewReader(body.Content))
	response := httptest.NewRecorder()
	w.ServeHTTP(response, r)
	if r.Method == http.MethodPost {
		w.request = body
		w.response = httpapi.Body{Type: response.Header().Get("Content-Type"), Content: response.Body.Bytes()}
	}
	return response.Result(), err
}

func connect(service Service) (Client, *wire) {
	mux := http.NewServeMux()
	Mount(mux, service)
	mux.Handle(callbackPath, Callback(func(Notification) {}))
	w := &wire{Handler: mux}
	return Client{Client: &httpapi.Client{Transport: w}, Root: "http://127.0.0.1"}, w
}

// A sentBody is JSON that we send, with the name of its schema and the members that a zero could lose.
type sentBody struct {
	schema  string
	content json.RawMessage
	members []string
}

// sentBodies makes each kind of request and response, with zeros wherever they are allowed.
func sentBodies(t *testing.T) map[string]sentBody {
	t.Helper()
	ctx := t.Context()
	client, w := connect(new(recorder))
	bodies := make(map[string]sentBody)
	keep := func(name, schema string, body httpapi.Body, members ...string) {
		parts, err := decodeRelated[json.RawMessage](body)
		check(t, err)
		bodies[name] = sentBody{schema: schema, content: *parts.JSON, members: members}
	}
	zeroKey := []string{`"messageIdentifier":0`, `"serialNumber":0`}
	const caller = "8d1f1f0e-5d0c-4f0a-9c55-0e6f3c1a7b21"
	nodes := []free5gc.NodeID{someGNB, {PLMN: home, Bits: 32}}
	for _, bits := range []int{18, 20, 21} {
		nodes = append(nodes, free5gc.NodeID{Kind: free5gc.NgENB, PLMN: home, Bits: bits})
	}

	cancel, err := free5gc.Marshal(new(free5gc.PWSCancelRequest))
	check(t, err)
	_, err = client.Transfer(ctx, Transfer{PDU: cancel, Nodes: nodes})
	check(t, err)
	keep("a cancel", "N2InformationTransferReqData", w.request, zeroKey...)
	keep("the answer to a cancel", "N2InformationTransferRspData", w.response, zeroKey...)

	start := Transfer{PDU: vectors.NamedNGAP(t, "cmas-one-page").Hex, WantAnswers: true, Caller: caller}
	start.TAIs = []rrc.TAI{someTAI}
	start.RAT = rrc.Some(rrc.EUTRA)
	_, err = client.Transfer(ctx, start)
	check(t, err)
	keep("a start", "N2InformationTransferReqData", w.request, `"n2InformationClass":"PWS"`)
	result := TransferResult{UnknownTAIs: start.TAIs, NotSubscribed: true, Nodes: nodes}
	keep("the answer to a start", "N2InformationTransferRspData",
		httpapi.JSON(result.model(new(free5gc.WriteReplaceWarningRequest))), `"ngapMessageType":51`)
	_, _ = client.Call(ctx, http.MethodPost, client.Root+transferPath, jsonBody("{}"))
	keep("a refusal", "N2InformationTransferError", w.response, `"error":{`)

	_, err = client.Subscribe(ctx, Subscription{Class: Everything, Callback: client.Root, Caller: caller, Nodes: nodes})
	check(t, err)
	keep("a subscription", "NonUeN2InfoSubscriptionCreateData", w.request, `"n2NotifyCallbackUri"`)
	keep("the answer to a subscription", "NonUeN2InfoSubscriptionCreatedData", w.response, `"n2NotifySubscriptionId"`)

	cells := []rrc.CGI{someCell}
	for name, message := range map[string]free5gc.Message{
		"a restart":               &free5gc.PWSRestartIndication{Cells: cells, Node: someGNB, TAIs: start.TAIs},
		"a failure":               &free5gc.PWSFailureIndication{Cells: cells, Node: someGNB},
		"an answer without cells": new(free5gc.PWSCancelResponse),
	} {
		pdu, err := free5gc.Marshal(message)
		check(t, err)
		n := Notification{Node: someGNB, Message: message, PDU: pdu}
		check(t, Notify(ctx, client.Client, client.Root+callbackPath, "id", n))
		keep(name, "N2InformationNotification", w.request, zeroKey...)
	}

	for name, location := range map[string]free5gc.Location{
		"a session":                    {TAIs: start.TAIs, IntendedAreas: []rrc.Octets{{0}}},
		"a location-dependent session": {AreaSessionID: rrc.Some[uint16](0), Cells: cells},
	} {
		b := sessionIn(location)
		_, err = client.CreateContext(ctx, b)
		check(t, err)
		keep(name, "ContextCreateReqData", w.request, `"snssai":{"sst":0}`)
		keep("the answer to "+name, "ContextCreateRspData", w.response, `"mbsSessionId"`)
		_, err = client.UpdateContext(ctx, "ref", b)
		check(t, err)
		keep("an update of "+name, "ContextUpdateReqData", w.request, `"mbsServiceArea"`)
		keep("the answer to an update", "ContextUpdateRspData", w.response, `"operationStatus"`)
	}
	return bodies
}

func sessionIn(area ...free5gc.Location) Broadcast {
	return Broadcast{
		SessionID: session,
		Area:      area,
		CellTAIs:  map[rrc.CGI]rrc.TAI{someCell: someTAI},
		Transfer:  free5gc.DefaultTransfer(),
	}
}

func TestARequiredMemberIsSentThoughItIsZero(t *testing.T) {
	for name, body := range sentBodies(t) {
		t.Run(name, func(t *testing.T) {
			for _, member := range body.members {
				if !bytes.Contains(body.content, []byte(member)) {
					t.Errorf("%s lacks %s", body.content, member)
				}
			}
		})
	}
}

// A yamlLoader reads 3GPP's files as they are needed. Taken all together, they have broken references.
type yamlLoader struct{}

func (yamlLoader) Load(url string) (document any, _ error) {
	content, err := os.ReadFile(strings.TrimPrefix(url, "file://"))
	if err != nil {
		return nil, err
	}
	err = yaml.Unmarshal(content, &document)
	return document, err
}

func TestEachBodyMeetsTheOpenAPIOf3GPP(t *testing.T) {
	folder := os.Getenv("NRCAST_3GPP_OPENAPI")
	if folder == "" {
		t.Skip("NRCAST_3GPP_OPENAPI is not set")
	}
	compiler := jsonschema.NewCompiler()
	compiler.DefaultDraft(jsonschema.Draft4)
	compiler.UseLoader(yamlLoader{})

	for name, body := range sentBodies(t) {
		t.Run(name, func(t *testing.T) {
			file := "TS29518_Namf_Communication.yaml"
			if strings.HasPrefix(body.schema, "Context") {
				file = "TS29518_Namf_MBSBroadcast.yaml"
			}
			schema, err := compiler.Compile(filepath.Join(folder, file) + "#/components/schemas/" + body.schema)
			check(t, err)
			value, err := jsonschema.UnmarshalJSON(bytes.NewReader(body.content))
			check(t, err)
			check(t, schema.Validate(value))
		})
	}
}

// A recordingGateway is a recorder with a roster.
type recordingGateway struct{ recorder }

func (*recordingGateway) WatchNodes(context.Context, string, Version) (Roster, error) {
	return Roster{Version: "1"}, nil
}

func TestOnlyOurGatewayIsSentAnAreaWithoutTrackingAreasOrCells(t *testing.T) {
	for name, area := range map[string]free5gc.ServiceArea{
		"all cells":   {{}},
		"only shapes": {{IntendedAreas: []rrc.Octets{{0}}}},
		"one location of two": {
			{AreaSessionID: rrc.Some[uint16](1), TAIs: []rrc.TAI{someTAI}},
			{AreaSessionID: rrc.Some[uint16](2)},
		},
	} {
		t.Run(name, func(t *testing.T) {
			b := sessionIn(area...)
			client, w := connect(new(recorder))
			_, createErr := client.CreateContext(t.Context(), b)
			_, updateErr := client.UpdateContext(t.Context(), "ref", b)
			for _, err := range []error{createErr, updateErr} {
				isRefused := err != nil && strings.Contains(err.Error(), "a tracking area or a cell")
				if !isRefused || w.request.Content != nil {
					t.Errorf("another AMF: got %v, and it is sent %d octets", err, len(w.request.Content))
				}
			}

			gateway := new(recordingGateway)
			client, _ = connect(gateway)
			_, err := client.CreateContext(t.Context(), b)
			check(t, err)
			checkSame(t, area, gateway.broadcast.Area)
		})
	}
}

func TestTheFirstGatewayIsKnownThoughItHasNoRoster(t *testing.T) {
	gateway := new(recorder)
	client, w := connect(gateway)
	server := &httpapi.Server{Mux: http.NewServeMux(), Open: http.NewServeMux()}
	Mount(server.Mux, gateway)
	w.Handler = server

	_, err := client.CreateContext(t.Context(), sessionIn(free5gc.Location{}))
	check(t, err)
	checkSame(t, free5gc.ServiceArea{{}}, gateway.broadcast.Area)
}

// Earlier releases leave out each member that is zero, as free5gc does.
func TestABodyWithoutItsZerosIsStillRead(t *testing.T) {
	const container = `{"n2InformationClass": "PWS", "pwsInfo": {"pwsContainer": {"ngapData": {"contentId": "x"}}}}`
	failure, err := free5gc.Marshal(&free5gc.PWSFailureIndication{Cells: []rrc.CGI{someCell}, Node: someGNB})
	check(t, err)
	got := mustPost(t, callbackPath, multipartBody(`{"n2InfoContainer": `+container+`}`, failure))
	checkSame(t, failure, got.notification.PDU)

	cancel, err := free5gc.Marshal(new(free5gc.PWSCancelRequest))
	check(t, err)
	got = mustPost(t, transferPath, multipartBody(`{"n2Information": `+container+`}`, cancel))
	checkSame(t, cancel, got.transfer.PDU)

	members := strings.Replace(sessionJSON, `"sst": 1, "sd": "010203"`, "", 1)
	got = mustPost(t, contextsPath, multipartBody(`{`+members+`, "mbsServiceArea": {}}`, free5gc.DefaultTransfer()))
	checkSame(t, plugin.Slice{}, got.broadcast.Slice)
	checkSame(t, free5gc.ServiceArea{{}}, got.broadcast.Area)
}
