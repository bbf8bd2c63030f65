package textfile

import (
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

const hexDigits = "0123456789abcdef"

var errHalfOctet = errors.New("hexadecimal digits are not whole octets")

var (
	// array matches an array of C or Go, and captures its declared size and its elements.
	array = regexp.MustCompile(`(?s)^(?:[^{}\[]*\[(\d*)\][^{}]*)?\{([^{}]*)\}\s*[;,]?$`)
	// enclosed matches an ASN.1 hstring, a quoted string or a list, and captures what is inside.
	enclosed = regexp.MustCompile(`(?s)^(?:['‘’]([^'‘’]*)['’][hH]?|"([^"]*)"|\[([^\[\]]*,[^\[\]]*)\])$`)
)

// A groupError is about one group of digits, as [splitGroups] gives them.
type groupError struct {
	group string
	error
}

func groupErrorf(group, format string, args ...any) error {
	return &groupError{group: group, error: fmt.Errorf(format, args...)}
}

// parseValue reads a message that is not a dump.
func parseValue(text string) ([]byte, error) {
	text = withoutComments(text)
	if match := array.FindStringSubmatch(text); match != nil {
		return parseArray(match[1], match[2])
	}
	if strings.Contains(text, "{") && !strings.Contains(text, "}") {
		return nil, errors.New("the array has no closing brace")
	}
	if match := enclosed.FindStringSubmatch(text); match != nil {
		text = strings.Join(match[1:], "")
	}
	return parseGroups(text)
}

func parseArray(declaredSize, elements string) ([]byte, error) {
	for _, element := range splitGroups(elements) {
		if !hasHexPrefix(element) {
			return nil, groupErrorf(element, "%.20q has no 0x, so in an array it is not hexadecimal", element)
		}
	}
	octets, err := parseGroups(elements)
	if err == nil && declaredSize != "" && declaredSize != strconv.Itoa(len(octets)) {
		return nil, fmt.Errorf("the array is declared with %s octets, and has %d", declaredSize, len(octets))
	}
	return octets, err
}

// splitGroups returns what stands between the separators, in lower case.
func splitGroups(text string) []string {
	isSeparator := func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(":,-", r) }
	return strings.FieldsFunc(strings.ToLower(text), isSeparator)
}

func hasHexPrefix(group string) bool { return strings.HasPrefix(group, "0x") }

func parseGroups(text string) ([]byte, error) {
	groups := splitGroups(text)
	isEachPrefixed := len(groups) > 1 && allAre(groups, hasHexPrefix)
	digits := make([]string, len(groups))
	for i, group := range groups {
		digits[i] = strings.TrimPrefix(group, "0x")
		if rest := strings.TrimLeft(digits[i], hexDigits); rest != "" {
			return nil, groupErrorf(group, "%q is not a hexadecimal digit", []rune(rest)[0])
		}
		if isEachPrefixed && len(digits[i]) == 1 { // 0x5 is a number, and so an octet
			digits[i] = "0" + digits[i]
		}
	}
	if err := checkSeparators(text, groups, digits); err != nil {
		return nil, err
	}

	all := strings.Join(digits, "")
	switch {
	case all == "":
		return nil, errors.New("there are no hexadecimal digits")
	case len(all)%2 != 0:
		return nil, fmt.Errorf("%d %w", len(all), errHalfOctet)
	}
	return hex.DecodeString(all)
}

// minusSign matches a dash that starts a number.
var minusSign = regexp.MustCompile(`(?:^|[\s,:])-\w`)

// checkSeparators refuses groups that may mean something else than their digits in a row.
// digits has each group without its 0x.
func checkSeparators(text string, groups, digits []string) error {
	if minusSign.MatchString(text) {
		return errors.New("a dash stands as a minus sign; write each octet as two hexadecimal digits")
	}
	if strings.Contains(text, ",") && len(groups) > 1 {
		return checkList(text, groups, digits)
	}

	// Space may break a row of digits anywhere, unless the groups look like octets.
	fitsAnOctet := func(group string) bool { return len(group) <= 2 }
	looksLikeOctets := slices.ContainsFunc(digits, isOneOctet) && allAre(digits, fitsAnOctet)
	mustBeWhole := looksLikeOctets || strings.ContainsAny(text, ":-")
	for i, group := range groups {
		if mustBeWhole && len(digits[i])%2 != 0 {
			return groupErrorf(group, "%.20q is not whole octets; write each as two hexadecimal digits", group)
		}
	}
	return nil
}

// missingElement matches two commas with nothing between them, before a further element.
var missingElement = regexp.MustCompile(`\w\s*,\s*,[\s,]*\w`)

// checkList refuses a list with commas whose elements may be decimal, or words of unknown byte order.
func checkList(text string, groups, digits []string) error {
	if missingElement.MatchString(text) {
		return errors.New("an octet is missing between two commas")
	}
	for i, group := range groups {
		if !isOneOctet(digits[i]) {
			return groupErrorf(group, "%.20q is not one octet; between commas, write two hexadecimal digits", group)
		}
		if hasHexPrefix(group) != hasHexPrefix(groups[0]) {
			return groupErrorf(group, "only some of the numbers have 0x, so the others may be decimal")
		}
	}

	mayBeDecimal := func(group string) bool { return group[0] != '0' && !strings.ContainsAny(group, "abcdef") }
	if allAre(groups, mayBeDecimal) {
		return errors.New("the numbers may be decimal; if they are hexadecimal, write 0x or leave out the commas")
	}
	return nil
}

func isOneOctet(digits string) bool { return len(digits) == 2 }

func allAre(texts []string, holds func(string) bool) bool {
	return !slices.ContainsFunc(texts, func(text string) bool { return !holds(text) })
}
