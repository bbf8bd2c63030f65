package httpapi

import (
	"encoding/json"
	"errors"
	"io"
	"net/http"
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

func bodyTooLarge() error {
	return Problemf(http.StatusRequestEntityTooLarge, "", "the body is over the limit of %d octets", MaxBody)
}

// Write answers a request.
func Write(w http.ResponseWriter, status int, body Body) {
	w.Header().Set("Content-Type", body.Type)
	w.WriteHeader(status)
	_, _ = w.Write(body.Content) // fails only if the caller has gone
}
