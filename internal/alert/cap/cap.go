// Package cap reads alerts in the OASIS Common Alerting Protocol, versions 1.1 and 1.2,
// as leniently as real ones need. Signatures are not checked.
package cap

import (
	"encoding/xml"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
)

// Text is the content of an element, with each run of white space as one space.
type Text string

// UnmarshalText removes the line breaks and the indentation of the document.
func (t *Text) UnmarshalText(text []byte) error {
	*t = Prose(text).Text()
	return nil
}

func isXMLSpace(r rune) bool { return strings.ContainsRune(" \t\r\n", r) }

// Is reports whether the text is one of the values, in upper or lower case.
func (t Text) Is(values ...string) bool {
	return slices.ContainsFunc(values, func(value string) bool { return strings.EqualFold(string(t), value) })
}

// Time parses a date and time with its offset. It returns the zero time for an empty element.
func (t Text) Time() (time.Time, error) {
	if t == "" {
		return time.Time{}, nil
	}
	parsed, err := time.Parse(time.RFC3339, string(t))
	if err != nil {
		return time.Time{}, fmt.Errorf("%.40q is not a time with its offset, such as 2026-01-31T14:00:00+01:00", t)
	}
	return parsed, nil
}

// An Alert is an <alert>, with only the elements that cell broadcast needs.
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

// An Info is an <info>: the alert in one language, or for one audience.
type Info struct {
	Language      Text        `xml:"language"`
	Event         Prose       `xml:"event"`
	ResponseTypes []Text      `xml:"responseType"`
	Urgency       Text        `xml:"urgency"`
	Severity      Text        `xml:"severity"`
	Certainty     Text        `xml:"certainty"`
	EventCodes    []Pair      `xml:"eventCode"`
	Effective     Text        `xml:"effective"`
	Expires       Text        `xml:"expires"`
	Headline      Prose       `xml:"headline"`
	Description   Prose       `xml:"description"`
	Instruction   Prose       `xml:"instruction"`
	Parameters    []Parameter `xml:"parameter"`
	Areas         []Area      `xml:"area"`
}

// A Parameter is a <parameter>, whose value may be a text for people.
type Parameter struct {
	Name  Text  `xml:"valueName"`
	Value Prose `xml:"value"`
}

// A Pair is an <eventCode> or a <geocode>.
type Pair struct {
	Name  Text `xml:"valueName"`
	Value Text `xml:"value"`
}

// An Area is an <area>. Its shapes and its geocodes are two descriptions of the same place.
type Area struct {
	Description Text   `xml:"areaDesc"`
	Polygons    []Text `xml:"polygon"`
	Circles     []Text `xml:"circle"`
	Geocodes    []Pair `xml:"geocode"`
}

// Parameter returns the values of the parameters with a name, leaving out empty ones.
func (i *Info) Parameter(name string) []Text {
	var values []Text
	for _, value := range i.ProseParameter(name) {
		values = append(values, value.Text())
	}
	return values
}

// ProseParameter is like [Info.Parameter], but the values keep their lines.
func (i *Info) ProseParameter(name string) []Prose {
	var values []Prose
	for _, parameter := range i.Parameters {
		if parameter.Name.Is(name) && parameter.Value.Text() != "" {
			values = append(values, parameter.Value)
		}
	}
	return values
}

// Name returns "sender,identifier", by which an Update or a Cancel refers to the alert.
func (a *Alert) Name() string { return string(a.Sender + "," + a.Identifier) }

// reference captures the sender and the identifier of one "sender,identifier,sent" in
// <references>. It allows a space around each comma, and a missing time.
var reference = regexp.MustCompile(`([^, ][^,]*?) ?, ?([^, ]+)(?: ?, ?[^ ]*)?`)

// Referenced returns the [Alert.Name] of each alert in <references>. It ignores the
// times there, which senders often get wrong.
func (a *Alert) Referenced() []string {
	var names []string
	for _, match := range reference.FindAllStringSubmatch(string(a.References), -1) {
		names = append(names, match[1]+","+match[2])
	}
	return names
}
