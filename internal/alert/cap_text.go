package alert

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/nrcast/nrcast/internal/alert/cap"
	"github.com/nrcast/nrcast/pws/cbs"
)

// defaultLanguage is that of an <info> without a <language> (CAP 1.2 §3.2.2).
const defaultLanguage = "en-US"

// phoneTextParameters hold a text that was written for phones. The first that is there wins.
var phoneTextParameters = []string{"CMAMlongtext", "CMAMtext", "layer:SOREM:2.0:WirelessText", "CBSText"}

// placeholders are what senders put into an element that they have nothing for.
var placeholders = []string{"None", "N/A", "Not Applicable", "null", "Unknown"}

// textOf returns the text that phones get for an <info>. One that the sender typed
// takes the place of the document's, in every language, and is never shortened.
func (p *capPlanner) textOf(info *cap.Info) cbs.Text {
	if p.request.Text != "" {
		p.plan.notef("the given text replaces that of the file")
		return cbs.Text{Body: p.plan.typedText(p.request.Text), Language: p.request.Language}
	}

	reader := textReader{plan: &p.plan, language: string(cmp.Or(info.Language, defaultLanguage))}
	passages := reader.draftOf(info)
	whole := cbs.Text{Body: passages.String(), Language: reader.language}
	if p.fittedTexts == nil {
		p.fittedTexts = make(map[cbs.Text]string)
	}
	if p.fittedTexts[whole] == "" {
		p.fittedTexts[whole] = reader.fit(passages)
	}
	return cbs.Text{Body: p.fittedTexts[whole], Language: reader.language}
}

// A textReader makes the text of one <info>, with a note for each change.
type textReader struct {
	plan     *Plan
	language string
}

func (r textReader) note(change string) { r.plan.notef("in %.20q, %s", r.language, change) }

// draftOf returns the text for phones, or else the headline, description and instruction.
func (r textReader) draftOf(info *cap.Info) draft {
	for _, name := range phoneTextParameters {
		for _, value := range info.ProseParameter(name) {
			if text := r.read(name, value); text != nil {
				r.note("the text is " + name + ", which is written for phones")
				return draft{text}
			}
		}
	}

	headline := r.read("<headline>", cap.Prose(info.Headline.Text()))
	description := r.read("<description>", info.Description)
	instruction := r.read("<instruction>", info.Instruction)
	if headline == nil && description == nil {
		headline = r.read("<event>", cap.Prose(info.Event.Text())) // nothing else names the hazard
	}

	whole := draft{headline, description, instruction}
	once := withoutRepeats(headline, description, instruction)
	if once.String() != whole.String() {
		r.note("what headline, description and instruction repeat of each other is said once")
	}
	return slices.DeleteFunc(once, func(p passage) bool { return p == nil })
}

// read returns the content of an element as plain sentences, or nil if it says nothing.
func (r textReader) read(element string, content cap.Prose) passage {
	plain := content.WithoutHTML()
	if plain.Text() != content.Text() {
		r.note("HTML is turned into plain text")
	}
	shown := cap.Prose(withoutControls(string(plain)))
	if shown.Text() != plain.Text() {
		r.note("control characters are left out")
	}
	if isFiller(shown.Text()) {
		r.note(fmt.Sprintf("%s is left out, as it says only %q", element, shown.Text()))
		return nil
	}
	return splitSentences(norm.NFC.String(shown.Unwrapped()))
}

// isFiller reports whether a text is a placeholder, or has only punctuation such as "###".
func isFiller(text cap.Text) bool {
	saysSomething := func(r rune) bool { return unicode.In(r, unicode.Letter, unicode.Number, unicode.So) }
	return text.Is(placeholders...) || (text != "" && !strings.ContainsFunc(string(text), saysSomething))
}

// withoutRepeats leaves each sentence in one element only. What to do stays in the
// instruction, where shortening spares it. A repeat within an element stays too, as it
// may be meant for another place or time.
func withoutRepeats(headline, description, instruction passage) draft {
	opening := description
	if opening == nil {
		opening = instruction
	}
	if strings.HasPrefix(wordsOf(opening.String()), wordsOf(headline.String())) && opening != nil {
		headline = nil
	}

	description = description.without(headline)
	hazard := slices.Concat(headline, description[:min(len(description), 1)])
	instruction = instruction.without(hazard)
	return draft{headline, description.without(instruction), instruction}
}

// fit returns the text that goes out for a draft, which the pages of one warning hold.
func (r textReader) fit(whole draft) string {
	language := twoLetterCode(r.language)
	kept := whole
	if !whole.fits(language) {
		var withinSentence bool
		kept, withinSentence = whole.shortened(language)
		how := "whole sentences are left out"
		if withinSentence {
			how = "it is cut within a sentence, as even the first ones do not fit"
		}
		r.note(fmt.Sprintf("the text is shortened from %d to %d characters: %s",
			utf8.RuneCountInString(whole.String()), utf8.RuneCountInString(kept.String()), how))
	}

	body, _ := fitted(kept.String(), language)
	if body != kept.String() {
		r.note("typographic punctuation is replaced, so that the text fits as GSM 7-bit")
	}
	return body
}
