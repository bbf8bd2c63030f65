package httpapi

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"unicode"

	"github.com/free5gc/openapi/models"
)

// A Problem is an error with its HTTP status (RFC 9457, TS 29.571 §5.2.4.1).
type Problem models.ProblemDetails //nolint:errname // named as in the specifications

// Problemf returns a problem. cause is one of TS 29.500 §5.2.7, or empty.
func Problemf(status int, cause, format string, args ...any) *Problem {
	return &Problem{Status: int32(status), Title: http.StatusText(status), Cause: cause, Detail: fmt.Sprintf(format, args...)}
}

// Error leaves out control characters, as the words may be a peer's.
func (p *Problem) Error() string {
	text := cmp.Or(p.Detail, strings.TrimSpace(fmt.Sprintf("HTTP %d %s %s", p.Status, http.StatusText(int(p.Status)), p.Cause)))
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

// ProblemOf takes any other error for the server's own fault.
func ProblemOf(err error) *Problem {
	if problem, ok := errors.AsType[*Problem](err); ok {
		return problem
	}
	return Problemf(http.StatusInternalServerError, "SYSTEM_FAILURE", "%v", err)
}

// HasStatus reports whether err is a problem with that status.
func HasStatus(err error, status int) bool {
	problem, ok := errors.AsType[*Problem](err)
	return ok && int(problem.Status) == status
}

// readProblem takes one that is bare, or wrapped as Namf wraps some.
func readProblem(status int, content []byte) *Problem {
	var body struct {
		Problem
		Wrapped *Problem `json:"error"`
	}
	_ = json.Unmarshal(content, &body) // without a body, the status has to do
	problem := cmp.Or(body.Wrapped, &body.Problem)
	problem.Status = int32(status)
	return problem
}

// WriteError answers with ProblemDetails.
func WriteError(w http.ResponseWriter, err error) {
	problem := ProblemOf(err)
	body := JSON(problem)
	Write(w, int(problem.Status), Body{"application/problem+json", body.Content})
}

// JSON encodes one of our own types, all of which can be encoded.
func JSON[T any](v T) Body {
	content, _ := json.Marshal(v)
	return Body{"application/json", content}
}

// Write answers a request. A caller that has gone needs no more.
func Write(w http.ResponseWriter, status int, body Body) {
	w.Header().Set("Content-Type", body.Type)
	w.WriteHeader(status)
	_, _ = w.Write(body.Content)
}

// Read returns the body of a request.
func Read(r *http.Request) (Body, error) {
	var content []byte
	var err error = &http.MaxBytesError{}
	if r.ContentLength <= MaxBody {
		content, err = io.ReadAll(r.Body)
	}
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return Body{}, Problemf(http.StatusRequestEntityTooLarge, "", "the body is over the limit of %d octets", MaxBody)
	}
	return Body{r.Header.Get("Content-Type"), content}, err
}

// A Handler is one whose error is answered for it.
type Handler func(http.ResponseWriter, *http.Request) error

func (h Handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if err := h(w, r); err != nil {
		WriteError(w, err)
	}
}
