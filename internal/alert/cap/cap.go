// Package cap reads alerts in the Common Alerting Protocol, 1.1 and 1.2, as
// leniently as real ones need. Signatures are not checked.
package cap

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/nrcast/nrcast/internal/text/textfile"
)

// maxElements bounds the memory that a document of tiny elements can take.
const maxElements = 100_000

// Text is the content of an element, with each run of white space as one space.
type Text string

// UnmarshalText undoes the line breaks and indentation of the document.
func (t *Text) UnmarshalText(text []byte) error {
	*t = Text(strings.Join(strings.FieldsFunc(string(text), func(r rune) bool { return strings.ContainsRune(" \t\r\n", r) }), " "))
	return nil
}

// Is ignores case.
func (t Text) Is(values ...string) bool {
	return slices.ContainsFunc(values, func(v string) bool { return strings.EqualFold(string(t), v) })
}

// Time returns zero for an element that is empty.
func (t Text) Time() (time.Time, error) {
	at, err := time.Parse(time.RFC3339, string(t))
	if err != nil && t != "" {
		return at, fmt.Errorf("%.40q is not a time with its offset, such as 2026-01-31T14:00:00+01:00", t)
	}
	return at, nil
}

// An Alert has the elements that cell broadcast has a use for.
type Alert struct {
	XMLName    xml.Name
	Identifier Text   `xml:"identifier"`
	Sender     Text   `xml:"sender"`
	Sent       Text   `xml:"sent"`
	Status     Text   `xml:"status"`
	MsgType    Text   `xml:"msgType"`
	Scope      Text   `xml:"scope"`
	References Text   `xml:"references"`
	Infos      []Info `xml:"info"`
}

// An Info is the alert in one language, or for one audience.
type Info struct {
	Language    Text   `xml:"language"`
	Event       Text   `xml:"event"`
	Urgency     Text   `xml:"urgency"`
	Severity    Text   `xml:"severity"`
	Certainty   Text   `xml:"certainty"`
	Expires     Text   `xml:"expires"`
	Headline    Text   `xml:"headline"`
	Description Text   `xml:"description"`
	Instruction Text   `xml:"instruction"`
	Parameters  []Pair `xml:"parameter"`
	Areas       []Area `xml:"area"`
}

// A Pair is a parameter or a geocode.
type Pair struct {
	Name  Text `xml:"valueName"`
	Value Text `xml:"value"`
}

// An Area is one place, which its shapes and its geocodes each describe.
type Area struct {
	Description Text   `xml:"areaDesc"`
	Polygons    []Text `xml:"polygon"`
	Circles     []Text `xml:"circle"`
	Geocodes    []Pair `xml:"geocode"`
}

// Parameter returns the values of one name that are not empty.
func (i *Info) Parameter(name string) (values []Text) {
	for _, p := range i.Parameters {
		if p.Name.Is(name) && p.Value != "" {
			values = append(values, p.Value)
		}
	}
	return values
}

// Name is the alert's sender and identifier, by which others refer to it.
func (a *Alert) Name() string { return string(a.Sender + "," + a.Identifier) }

// Referenced returns names without their times, which senders often get wrong.
func (a *Alert) Referenced() (names []string) {
	for _, reference := range referencePattern.FindAllStringSubmatch(string(a.References), -1) {
		names = append(names, reference[1]+","+reference[2])
	}
	return names
}

var (
	referencePattern = regexp.MustCompile(`([^, ][^,]*?) ?, ?([^, ]+)(?: ?, ?[^ ]*)?`)
	declaredEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)`)
)

// Parse reads one alert.
func Parse(data []byte) (*Alert, error) {
	if len(data) > textfile.MaxSize {
		return nil, fmt.Errorf("it is over the limit of %d octets", textfile.MaxSize)
	}
	text, err := decode(data)
	if err != nil {
		return nil, err
	}
	decoder := xml.NewDecoder(bytes.NewReader(bytes.TrimSpace(text)))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	tokens, alert := &bounded{decoder: decoder}, new(Alert)
	if err := xml.NewTokenDecoder(tokens).Decode(alert); errors.Is(err, io.EOF) {
		return nil, errors.New("it has no XML")
	} else if err != nil {
		return nil, err
	}
	return alert, errors.Join(alert.check(), tokens.checkEnd())
}

// decode trusts a byte-order mark first, and then the declaration. Text that is
// valid UTF-8 and not ASCII is taken as that: editors re-save files, and leave the declaration.
func decode(data []byte) ([]byte, error) {
	if declared := declaredEncoding.FindSubmatch(data[:min(len(data), 1024)]); declared != nil {
		name := string(declared[1])
		legacy, err := htmlindex.Get(name)
		if err != nil {
			return nil, fmt.Errorf("the declared encoding %.40q is unknown", name)
		}
		isSevenBit := !slices.ContainsFunc(data, func(b byte) bool { return b >= utf8.RuneSelf })
		if !strings.HasPrefix(strings.ToLower(name), "utf") && (isSevenBit || !utf8.Valid(data)) {
			if data, err = legacy.NewDecoder().Bytes(data); err != nil || bytes.ContainsRune(data, utf8.RuneError) {
				return nil, fmt.Errorf("it is not in its declared encoding, %s", name)
			}
		}
	}
	return textfile.Decode(data)
}

func (a *Alert) check() error {
	const namespace = "urn:oasis:names:tc:emergency:cap:"
	if name := a.XMLName; name.Local != "alert" || name.Space != namespace+"1.1" && name.Space != namespace+"1.2" {
		return fmt.Errorf("its root is <%.40s> in the namespace %.80q, and not a CAP 1.1 or 1.2 <alert>", name.Local, name.Space)
	}
	for _, element := range []Pair{{"identifier", a.Identifier}, {"sender", a.Sender}, {"status", a.Status}, {"msgType", a.MsgType}} {
		if element.Value == "" {
			return fmt.Errorf("it has no <%s>", element.Name)
		}
	}
	return nil
}

// bounded passes on the tokens of a document that is within the limits.
type bounded struct {
	decoder         *xml.Decoder
	depth, elements int
}

func (b *bounded) Token() (xml.Token, error) {
	token, err := b.decoder.Token()
	switch token.(type) {
	case xml.StartElement:
		if b.depth, b.elements = b.depth+1, b.elements+1; b.depth > textfile.MaxDepth || b.elements > maxElements {
			return nil, fmt.Errorf("it is nested more than %d deep, or has more than %d elements", textfile.MaxDepth, maxElements)
		}
	case xml.EndElement:
		b.depth--
	}
	return token, err
}

func (b *bounded) checkEnd() error {
	for {
		token, err := b.Token()
		if _, another := token.(xml.StartElement); another {
			return errors.New("something follows the alert, and would go unread")
		} else if err != nil {
			return nil //nolint:nilerr // the end, or padding after it
		}
	}
}
