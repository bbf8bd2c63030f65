package cap

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"

	"github.com/nrcast/nrcast/internal/text/textfile"
)

const (
	namespace11 = "urn:oasis:names:tc:emergency:cap:1.1"
	namespace12 = "urn:oasis:names:tc:emergency:cap:1.2"

	// maxElements bounds the memory that a document of tiny elements can take.
	maxElements = 100_000
)

// Parse reads a document that holds one alert.
func Parse(data []byte) (*Alert, error) {
	if len(data) > textfile.MaxSize {
		return nil, fmt.Errorf("it is over the limit of %d octets", textfile.MaxSize)
	}
	text, err := toUTF8(data)
	if err != nil {
		return nil, err
	}

	tokens := newLimitedTokens(bytes.TrimSpace(text))
	alert := new(Alert)
	err = xml.NewTokenDecoder(tokens).Decode(alert)
	if errors.Is(err, io.EOF) {
		return nil, errors.New("it has no XML")
	}
	if err != nil {
		return nil, err
	}

	err = alert.check()
	if tokens.hasAnotherElement() {
		err = errors.Join(err, errors.New("something follows the alert, and would go unread"))
	}
	return alert, err
}

// check returns an error unless the root is a CAP <alert> with its essential elements.
func (a *Alert) check() error {
	root := a.XMLName
	if root.Local != "alert" || (root.Space != namespace11 && root.Space != namespace12) {
		return fmt.Errorf("its root is <%.40s> in the namespace %.80q, and not a CAP 1.1 or 1.2 <alert>",
			root.Local, root.Space)
	}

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
}

func newLimitedTokens(text []byte) *limitedTokens {
	decoder := xml.NewDecoder(bytes.NewReader(text))
	// The text is UTF-8 already, whatever encoding it still declares.
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	return &limitedTokens{decoder: decoder}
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
