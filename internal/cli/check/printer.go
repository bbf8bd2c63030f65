package check

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/nrcast/nrcast/internal/text/terminal"
)

// A printer writes entries as text or as JSON, and keeps its errors for flush.
type printer struct {
	out    *bufio.Writer // which remembers an error in writing
	asJSON bool
	err    error
}

func newPrinter(out io.Writer, asJSON bool) *printer {
	return &printer{out: bufio.NewWriter(out), asJSON: asJSON}
}

func (p *printer) print(e entry) {
	if p.asJSON {
		p.printJSON(e)
		return
	}
	indent := ""
	for _, line := range e.lines() {
		p.printLine(indent + line)
		indent = "  "
	}
}

// printJSON puts the entry's type before its own members.
func (p *printer) printJSON(e entry) {
	object, err := json.Marshal(e)
	if err != nil {
		p.err = err
		return
	}
	p.printLine(fmt.Sprintf(`{"type":%q,%s`, e.kind(), object[1:]))
}

// printLine also escapes line feeds, with which a warning's text could pass for more entries.
func (p *printer) printLine(line string) {
	fmt.Fprintln(p.out, terminal.Escape(strings.ReplaceAll(line, "\n", `\u000a`)))
}

func (p *printer) flush() error { return errors.Join(p.err, p.out.Flush()) }
