package alert

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nrcast/nrcast/internal/alert/cap"
	"github.com/nrcast/nrcast/pws/cbs"
)

// defaultLanguage is that of an <info> without a <language> (CAP 1.2 §3.2.2).
const defaultLanguage = "en-US"

// textOf picks the text for phones: the first of the candidates that is not empty.
func (p *capPlanner) textOf(info *cap.Info) cbs.Text {
	headlineAndInstruction := strings.TrimSpace(string(info.Headline + "\n" + info.Instruction))
	candidates := slices.Concat(
		info.Parameter("CMAMlongtext"),
		info.Parameter("CMAMtext"),
		[]cap.Text{cap.Text(headlineAndInstruction), info.Description, info.Event},
	)
	return cbs.Text{
		Body:     string(cmp.Or(candidates...)),
		Language: string(cmp.Or(info.Language, defaultLanguage)),
	}
}
