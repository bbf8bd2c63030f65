package httpapi

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
)

const maxRedirects = 5

// follow makes a request, and makes it again wherever a 307 or a 308 points (RFC 9110 §15.4.8, §15.4.9).
// net/http would give the token to a subdomain or another port, and the certificate to anyone.
func (c *Client) follow(ctx context.Context, method, url string, body Body) (*http.Response, error) {
	caller := c
	for redirects := 0; ; redirects++ {
		request, err := caller.newRequest(ctx, method, url, body)
		if err != nil {
			return nil, err
		}
		response, err := caller.http().Do(request)
		if err != nil {
			return nil, err
		}
		status := response.StatusCode
		if status == http.StatusUnauthorized && caller != c {
			_ = response.Body.Close()
			return nil, Problemf(http.StatusBadGateway, "",
				"a redirect has led to %.200s, which wants credentials, and those go only to the configured server",
				originOf(request.URL))
		}
		if status != http.StatusTemporaryRedirect && status != http.StatusPermanentRedirect {
			return response, nil
		}
		_ = response.Body.Close()

		next, err := redirectTarget(request.URL, response.Header.Get("Location"), redirects)
		if err != nil {
			return nil, Problemf(status, "", "the redirect from %.200s is not followed: %v", originOf(request.URL), err)
		}
		if originOf(next) != originOf(request.URL) {
			caller = c.anonymous() // for good, or the other server could choose where the credentials go next
		}
		url = next.String()
	}
}

// redirectTarget returns where a Location leads, or why we do not go there after so many redirects.
func redirectTarget(from *url.URL, location string, redirects int) (*url.URL, error) {
	next, err := from.Parse(location)
	if err == nil {
		next, err = ParseURL(next.String())
	}
	switch {
	case location == "" || err != nil:
		return nil, errors.New("it names no http or https URL")
	case redirects == maxRedirects:
		return nil, fmt.Errorf("that would be more than %d redirects", maxRedirects)
	case from.Scheme == "https" && next.Scheme == "http":
		return nil, errors.New("it leads from https to http")
	case isThisMachine(next) && !isThisMachine(from): // a server on loopback may ask for no token
		return nil, errors.New("it leads from another host to this machine")
	}
	return next, nil
}

func isThisMachine(u *url.URL) bool {
	address, _ := netip.ParseAddr(u.Hostname()) // a name gives the zero value
	return IsLoopback(u.Host) || address.IsUnspecified()
}

// originOf returns the scheme, the host and the port, in a form that can be compared (RFC 6454 §4).
func originOf(u *url.URL) string {
	defaultPort := ":80"
	if u.Scheme == "https" {
		defaultPort = ":443"
	}
	return u.Scheme + "://" + strings.TrimSuffix(strings.ToLower(u.Host), defaultPort)
}

// anonymous returns a client without the token and the certificate.
func (c *Client) anonymous() *Client {
	return &Client{Transport: cmp.Or(c.withoutCertificate, c.Transport)}
}
