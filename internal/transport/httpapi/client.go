package httpapi

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"time"
)

// maxResponse leaves room for a page of alerts with the cells of large nodes.
const maxResponse = 256 << 20

// Credentials is what a party shows, as a client or a server, and whom it trusts.
type Credentials struct {
	Token string
	// Cert, Key and CA are PEM files. Without a CA, the system's and Cert itself are trusted.
	Cert, Key, CA string
}

func (c Credentials) tls() (config *tls.Config, err error) {
	config = &tls.Config{MinVersion: tls.VersionTLS12}
	if c.Cert != "" || c.Key != "" {
		pair, err := tls.LoadX509KeyPair(c.Cert, c.Key)
		if err != nil {
			return nil, fmt.Errorf("the certificate %q and its key %q: %w", c.Cert, c.Key, err)
		}
		config.Certificates = []tls.Certificate{pair}
		if config.RootCAs, err = x509.SystemCertPool(); err != nil {
			config.RootCAs = x509.NewCertPool()
		}
		config.RootCAs.AddCert(pair.Leaf) // the roles of one process call each other
	}
	if c.CA != "" {
		config.RootCAs, err = readPool(c.CA)
	}
	return config, err
}

func readPool(path string) (*x509.CertPool, error) {
	pem, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	pool := x509.NewCertPool()
	if !pool.AppendCertsFromPEM(pem) {
		return nil, fmt.Errorf("%s has no PEM certificate", path)
	}
	return pool, nil
}

// A Client speaks HTTP/2 alone, as the core does, with no proxy and no redirects.
type Client struct {
	token string
	http  *http.Client
}

// NewClient reads the credentials' files.
func NewClient(credentials Credentials) (*Client, error) {
	config, err := credentials.tls()
	if err != nil {
		return nil, err
	}
	transport := &http.Transport{
		TLSClientConfig: config, Protocols: new(http.Protocols), IdleConnTimeout: time.Minute,
		HTTP2: &http.HTTP2Config{SendPingTimeout: 10 * time.Second, PingTimeout: 10 * time.Second},
	}
	transport.Protocols.SetHTTP2(true)
	transport.Protocols.SetUnencryptedHTTP2(true)
	noRedirects := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return &Client{credentials.Token, &http.Client{Transport: transport, CheckRedirect: noRedirects}}, nil
}

// Close drops the idle connections.
func (c *Client) Close() { c.http.CloseIdleConnections() }

// A Body is content with its media type.
type Body struct {
	Type    string
	Content []byte
}

// A Response is a successful one.
type Response struct {
	Body
	Location string
}

// Call returns a *[Problem] for any status but success.
func (c *Client) Call(ctx context.Context, method, url string, body Body) (Response, error) {
	request, err := http.NewRequestWithContext(ctx, method, url, bytes.NewReader(body.Content))
	if err != nil {
		return Response{}, err
	}
	if body.Type != "" {
		request.Header.Set("Content-Type", body.Type)
	}
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+c.token)
	}
	response, err := c.http.Do(request)
	if err != nil {
		return Response{}, err
	}
	defer response.Body.Close()
	content, err := io.ReadAll(io.LimitReader(response.Body, maxResponse))
	if err == nil && response.StatusCode/100 != 2 {
		err = readProblem(response.StatusCode, content)
	}
	return Response{Body{response.Header.Get("Content-Type"), content}, response.Header.Get("Location")}, err
}

// ParseURL accepts http and https.
func ParseURL(text string) (*url.URL, error) {
	u, err := url.Parse(text)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" {
		return nil, fmt.Errorf("%.200q is not a URL such as http://127.0.0.1:%d", text, DefaultPort)
	}
	return u, nil
}
