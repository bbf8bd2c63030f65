package notation

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// This file finds out which numbers of a polygon belong to one vertex. People separate them
// with commas, semicolons and white space in any mix. Taking them two by two regardless
// would make other corners of heights and of decimal commas.

// A numberList is numbers as they were written, with what stands between them.
type numberList struct {
	numbers []string
	// separators[i] follows numbers[i]. It is ",", ", ", ";", "\n" or " ".
	separators []string
}

func isSeparator(r rune) bool { return r == ',' || r == ';' || unicode.IsSpace(r) }

func splitNumbers(text string) numberList {
	list := numberList{numbers: strings.FieldsFunc(text, isSeparator)}
	isInNumber := func(r rune) bool { return !isSeparator(r) }
	for between := range strings.FieldsFuncSeq(strings.TrimFunc(text, isSeparator), isInNumber) {
		list.separators = append(list.separators, kindOfSeparator(between))
	}
	return list
}

func kindOfSeparator(text string) string {
	switch {
	case text == ",":
		return ","
	case strings.Contains(text, ";"):
		return ";"
	case strings.Contains(text, ","):
		return ", "
	case strings.Contains(text, "\n"):
		return "\n"
	}
	return " "
}

// quote returns the numbers from start up to end, about as they were written.
func (l numberList) quote(start, end int) string {
	text := l.numbers[start]
	for i := start + 1; i < end; i++ {
		text += l.separators[i-1] + l.numbers[i]
	}
	return fmt.Sprintf("%.60q", text)
}

// leastVertices is the fewest that enclose an area.
const leastVertices = 3

// comesIn reports whether the numbers stand in several groups of one size that are written
// alike, with other separators between the groups than within them.
func (l numberList) comesIn(size int) bool {
	if len(l.numbers)%size != 0 || len(l.numbers) < leastVertices*size {
		return false
	}
	isBetweenGroups := make(map[string]bool)
	for i, separator := range l.separators {
		between := (i+1)%size == 0
		if earlier, seen := isBetweenGroups[separator]; seen && earlier != between {
			return false
		}
		if !between && separator != l.separators[i%size] {
			return false
		}
		isBetweenGroups[separator] = between
	}
	return true
}

var digitsOnly = regexp.MustCompile(`^[0-9]+$`)

func isWhole(number string) bool { return digitsOnly.MatchString(strings.TrimLeft(number, "+-")) }

// mayBeDecimalComma reports whether number i and the next could be one, as in 48,10.
func (l numberList) mayBeDecimalComma(i int) bool {
	return l.separators[i] == "," && isWhole(l.numbers[i]) && digitsOnly.MatchString(l.numbers[i+1])
}

// numbersPerVertex returns 2, or 3 if every vertex has a height.
func (l numberList) numbersPerVertex() (int, error) {
	if l.comesIn(3) {
		return 3, l.checkHeights()
	}
	if l.hasDecimalCommas() {
		return 0, fmt.Errorf("vertex 1, %s, seems to have decimal commas; %s", l.quote(0, 4), vertexAdvice)
	}
	if err := l.checkPairs(); err != nil {
		return 0, err
	}
	if len(l.numbers)%2 != 0 {
		return 0, fmt.Errorf("%d numbers are not pairs of latitude and longitude: vertex %d has only one",
			len(l.numbers), len(l.numbers)/2+1)
	}
	return 2, l.checkUnmarkedHeights()
}

const vertexAdvice = "write each as latitude,longitude with decimal points, as in 48.1,11.0 48.2,11.5"

// checkHeights refuses vertices of three numbers if a decimal comma explains them as well as a height does.
func (l numberList) checkHeights() error {
	hasOnlyZeros := true
	for i := 0; i < len(l.numbers); i += 3 {
		if !l.mayBeDecimalComma(i) && !l.mayBeDecimalComma(i+1) {
			return nil
		}
		hasOnlyZeros = hasOnlyZeros && l.numbers[i+2] == "0"
	}
	if hasOnlyZeros {
		return nil
	}
	return fmt.Errorf("vertex 1, %s, has 3 numbers, which may be a height or a decimal comma; %s",
		l.quote(0, 3), vertexAdvice)
}

// checkPairs refuses separators that join other numbers than the two of a vertex. The first
// separator shows what joins a vertex, unless it is a slip in a list that uses commas.
func (l numberList) checkPairs() error {
	if len(l.separators) == 0 {
		return nil
	}
	first := l.separators[0]
	err := l.checkRuns(first)
	switch {
	case err == nil && strings.HasPrefix(first, ","):
		return l.checkRuns(",", ", ")
	case err != nil && first != "," && slices.Contains(l.separators, ",") && l.checkRuns(",") == nil:
		return nil
	}
	return err
}

// checkRuns checks each run of numbers that the separators join: it has to be whole vertices.
func (l numberList) checkRuns(joining ...string) error {
	const longestVertex = 6 // numbers: a latitude, a longitude and a height, with decimal commas

	start := 0
	for end := 1; end <= len(l.numbers); end++ {
		if end < len(l.numbers) && slices.Contains(joining, l.separators[end-1]) {
			continue
		}
		size := end - start
		vertex := start/2 + 1
		switch {
		case size > longestVertex || size == len(l.numbers):
			return nil // a plain list of numbers, whose lines may end anywhere
		case size > 1 && start%2 != 0:
			return fmt.Errorf("vertex %d, %s, has only one number; %s", vertex, l.quote(start-1, start), vertexAdvice)
		case size > 2 && (size%2 != 0 || l.mayAllBeDecimalCommas(start, end)):
			return fmt.Errorf("vertex %d, %s, has %d numbers, as with a height or a decimal comma; %s",
				vertex, l.quote(start, end), size, vertexAdvice)
		}
		start = end
	}
	return nil
}

// mayAllBeDecimalCommas reports whether each two numbers from start up to end could be one.
func (l numberList) mayAllBeDecimalCommas(start, end int) bool {
	for i := start; i < end; i += 2 {
		if i+1 == end || !l.mayBeDecimalComma(i) {
			return false
		}
	}
	return true
}
