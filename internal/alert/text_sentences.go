package alert

import (
	"regexp"
	"strings"
	"unicode"

	"github.com/clipperhouse/uax29/v2/sentences"
)

// A passage is the sentences of one element, each with the space or line break after it.
type passage []string

func (p passage) String() string { return strings.TrimSpace(strings.Join(p, "")) }

// unfinished matches an end that Unicode's rules take for that of a sentence, and that
// seldom is one: an initial, an ordinal, an abbreviation, a full stop with no space after
// it, or the colon before a list.
var unfinished = regexp.MustCompile(
	`(?:^|[\s.(])(?:[\p{Lu}\p{Ll}\p{Arabic}]|\d{1,2}|\p{Lu}\p{Ll}{1,2}|approx|bzw|ca|ggf|ul|ул)\. $|\.$|[:：]\n$`)

// splitSentences divides a text in any script by the rules of Unicode Standard Annex 29.
func splitSentences(text string) passage {
	var split passage
	start := 0
	for segments := sentences.FromString(text); segments.Next(); {
		if segments.End() == len(text) || !unfinished.MatchString(segments.Value()) {
			split = append(split, text[start:segments.End()])
			start = segments.End()
		}
	}
	return split
}

// wordsOf returns a text in lower case, with a space after each word and no other
// punctuation than that of numbers. Texts that say the same then compare equal.
func wordsOf(text string) string {
	var words strings.Builder
	for field := range strings.FieldsSeq(strings.ToLower(text)) {
		word := strings.TrimRightFunc(field, unicode.IsPunct)
		if !strings.ContainsFunc(word, unicode.IsDigit) {
			word = strings.TrimLeftFunc(word, unicode.IsPunct)
		}
		if word != "" {
			words.WriteString(word + " ")
		}
	}
	return words.String()
}

// without returns the sentences that another passage does not have.
func (p passage) without(other passage) passage {
	said := make(map[string]bool)
	for _, sentence := range other {
		said[wordsOf(sentence)] = true
	}

	var kept passage
	for _, sentence := range p {
		if !said[wordsOf(sentence)] {
			kept = append(kept, sentence)
		} else if last := len(kept) - 1; last >= 0 && strings.HasSuffix(sentence, "\n") {
			kept[last] = strings.TrimSpace(kept[last]) + "\n" // the paragraph still ends here
		}
	}
	return kept
}
