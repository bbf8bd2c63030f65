package httpapi

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"mime"
	"net/http"

	"github.com/nrcast/nrcast/internal/text/textfile"
)

// MaxBody is the largest request body, in octets.
const MaxBody = 8 << 20

// A Body is content with its media type.
type Body struct {
	Type    string
	Content []byte
}

// JSON encodes a value as a body. The value must be of a type that always encodes.
func JSON[T any](v T) Body {
	content, _ := json.Marshal(v)
	return Body{Type: "application/json", Content: content}
}

// Read returns the body of a request, or a 413 if it is larger than [MaxBody].
func Read(r *http.Request) (Body, error) {
	if r.ContentLength > MaxBody {
		return Body{}, bodyTooLarge()
	}
	// The server cuts off a body that did not announce its length.
	content, err := io.ReadAll(r.Body)
	if _, cutOff := errors.AsType[*http.MaxBytesError](err); cutOff {
		return Body{}, bodyTooLarge()
	}
	return Body{Type: r.Header.Get("Content-Type"), Content: content}, err
}

// ReadJSON decodes the body of a request as [DecodeJSON] does. Another media type gets a 415.
func ReadJSON[T any](r *http.Request) (T, error) {
	var none T
	body, err := Read(r)
	if err != nil {
		return none, err
	}
	if mediaType, _, _ := mime.ParseMediaType(body.Type); mediaType != "application/json" {
		return none, Problemf(http.StatusUnsupportedMediaType, "",
			"the body is %.60q, and not application/json", body.Type)
	}
	return DecodeJSON[T](body.Content)
}

// DecodeJSON refuses unknown members with a 400.
func DecodeJSON[T any](content []byte) (T, error) {
	var value T
	text, err := textfile.JSON(content)
	if err == nil {
		decoder := json.NewDecoder(bytes.NewReader(text))
		decoder.DisallowUnknownFields()
		err = textfile.WithJSONLine(text, decoder.Decode(&value))
	}
	if err != nil {
		return value, Problemf(http.StatusBadRequest, "", "the body cannot be read: %v", err)
	}
	return value, nil
}

func bodyTooLarge() error {
	return Problemf(http.StatusRequestEntityTooLarge, "", "the body is over the limit of %d octets", MaxBody)
}

// Write answers a request.
func Write(w http.ResponseWriter, status int, body Body) {
	w.Header().Set("Content-Type", body.Type)
	w.WriteHeader(status)
	_, _ = w.Write(body.Content) // fails only if the caller has gone
}
