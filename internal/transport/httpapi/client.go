package httpapi

import (
	"bytes"
	"context"
	"crypto/tls"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"time"
)

const (
	// maxResponse is the largest response, in octets. It leaves room for a page of
	// alerts that list the cells of large nodes.
	maxResponse = 256 << 20
	// pingInterval is how long a connection may be silent before it is pinged, and
	// how long the peer then has to answer.
	pingInterval = 10 * time.Second
)

// A Client speaks only HTTP/2, as the 5G core does. It uses no proxy.
type Client struct {
	// Token is the bearer token, or empty.
	Token string
	// Transport carries the requests. [NewClient] sets the network, and a test may set its own.
	Transport http.RoundTripper

	// withoutCertificate carries the requests that a redirect sends to another server. Nil means Transport.
	withoutCertificate http.RoundTripper
}

// NewClient reads the files of the credentials.
func NewClient(credentials Credentials) (*Client, error) {
	tlsConfig, err := credentials.tlsConfig()
	if err != nil {
		return nil, err
	}

	anonymous := tlsConfig.Clone()
	anonymous.Certificates = nil
	return &Client{
		Token:              credentials.Token,
		Transport:          newTransport(tlsConfig),
		withoutCertificate: newTransport(anonymous),
	}, nil
}

func newTransport(tlsConfig *tls.Config) *http.Transport {
	transport := &http.Transport{
		TLSClientConfig: tlsConfig,
		Protocols:       new(http.Protocols),
		IdleConnTimeout: time.Minute,
		HTTP2:           &http.HTTP2Config{SendPingTimeout: pingInterval, PingTimeout: pingInterval},
	}
	transport.Protocols.SetHTTP2(true)
	transport.Protocols.SetUnencryptedHTTP2(true)
	return transport
}

func (c *Client) http() *http.Client {
	noRedirects := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return &http.Client{Transport: c.Transport, CheckRedirect: noRedirects}
}

// Close drops the idle connections.
func (c *Client) Close() {
	c.http().CloseIdleConnections()
	c.anonymous().http().CloseIdleConnections()
}

// A Response is the body and the Location header of an answer.
type Response struct {
	Body
	Location string
}

// Call makes one request, and follows a 307 or a 308. For any other status but 2xx, the error is a *[ProblemError].
func (c *Client) Call(ctx context.Context, method, url string, body Body) (Response, error) {
	response, err := c.follow(ctx, method, url, body)
	if err != nil {
		return Response{}, err
	}
	defer response.Body.Close()
	return readResponse(response)
}

func (c *Client) newRequest(ctx context.Context, method, url string, body Body) (*http.Request, error) {
	request, err := http.NewRequestWithContext(ctx, method, url, bytes.NewReader(body.Content))
	if err != nil {
		return nil, err
	}
	if body.Type != "" {
		request.Header.Set("Content-Type", body.Type)
	}
	if c.Token != "" {
		request.Header.Set("Authorization", "Bearer "+c.Token)
	}
	return request, nil
}

func readResponse(r *http.Response) (Response, error) {
	content, err := io.ReadAll(io.LimitReader(r.Body, maxResponse))
	response := Response{
		Body:     Body{Type: r.Header.Get("Content-Type"), Content: content},
		Location: r.Header.Get("Location"),
	}
	if err != nil {
		return response, err
	}
	if r.StatusCode < http.StatusOK || r.StatusCode >= http.StatusMultipleChoices {
		return response, readProblem(r.StatusCode, content)
	}
	return response, nil
}

// ParseURL reads an http or https URL that has a host.
func ParseURL(text string) (*url.URL, error) {
	u, err := url.Parse(text)
	if err != nil || (u.Scheme != "http" && u.Scheme != "https") || u.Hostname() == "" {
		return nil, fmt.Errorf("%.200q is not a URL such as http://127.0.0.1:%d", text, DefaultPort)
	}
	return u, nil
}
