package cap

import (
	"bytes"
	"fmt"
	"html"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/nrcast/nrcast/internal/text/textfile"
)

// encodingDeclaration captures the name in <?xml … encoding="name". It does not match
// after a byte-order mark, so a mark overrides the declaration.
var encodingDeclaration = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)`)

// toUTF8 converts a document from UTF-16, or from the legacy encoding that it declares.
func toUTF8(data []byte) ([]byte, error) {
	const maxDeclarationSize = 1024
	match := encodingDeclaration.FindSubmatch(data[:min(len(data), maxDeclarationSize)])
	if match == nil {
		return textfile.Decode(data)
	}

	name := string(match[1])
	declared, err := htmlindex.Get(name)
	if err != nil {
		return nil, fmt.Errorf("the declared encoding %.40q is unknown", name)
	}
	// An editor that saves a file as UTF-8 leaves the old declaration in it.
	if strings.HasPrefix(strings.ToLower(name), "utf") || isClearlyUTF8(data) {
		return textfile.Decode(data)
	}

	text, err := declared.NewDecoder().Bytes(data)
	if err != nil || bytes.ContainsRune(text, utf8.RuneError) {
		return nil, fmt.Errorf("it is not in its declared encoding, %s", name)
	}
	return textfile.Decode(text)
}

// isClearlyUTF8 reports whether data is valid UTF-8 with characters beyond ASCII, which
// text in a legacy encoding hardly ever is.
func isClearlyUTF8(data []byte) bool {
	beyondASCII := slices.ContainsFunc(data, func(octet byte) bool { return octet >= utf8.RuneSelf })
	return beyondASCII && utf8.Valid(data)
}

// forbiddenControl matches a control character that XML forbids, or a reference to one.
// NUL is not among them, as it shows a wrong encoding rather than a careless text.
var forbiddenControl = regexp.MustCompile(`[\x01-\x08\x0b\x0c\x0e-\x1f]|` +
	`&#0*([1-8]|1[124-9]|2\d|3[01]);|&#x0*(?i:[1-8bcef]|1[0-9a-f]);`)

// withLegalControls replaces the control characters that XML forbids by ones that it
// allows. One that was pasted into a text then does not cost the whole alert.
func withLegalControls(text []byte) []byte {
	const (
		escape   = "\x1b"
		csi      = "\u009b" // the same as ESC [
		nextLine = "\u0085"
		padding  = "\u0080"
	)
	if !bytes.Contains(text, []byte("&#")) && !bytes.ContainsFunc(text, isForbiddenControl) {
		return text
	}
	text = forbiddenControl.ReplaceAllFunc(text, func(match []byte) []byte {
		switch html.UnescapeString(string(match)) {
		case escape:
			return []byte(escape)
		case "\v", "\f":
			return []byte(nextLine)
		}
		return []byte(padding)
	})
	return []byte(strings.NewReplacer(escape+"[", csi, escape, padding).Replace(string(text)))
}

func isForbiddenControl(r rune) bool { return r < ' ' && !isXMLSpace(r) }
