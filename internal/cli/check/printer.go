package check

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"unicode/utf16"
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

// printLine escapes each character that could control a terminal. It does so as JSON
// would, whose own encoder lets most of them through.
func (p *printer) printLine(line string) {
	for _, r := range line {
		if strconv.IsGraphic(r) {
			_, _ = p.out.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(p.out, `\u%04x`, unit)
		}
	}
	_ = p.out.WriteByte('\n')
}

func (p *printer) flush() error { return errors.Join(p.err, p.out.Flush()) }
