package console

import (
	"bytes"
	"encoding/json"
	"errors"
	"net/http"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/text/describe"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/internal/text/textfile"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

func (c *Console) servePreview(w http.ResponseWriter, r *http.Request) error {
	request, err := httpapi.ReadJSON[alert.Request](r)
	if err != nil {
		return err
	}
	httpapi.Write(w, http.StatusOK, httpapi.JSON(c.centre.Preview(request)))
	return nil
}

// A draftArea is what the page draws of a form that is not yet sent.
type draftArea struct {
	Shapes []describe.Shape `json:"shapes"`
	Notes  []string         `json:"notes"`
}

// serveShapes reads places as an alert or a session would, so that the page needs no reader of its own.
func (c *Console) serveShapes(w http.ResponseWriter, r *http.Request) error {
	places, err := httpapi.ReadJSON[alert.Places](r)
	if err != nil {
		return err
	}
	area, notes, err := places.Read(c.network.PLMN)
	if err != nil {
		return badRequest(err)
	}

	draft := draftArea{Notes: notes}
	for _, shape := range area.Shapes {
		draft.Shapes = append(draft.Shapes, describe.ShapeOf(shape))
	}
	httpapi.Write(w, http.StatusOK, httpapi.JSON(draft))
	return nil
}

// A droppedFile has a file as the member of an [alert.Request] that it belongs in.
type droppedFile struct {
	CAP     []byte          `json:"cap,omitzero"`
	GeoJSON json.RawMessage `json:"geojson,omitzero"`
}

// serveFile tells CAP from GeoJSON by the content of a file, whatever its name and its encoding.
func serveFile(w http.ResponseWriter, r *http.Request) error {
	body, err := httpapi.Read(r)
	if err != nil {
		return err
	}
	file, err := readFile(body.Content)
	if err != nil {
		return badRequest(err)
	}
	httpapi.Write(w, http.StatusOK, httpapi.JSON(file))
	return nil
}

func readFile(content []byte) (droppedFile, error) {
	text, decodeErr := textfile.Decode(content)
	if decodeErr != nil {
		text = content // XML may name a code page of its own
	}
	text = bytes.TrimSpace(text)

	switch {
	case bytes.HasPrefix(text, []byte("<")):
		return droppedFile{CAP: content}, nil
	case decodeErr != nil:
		return droppedFile{}, decodeErr
	case !bytes.HasPrefix(text, []byte("{")):
		return droppedFile{}, errors.New("it is neither CAP, which is XML, nor GeoJSON")
	}
	_, err := notation.GeoJSON(text)
	return droppedFile{GeoJSON: text}, err
}
