package cbc_test

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"
	"github.com/getkin/kin-openapi/routers/legacy"
)

const capType = "application/cap+xml"

func init() {
	for _, mediaType := range []string{capType, "application/xml", "text/xml"} {
		openapi3filter.RegisterBodyDecoder(mediaType, openapi3filter.PlainBodyDecoder)
	}
}

// A contract makes requests, and holds them and their responses to openapi.yaml.
type contract struct {
	document *openapi3.T
	router   routers.Router
	seen     map[string]bool // the responses that have come, by responseName
}

func loadContract(t *testing.T) *contract {
	t.Helper()
	document, err := openapi3.NewLoader().LoadFromFile("openapi.yaml")
	check(t, err)
	check(t, document.Validate(t.Context()))

	// The document leaves room for new members in responses, but must name all that there are today.
	for _, schema := range document.Components.Schemas {
		forbidUnnamedMembers(schema.Value)
	}
	document.Servers = nil // the tests' servers are on other ports
	router, err := legacy.NewRouter(document)
	check(t, err)
	return &contract{document: document, router: router, seen: make(map[string]bool)}
}

func forbidUnnamedMembers(schema *openapi3.Schema) {
	if len(schema.Properties) > 0 {
		schema.WithoutAdditionalProperties()
	}
	for _, member := range schema.Properties {
		forbidUnnamedMembers(member.Value)
	}
}

// An exchange is a request with the status that it should get.
type exchange struct {
	method, path string
	header       http.Header // the Content-Type of a body is JSON unless it is set here
	body         string
	// malformed says that openapi.yaml forbids the request.
	malformed bool
	status    int
}

// run makes the request of an exchange to the server at root, and returns the response's body.
func (c *contract) run(t *testing.T, root string, e exchange) []byte {
	t.Helper()
	input := c.checkRequest(t, e.newRequest(t, root), e.malformed)

	response, err := http.DefaultClient.Do(e.newRequest(t, root))
	check(t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	check(t, err)
	if response.StatusCode != e.status {
		t.Errorf("got %s, want %d:\n%s", response.Status, e.status, body)
	}

	c.checkResponse(t, input, response, body)
	return body
}

func (e exchange) newRequest(t *testing.T, root string) *http.Request {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), e.method, root+e.path, strings.NewReader(e.body))
	check(t, err)
	if e.header != nil {
		request.Header = e.header.Clone()
	}
	if e.body != "" {
		request.Header.Set("Content-Type", cmp.Or(e.header.Get("Content-Type"), "application/json"))
	}
	return request
}

func (c *contract) checkRequest(t *testing.T, r *http.Request, malformed bool) *openapi3filter.RequestValidationInput {
	t.Helper()
	route, pathParams, err := c.router.FindRoute(r)
	check(t, err)
	input := &openapi3filter.RequestValidationInput{
		Request:    r,
		PathParams: pathParams,
		Route:      route,
		Options:    &openapi3filter.Options{AuthenticationFunc: openapi3filter.NoopAuthenticationFunc},
	}

	err = openapi3filter.ValidateRequest(t.Context(), input)
	if malformed && err == nil {
		t.Error("openapi.yaml allows the request, and should not")
	}
	if !malformed && err != nil {
		t.Errorf("openapi.yaml forbids the request: %v", err)
	}
	return input
}

func (c *contract) checkResponse(
	t *testing.T, request *openapi3filter.RequestValidationInput, response *http.Response, body []byte,
) {
	t.Helper()
	err := openapi3filter.ValidateResponse(t.Context(), &openapi3filter.ResponseValidationInput{
		RequestValidationInput: request,
		Status:                 response.StatusCode,
		Header:                 response.Header,
		Body:                   io.NopCloser(bytes.NewReader(body)),
		Options:                &openapi3filter.Options{IncludeResponseStatus: true},
	})
	if err != nil {
		t.Errorf("openapi.yaml forbids the response: %v", err)
	}

	operation := request.Route.Operation
	status := strconv.Itoa(response.StatusCode)
	if operation.Responses.Value(status) == nil {
		status = "default"
		if response.StatusCode < http.StatusBadRequest {
			t.Errorf("openapi.yaml does not list %s for %s", response.Status, operation.OperationID)
		}
	}
	c.seen[responseName(operation, status)] = true
}

func responseName(operation *openapi3.Operation, status string) string {
	return fmt.Sprintf("response %s of %s", status, operation.OperationID)
}

// checkAllSeen wants every response of every operation to have come at least once.
func (c *contract) checkAllSeen(t *testing.T) {
	t.Helper()
	for _, path := range c.document.Paths.Map() {
		for _, operation := range path.Operations() {
			for status := range operation.Responses.Map() {
				if name := responseName(operation, status); !c.seen[name] {
					t.Errorf("no request has got %s", name)
				}
			}
		}
	}
}
