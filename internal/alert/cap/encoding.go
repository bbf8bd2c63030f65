package cap

import (
	"bytes"
	"fmt"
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
