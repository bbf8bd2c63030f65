package httpapi

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"unicode"

	"github.com/free5gc/openapi/models"
)

// A ProblemError is an error with its HTTP status. It is sent as ProblemDetails
// (RFC 9457, TS 29.571 §5.2.4.1).
type ProblemError models.ProblemDetails

// Problemf returns a problem. The cause is one of TS 29.500 §5.2.7, or empty.
func Problemf(status int, cause, format string, args ...any) *ProblemError {
	return &ProblemError{
		Status: int32(status),
		Title:  http.StatusText(status),
		Cause:  cause,
		Detail: fmt.Sprintf(format, args...),
	}
}

// Error returns the detail, or else the status and the cause. The words may be a
// peer's and may end up on a terminal, so control characters become spaces.
func (p *ProblemError) Error() string {
	text := p.Detail
	if text == "" {
		text = fmt.Sprintf("HTTP %d %s %s", p.Status, http.StatusText(int(p.Status)), p.Cause)
		text = strings.TrimSpace(text)
	}
	return strings.Map(controlToSpace, text)
}

func controlToSpace(r rune) rune {
	if unicode.IsControl(r) {
		return ' '
	}
	return r
}

// ProblemOf returns the problem that err holds. Any other error is the server's
// own fault, and becomes a 500.
func ProblemOf(err error) *ProblemError {
	if problem, ok := errors.AsType[*ProblemError](err); ok {
		return problem
	}
	return Problemf(http.StatusInternalServerError, "SYSTEM_FAILURE", "%v", err)
}

// HasStatus reports whether err is a problem with that status.
func HasStatus(err error, status int) bool {
	problem, ok := errors.AsType[*ProblemError](err)
	return ok && int(problem.Status) == status
}

// readProblem reads the body of an error response. Some Namf operations put their
// ProblemDetails in a member named "error", and the others send them bare.
func readProblem(status int, content []byte) *ProblemError {
	var body struct {
		ProblemError
		Wrapped *ProblemError `json:"error"`
	}
	_ = json.Unmarshal(content, &body) // without a readable body, the status has to do

	problem := cmp.Or(body.Wrapped, &body.ProblemError)
	problem.Status = int32(status)
	return problem
}

// WriteError answers a request with ProblemDetails.
func WriteError(w http.ResponseWriter, err error) {
	problem := ProblemOf(err)
	body := JSON(problem)
	body.Type = "application/problem+json"
	Write(w, int(problem.Status), body)
}

// A Handler is an HTTP handler that may return an error, which is then sent as ProblemDetails.
type Handler func(http.ResponseWriter, *http.Request) error

func (h Handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if err := h(w, r); err != nil {
		WriteError(w, err)
	}
}
