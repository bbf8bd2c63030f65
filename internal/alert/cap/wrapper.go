package cap

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"

	"github.com/nrcast/nrcast/internal/text/plural"
)

// A wrapper is a document that carries alerts, such as an Atom or RSS feed, an EDXL-DE
// distribution or a SOAP envelope.
type wrapper struct {
	alerts  []*Alert
	entries int // of Atom, or items of RSS
}

// readWrapper returns the alerts below a root that is none itself. There is at least one.
func readWrapper(tokens *limitedTokens, decoder *xml.Decoder, root xml.Name) ([]*Alert, error) {
	var w wrapper
	err := w.read(tokens, decoder)
	switch {
	case err != nil && root.Local != "html": // a web page is seldom well-formed, and that is not its fault
		return nil, err
	case err == nil && w.alerts != nil:
		return w.alerts, nil
	case w.entries > 0:
		return nil, fmt.Errorf("it is a feed that only links to alerts, in %s; download one and give that file",
			plural.Of(w.entries, "item"))
	case root.Local == "feed" || root.Local == "rss":
		return nil, errors.New("it is a feed with no alerts")
	}
	return nil, fmt.Errorf("its root is <%.40s> in the namespace %.80q, and it has no CAP 1.1 or 1.2 <alert>",
		root.Local, root.Space)
}

// read goes on to the end of the root element.
func (w *wrapper) read(tokens *limitedTokens, decoder *xml.Decoder) error {
	var content []byte // since the last tag, which CDATA sections divide into several tokens
	for tokens.depth > 0 {
		token, err := decoder.Token()
		if err != nil {
			return err
		}
		switch token := token.(type) {
		case xml.CharData:
			content = append(content, token...)
		case xml.StartElement:
			content = nil
			err = w.readElement(decoder, token)
		case xml.EndElement:
			err = w.readEscaped(tokens, content)
			content = nil
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (w *wrapper) readElement(decoder *xml.Decoder, start xml.StartElement) error {
	if start.Name.Local == "entry" || start.Name.Local == "item" {
		w.entries++
	}
	if !isAlert(start.Name) {
		return nil
	}
	alert := new(Alert)
	w.alerts = append(w.alerts, alert)
	return decoder.DecodeElement(alert, &start)
}

// readEscaped reads an alert that an element has as its text, escaped or in CDATA.
func (w *wrapper) readEscaped(outer *limitedTokens, content []byte) error {
	content = bytes.TrimSpace(content)
	if !bytes.HasPrefix(content, []byte("<")) || !alertTag.Match(content) {
		return nil
	}

	inner, err := outer.nested(content)
	if err != nil {
		return err
	}
	alerts, err := readDocument(inner)
	if err != nil {
		return fmt.Errorf("alert %d in it: %w", len(w.alerts)+1, err)
	}
	outer.elements = inner.elements
	w.alerts = append(w.alerts, alerts...)
	return nil
}
