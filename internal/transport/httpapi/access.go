package httpapi

import (
	"crypto/sha256"
	"crypto/subtle"
	"net/http"
	"net/netip"
	"strings"

	"github.com/nrcast/nrcast/internal/transport/endpoint"
)

// WrongToken is the detail of a 401 from an nrcast server.
const WrongToken = "the bearer token is missing or wrong"

// NoSuchRoute ends the detail of a 404 from an nrcast server that lacks the route.
const NoSuchRoute = "does it run that role?"

var crossOrigin = http.NewCrossOriginProtection()

// ServeHTTP checks that the caller is allowed, and then routes the request.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	r.Body = http.MaxBytesReader(w, r.Body, MaxBody)
	w.Header().Set("X-Content-Type-Options", "nosniff")
	if err := s.checkOrigin(r); err != nil {
		WriteError(w, err)
		return
	}

	switch {
	case hasRoute(s.Open, r):
		s.Open.ServeHTTP(w, r)
	case !s.acceptsToken(r):
		w.Header().Set("WWW-Authenticate", "Bearer")
		WriteError(w, Problemf(http.StatusUnauthorized, "", WrongToken))
	case hasRoute(s.Mux, r):
		s.Mux.ServeHTTP(w, r)
	default:
		WriteError(w, Problemf(http.StatusNotFound, "RESOURCE_URI_STRUCTURE_NOT_FOUND",
			"this server has no %s %q; %s", r.Method, r.URL.Path, NoSuchRoute))
	}
}

func hasRoute(mux *http.ServeMux, r *http.Request) bool {
	_, pattern := mux.Handler(r)
	return pattern != ""
}

// checkOrigin keeps a web page of another site from calling the server through the user's browser.
func (s *Server) checkOrigin(r *http.Request) error {
	if isFromAnotherSite(r) && !s.followsLinkToOpenPage(r) {
		return Problemf(http.StatusForbidden, "", "another site may not call this server")
	}
	// A site can point a name of its own at loopback (DNS rebinding), and is then not cross-origin.
	if !s.config.authenticates() && !IsLoopback(r.Host) {
		return Problemf(http.StatusForbidden, "", "without a token, call this server as localhost or by its address")
	}
	return nil
}

// isFromAnotherSite judges every request as a POST, as the library lets GET, HEAD and OPTIONS pass.
func isFromAnotherSite(r *http.Request) bool {
	asPost := &http.Request{Method: http.MethodPost, URL: r.URL, Host: r.Host, Header: r.Header}
	return crossOrigin.Check(asPost) != nil
}

// followsLinkToOpenPage reports whether a browser is opening a page such as the console in a
// tab, where the linking site cannot read it. A frame has another destination.
func (s *Server) followsLinkToOpenPage(r *http.Request) bool {
	opensTab := r.Header.Get("Sec-Fetch-Mode") == "navigate" && r.Header.Get("Sec-Fetch-Dest") == "document"
	return r.Method == http.MethodGet && opensTab && hasRoute(s.Open, r)
}

// acceptsToken reports whether the request has the server's token, or needs none.
func (s *Server) acceptsToken(r *http.Request) bool {
	if s.config.Token == "" {
		return true
	}
	// The scheme may be in any case, and any number of spaces may follow it (RFC 9110 §11.1, §11.4).
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return false
	}
	// Comparing hashes takes the same time whatever the length of the token.
	got := sha256.Sum256([]byte(strings.TrimLeft(token, " ")))
	want := sha256.Sum256([]byte(strings.TrimLeft(s.config.Token, " ")))
	return subtle.ConstantTimeCompare(got[:], want[:]) == 1
}

// IsLoopback reports whether a host, with or without a port, can only be this machine.
func IsLoopback(host string) bool {
	parsed, err := endpoint.ParseHost(host, 0)
	if err != nil {
		return false
	}
	if strings.EqualFold(parsed.Name, "localhost") {
		return true
	}
	address, err := netip.ParseAddr(parsed.Name)
	return err == nil && address.IsLoopback()
}
