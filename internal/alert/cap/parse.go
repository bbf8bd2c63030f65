package cap

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"

	"github.com/nrcast/nrcast/internal/text/textfile"
)

const (
	namespace11 = "urn:oasis:names:tc:emergency:cap:1.1"
	namespace12 = "urn:oasis:names:tc:emergency:cap:1.2"

	// maxElements bounds the memory that a document of tiny elements can take.
	maxElements = 100_000
)

var (
	// alertTag matches the start tag of an <alert> that declares the namespace of CAP.
	alertTag = regexp.MustCompile(`<(\w+:)?alert\s[^<>]*urn:oasis:names:tc:emergency:cap:1\.[12]`)
	// jsonStart matches the start of a JSON object, or of an array of them.
	jsonStart = regexp.MustCompile(`^(\[\s*)?(\{\s*["}]|\]$)`)
)

// Parse reads a document that holds one alert.
func Parse(data []byte) (*Alert, error) { return Pick(data, "") }

// Pick reads one alert of a document, which is the alert itself or a wrapper such as a feed.
// The choice is its number, from 1, or its identifier. It may be empty if there is only one.
func Pick(data []byte, choice string) (*Alert, error) {
	if len(data) > textfile.MaxSize {
		return nil, fmt.Errorf("it is over the limit of %d octets", textfile.MaxSize)
	}
	text, err := toUTF8(data)
	if err != nil {
		return nil, err
	}
	text = bytes.TrimSpace(text)
	if jsonStart.Match(text) {
		return nil, errors.New("it is JSON, and CAP XML is needed")
	}

	alerts, err := readDocument(newLimitedTokens(withLegalControls(text)))
	if err != nil {
		return nil, err
	}
	alert, err := choose(alerts, choice)
	if err != nil {
		return nil, err
	}
	return alert, alert.check()
}

// readDocument returns the alerts of a document. There is at least one.
func readDocument(tokens *limitedTokens) ([]*Alert, error) {
	decoder := xml.NewTokenDecoder(tokens)
	root, err := readRoot(decoder)
	if err != nil {
		return nil, err
	}

	alerts := []*Alert{new(Alert)}
	if isAlert(root.Name) {
		err = decoder.DecodeElement(alerts[0], &root)
	} else {
		alerts, err = readWrapper(tokens, decoder, root.Name)
	}
	if err != nil {
		return nil, err
	}
	if tokens.hasAnotherElement() {
		return nil, errors.New("something follows the alert, and would go unread")
	}
	return alerts, nil
}

func readRoot(decoder *xml.Decoder) (xml.StartElement, error) {
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return xml.StartElement{}, errors.New("it has no XML")
		}
		if err != nil {
			return xml.StartElement{}, err
		}
		if root, isStart := token.(xml.StartElement); isStart {
			return root, nil
		}
	}
}

func isAlert(name xml.Name) bool {
	return name.Local == "alert" && (name.Space == namespace11 || name.Space == namespace12)
}

// check returns an error unless the alert has its essential elements.
func (a *Alert) check() error {
	switch {
	case a.Identifier == "":
		return errors.New("it has no <identifier>")
	case a.Sender == "":
		return errors.New("it has no <sender>")
	case a.Status == "":
		return errors.New("it has no <status>")
	case a.MsgType == "":
		return errors.New("it has no <msgType>")
	}
	return nil
}

// limitedTokens is an [xml.TokenReader] that fails once a document is nested too deeply
// or has too many elements.
type limitedTokens struct {
	decoder  *xml.Decoder
	depth    int
	elements int
	escapes  int // how many documents have this one as escaped text
}

func newLimitedTokens(text []byte) *limitedTokens {
	decoder := xml.NewDecoder(bytes.NewReader(text))
	// The text is UTF-8 already, whatever encoding it still declares.
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	return &limitedTokens{decoder: decoder}
}

// nested returns the tokens of a document that this one has as text. Its elements count with these.
func (l *limitedTokens) nested(text []byte) (*limitedTokens, error) {
	const maxEscapes = 3
	if l.escapes == maxEscapes {
		return nil, fmt.Errorf("it is escaped more than %d times", maxEscapes)
	}
	inner := newLimitedTokens(text)
	inner.elements = l.elements
	inner.escapes = l.escapes + 1
	return inner, nil
}

func (l *limitedTokens) Token() (xml.Token, error) {
	token, err := l.decoder.Token()
	switch token.(type) {
	case xml.StartElement:
		l.depth++
		l.elements++
		if l.depth > textfile.MaxDepth || l.elements > maxElements {
			return nil, fmt.Errorf("it is nested more than %d deep, or has more than %d elements",
				textfile.MaxDepth, maxElements)
		}
	case xml.EndElement:
		l.depth--
	}
	return token, err
}

// hasAnotherElement reads on after the root element, and reports whether a second one starts.
func (l *limitedTokens) hasAnotherElement() bool {
	for {
		token, err := l.Token()
		if err != nil {
			return false // the end of the file, or padding that is not XML
		}
		if _, isStart := token.(xml.StartElement); isStart {
			return true
		}
	}
}
