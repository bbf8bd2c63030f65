package namf

import (
	"context"
	"encoding/json"
	"mime"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/free5gc/openapi/mediatype"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/rrc"
)

func TestAMultipartBodyNamesTheTypeOfItsFirstPart(t *testing.T) {
	body, err := Broadcast{Transfer: free5gc.DefaultTransfer()}.encodeUpdate()
	mediaType, parameters, _ := mime.ParseMediaType(body.Type)
	if err != nil || mediaType != "multipart/related" || parameters["type"] != "application/json" {
		t.Errorf("got %s, and %v", body.Type, err)
	}
	if mediatype.KindOfMediaType(body.Type) != mediatype.MediaKindMultipartRelated {
		t.Errorf("free5gc does not take %s for multipart", body.Type)
	}
}

// A willingAMF creates and updates every context.
type willingAMF struct{ Service }

func (willingAMF) CreateContext(context.Context, Broadcast) (BroadcastResult, error) {
	return BroadcastResult{Ref: "a", Complete: true}, nil
}

func (willingAMF) UpdateContext(context.Context, string, Broadcast) (BroadcastResult, error) {
	return BroadcastResult{Ref: "a", Complete: true}, nil
}

func TestAnAnswerWithoutABinaryPartIsPlainJSON(t *testing.T) {
	mux := http.NewServeMux()
	Mount(mux, willingAMF{})
	body, err := Broadcast{
		SessionID: free5gc.SessionID{TMGI: rrc.TMGI{Service: 1, PLMN: rrc.PLMN{MCC: "208", MNC: "93"}}},
		Area:      free5gc.ServiceArea{{}},
		Transfer:  free5gc.DefaultTransfer(),
	}.encodeCreate()
	if err != nil {
		t.Fatal(err)
	}

	for path, want := range map[string]string{
		contextsPath:               "MBS_SESSION_START_COMPLETE",
		contextsPath + "/a/update": "MBS_SESSION_UPDATE_COMPLETE",
	} {
		content := strings.NewReader(string(body.Content))
		request := httptest.NewRequestWithContext(t.Context(), http.MethodPost, path, content)
		request.Header.Set("Content-Type", body.Type)
		response := httptest.NewRecorder()
		mux.ServeHTTP(response, request)

		var answer struct {
			Status string `json:"operationStatus"`
		}
		err := json.Unmarshal(response.Body.Bytes(), &answer)
		mediaType := response.Header().Get("Content-Type")
		if err != nil || mediaType != "application/json" || answer.Status != want {
			t.Errorf("%s answers with %s: %s", path, mediaType, response.Body)
		}
	}
}
