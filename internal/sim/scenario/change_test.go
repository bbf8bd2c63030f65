package scenario

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"go.yaml.in/yaml/v3"

	"github.com/nrcast/nrcast/internal/server/config"
)

func TestAKeyIsReadAsPeopleWriteIt(t *testing.T) {
	for text, want := range map[string]string{
		"loss":                      "loss",
		"phones.loss":               "phones.loss",
		"for":                       "steps.send.duration",
		"cycle":                     "gnb.cells.paging.cycle",
		"gnb.cells[1].paging.cycle": "gnb.cells.1.paging.cycle",
		"cells.1.paging.cycle":      "gnb.cells.1.paging.cycle",
		"phones[St. Ives].count":    "phones.St. Ives.count",
		"phones.phones.count":       "phones.phones.count",
		"send.circles[0]":           "steps.send.circles.0",
		"pagingCycle":               `a scenario has no key "pagingCycle"; the nearest is gnb.cells.paging.cycle`,
		"los":                       `a scenario has no key "los"; the nearest is loss`,
		"gnb.profil":                `a scenario has no key "gnb.profil"; the nearest is gnb.profile`,
		"":                          `a scenario has no key ""; the nearest is duration`,
		"at":                        `the key "at" may be expect.at or steps.at; write more of it`,
	} {
		t.Run(text, func(t *testing.T) {
			key, err := ParseKey(text)
			got := key.String()
			if err != nil {
				got = err.Error()
			}
			if got != want {
				t.Errorf("got %s, want %s", got, want)
			}
		})
	}
}

func TestTheManualHasEveryKey(t *testing.T) {
	page, err := os.ReadFile("../../../docs/scenarios.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range keyPaths() {
		key := path[len(path)-1]
		if path[0] != "gnb" && !regexp.MustCompile("`"+key+"[`:]").Match(page) {
			t.Errorf("it does not have %s", wholeKey(path))
		}
	}
}

// changed returns a file in flow style once a key has a value, or has been taken out for an empty one.
func changed(t *testing.T, file, keyText, value string) string {
	t.Helper()
	key, err := ParseKey(keyText)
	if err != nil {
		t.Fatal(err)
	}
	change := Change{Key: key}
	if value != "" {
		change.Value = &yaml.Node{Kind: yaml.ScalarNode, Value: value}
	}
	var text []byte
	write := func(root *yaml.Node) (err error) {
		text, err = yaml.Marshal(copyToLine(root, 0))
		return err
	}
	document := config.Document{Name: "f"}
	if err := document.Read([]byte(file), afterChanges([]Change{change}, write)); err != nil {
		return err.Error()
	}
	return strings.TrimSpace(string(text))
}

func TestAChangeReachesTheEntriesThatItNames(t *testing.T) {
	const phones = "{phones: [{name: a}, {name: b, count: 2}]}"
	const steps = "{steps: [{send: {name: a}}, {cancel: a}, {send: {name: b}}]}"
	for name, c := range map[string]struct{ file, key, value, want string }{
		"all":          {phones, "count", "9", "{phones: [{name: a, count: 9}, {name: b, count: 9}]}"},
		"by name":      {phones, "phones.a.count", "9", "{phones: [{name: a, count: 9}, {name: b, count: 2}]}"},
		"by index":     {phones, "phones[1].count", "9", "{phones: [{name: a}, {name: b, count: 9}]}"},
		"a key out":    {phones, "count", "", "{phones: [{name: a}, {name: b}]}"},
		"an entry out": {phones, "phones.0", "", "{phones: [{name: b, count: 2}]}"},
		"of one kind": {
			steps, "text", "x", "{steps: [{send: {name: a, text: x}}, {cancel: a}, {send: {name: b, text: x}}]}",
		},
		"by its alert": {
			steps, "steps.b.at", "1s", "{steps: [{send: {name: a}}, {cancel: a}, {send: {name: b}, at: 1s}]}",
		},
		"its other word": {"{steps: [{send: {for: 1s}}]}", "send.duration", "2s", "{steps: [{send: {for: 2s}}]}"},
		"default cell":   {"{gnb: {}}", "cycle", "32", "{gnb: {cells: [{paging: {cycle: 32}}]}}"},
		"not its alias": {
			"{phones: [&p {count: 1}, *p]}", "phones.0.count", "9", "{phones: [&p {count: 9}, &p {count: 1}]}",
		},
		"no such name":  {phones, "phones.c.count", "9", `f: no entry of phones has the name "c"`},
		"no such index": {phones, "phones.2.count", "9", "f: phones has no entry 2; the first is 0"},
		"no such kind":  {"{gnb: {}}", "beams", "7", "f: no entry of gnb.cells has satellite"},
		"no list":       {"{loss: 1%}", "loss.0", "2%", "f: loss is not a list"},
	} {
		t.Run(name, func(t *testing.T) {
			if diff := cmp.Diff(c.want, changed(t, c.file, c.key, c.value)); diff != "" {
				t.Error(diff)
			}
		})
	}
}
