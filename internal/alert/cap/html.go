package cap

import (
	"encoding/xml"
	"regexp"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// The HTML elements that are taken for markup. A block is on lines of its own.
const (
	blockElements = `address|article|blockquote|body|br|center|dd|div|dl|dt|footer|h[1-6]|head|header|hr|html|` +
		`li|ol|p|pre|section|table|tbody|tfoot|thead|title|tr|ul`
	inlineElements = `a|abbr|b|big|code|em|font|i|img|link|mark|meta|o:p|script|small|span|strong|style|sub|sup|td|th|u`
	attribute      = `\s+(?:[\w:-]+\s*=\s*(?:"[^"]*"|'[^']*'|[^\s"'<>]+)|nowrap|noshade)`
)

var (
	blockElement = regexp.MustCompile(`^(?:` + blockElements + `)$`)

	// markupOrSign matches a whole tag, comment or character reference, or else a lone < or &.
	markupOrSign = regexp.MustCompile(`(?is)</?(?:` + blockElements + `|` + inlineElements + `)(?:` + attribute +
		`)*\s*/?>|<!--[^<>]*-->|<!doctype[^<>]*>|&#?\w+;|[<&]`)
)

// startTag writes an XML element's start as HTML, with no attribute but the address of a link.
func startTag(start xml.StartElement) string {
	tag := "<" + start.Name.Local
	for _, attribute := range start.Attr {
		if attribute.Name.Local == "href" {
			tag += ` href="` + html.EscapeString(attribute.Value) + `"`
		}
	}
	return ifMarkup(tag + ">")
}

// ifMarkup returns a tag if it is one of HTML, and otherwise a space.
func ifMarkup(tag string) string {
	if markupOrSign.FindString(tag) != tag {
		return " "
	}
	return tag
}

// WithoutHTML returns the content as plain text. A < or & that begins no markup stays.
func (p Prose) WithoutHTML() Prose {
	// HTML's own rules would take "level <a metre" for a tag, and drop the rest of the text.
	escaped := markupOrSign.ReplaceAllStringFunc(string(p), func(match string) string {
		if len(match) == 1 {
			return html.EscapeString(match)
		}
		return match
	})

	var writer plainTextWriter
	tokenizer := html.NewTokenizer(strings.NewReader(escaped))
	for tokenizer.Next() != html.ErrorToken {
		writer.write(tokenizer.Token())
	}
	return Prose(writer.text.String())
}

// A plainTextWriter collects what a browser would show of HTML tokens.
type plainTextWriter struct {
	text      strings.Builder
	inCode    bool   // within <script> or <style>
	link      string // the address of the open <a>
	linkStart int    // where its text begins
}

func (w *plainTextWriter) write(token html.Token) {
	opens := token.Type == html.StartTagToken
	switch {
	case token.Type == html.TextToken:
		if !w.inCode {
			w.text.WriteString(token.Data)
		}
	case token.DataAtom == atom.Script || token.DataAtom == atom.Style:
		w.inCode = opens
	case token.DataAtom == atom.A && opens:
		w.openLink(token)
	case token.DataAtom == atom.A:
		w.closeLink()
	case token.DataAtom == atom.Td || token.DataAtom == atom.Th:
		w.text.WriteString(" ")
	case token.DataAtom == atom.Li && opens:
		w.text.WriteString("\n\n- ")
	case blockElement.MatchString(token.DataAtom.String()):
		w.text.WriteString("\n\n")
	}
}

func (w *plainTextWriter) openLink(token html.Token) {
	w.linkStart = w.text.Len()
	for _, attribute := range token.Attr {
		if attribute.Key == "href" && strings.HasPrefix(attribute.Val, "http") {
			w.link = attribute.Val
		}
	}
}

// closeLink writes the address after the text of a link, unless that text is the address.
func (w *plainTextWriter) closeLink() {
	label := strings.TrimSpace(w.text.String()[w.linkStart:])
	isAddress := strings.Contains(label, ".") && strings.Contains(w.link, label)
	if w.link != "" && !isAddress {
		w.text.WriteString(" (" + w.link + ")")
	}
	w.link = ""
}
