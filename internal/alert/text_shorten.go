package alert

import (
	"errors"
	"sort"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/clipperhouse/uax29/v2/graphemes"

	"github.com/nrcast/nrcast/pws/cbs"
)

// maxCharacters is what the pages of a warning hold at best, at 93 septets each.
const maxCharacters = cbs.MaxPages * 93

// plainPunctuation replaces typographic signs by those that the GSM 7-bit alphabet has.
var plainPunctuation = strings.NewReplacer(
	"‘", "'", "’", "'", "‚", "'", "‛", "'", "‹", "'", "›", "'", "′", "'", "´", "'", "`", "'", "ʼ", "'",
	"“", `"`, "”", `"`, "„", `"`, "‟", `"`, "«", `"`, "»", `"`, "″", `"`,
	"‐", "-", "‑", "-", "‒", "-", "–", "-", "—", "-", "―", "-", "−", "-", "•", "-", "…", "...",
	"\u00a0", " ", "\u2002", " ", "\u2003", " ", "\u2007", " ", "\u2009", " ", "\u200a", " ", "\u202f", " ",
	"\u00ad", "", "\u200b", "", "\u2060", "", "\ufeff", "", // invisible
)

// fitted returns a text as the pages of a warning hold it: unchanged, or else with plain
// punctuation if that alone brings it into GSM 7-bit. fits is false if neither will do.
func fitted(body, language string) (_ string, fits bool) {
	if utf8.RuneCountInString(body) > maxCharacters {
		return "", false
	}
	_, err := cbs.Encode(cbs.Text{Body: body, Language: language})
	if _, tooLong := errors.AsType[*cbs.TooLongError](err); !tooLong {
		return body, true
	}

	plain := plainPunctuation.Replace(body)
	message, err := cbs.Encode(cbs.Text{Body: plain, Language: language})
	return plain, err == nil && message.Scheme.Alphabet() == cbs.GSM7
}

// A draft is a text before it is fitted to the pages: a passage for each element, in the
// order in which they are shown. None is empty.
type draft []passage

func (d draft) String() string {
	var lines []string
	for _, p := range d {
		lines = append(lines, p.String())
	}
	return strings.Join(lines, "\n")
}

func (d draft) fits(language string) bool {
	_, fits := fitted(d.String(), language)
	return fits
}

// shortened returns as much of the draft as fits. Each passage keeps its first sentence,
// which names the hazard or what to do. The shortest passage then gets its next sentence,
// again and again, so that a long description cannot crowd out the instruction.
// withinSentence is set if even the first sentences had to be cut.
func (d draft) shortened(language string) (kept draft, withinSentence bool) {
	for _, p := range d {
		kept = append(kept, p[:1])
	}
	if !kept.fits(language) {
		tooLong := sort.Search(maxCharacters, func(length int) bool { return !kept.cutTo(length).fits(language) })
		return kept.cutTo(tooLong - 1), true
	}

	full := make([]bool, len(d))
	for {
		next := -1
		for i := range d {
			canGrow := !full[i] && len(kept[i]) < len(d[i])
			if canGrow && (next < 0 || len(kept[i].String()) <= len(kept[next].String())) {
				next = i
			}
		}
		if next < 0 {
			return kept, false
		}

		count := len(kept[next])
		kept[next] = d[next][:count+1]
		if !kept.fits(language) {
			kept[next] = d[next][:count]
			full[next] = true
		}
	}
}

// cutTo cuts each passage that has more than a number of characters.
func (d draft) cutTo(length int) draft {
	var cut draft
	for _, p := range d {
		cut = append(cut, passage{cutSentence(p.String(), length)})
	}
	return cut
}

// cutSentence ends a sentence of more than length characters with "...". It cuts after a
// word or a clause, or between two characters if there is no such place in the second half.
func cutSentence(sentence string, length int) string {
	end := 0
	for characters := graphemes.FromString(sentence); characters.Next(); {
		length -= utf8.RuneCountInString(characters.Value())
		if length < 0 {
			break
		}
		end = characters.End()
	}
	if end == len(sentence) {
		return sentence
	}

	isGap := func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("，、；", r) }
	if gap := strings.LastIndexFunc(sentence[:end], isGap); gap > end/2 {
		end = gap
	}
	return sentence[:end] + "..."
}
