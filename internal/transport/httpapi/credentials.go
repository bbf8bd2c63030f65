package httpapi

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"os"
)

// Credentials is how a client or a server proves who it is, and whom it trusts.
type Credentials struct {
	// Token is the bearer token that a client sends, or that a server demands.
	Token string
	// Cert, Key and CA are PEM files. Without a CA, the system's CAs and Cert itself are trusted.
	Cert, Key, CA string
}

// hasCertificate is true of half a pair too, so that the missing half is reported.
func (c Credentials) hasCertificate() bool {
	return c.Cert != "" || c.Key != ""
}

// tlsConfig reads the PEM files.
func (c Credentials) tlsConfig() (*tls.Config, error) {
	config := &tls.Config{MinVersion: tls.VersionTLS12}

	if c.hasCertificate() {
		pair, err := tls.LoadX509KeyPair(c.Cert, c.Key)
		if err != nil {
			return nil, fmt.Errorf("the certificate %q and its key %q: %w", c.Cert, c.Key, err)
		}
		config.Certificates = []tls.Certificate{pair}
		config.RootCAs = systemPool()
		config.RootCAs.AddCert(pair.Leaf) // the roles of one process call each other
	}

	if c.CA != "" {
		pool, err := readPool(c.CA)
		if err != nil {
			return nil, err
		}
		config.RootCAs = pool
	}
	return config, nil
}

// systemPool returns the system's CAs, or an empty pool if it has none.
func systemPool() *x509.CertPool {
	pool, err := x509.SystemCertPool()
	if err != nil {
		return x509.NewCertPool()
	}
	return pool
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
