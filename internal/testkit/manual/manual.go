// Package manual reads the project's Markdown, for the tests that hold it to the program.
package manual

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"
)

var (
	codeBlock = regexp.MustCompile("(?s)```(\\w*)\n(.*?)```")
	codeSpan  = regexp.MustCompile("`([^`]+)`")
)

// A Page is one Markdown file.
type Page struct {
	Path, Text string
}

// Read returns the pages that match the patterns, which start at root. Each pattern has to match one.
func Read(t testing.TB, root string, patterns ...string) []Page {
	t.Helper()
	var pages []Page
	for _, pattern := range patterns {
		paths, err := filepath.Glob(filepath.Join(root, pattern))
		if len(paths) == 0 {
			t.Fatalf("no page matches %s: %v", pattern, err)
		}
		for _, path := range paths {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			pages = append(pages, Page{Path: path, Text: string(text)})
		}
	}
	return pages
}

// ForUsers returns the README and the users' pages.
func ForUsers(t testing.TB, root string) []Page {
	t.Helper()
	return Read(t, root, "README.md", "docs/*.md")
}

// Blocks returns the content of the code blocks in one language.
func (p Page) Blocks(language string) []string {
	var blocks []string
	for _, match := range codeBlock.FindAllStringSubmatch(p.Text, -1) {
		if match[1] == language {
			blocks = append(blocks, match[2])
		}
	}
	return blocks
}

// Prose returns the text without its code blocks.
func (p Page) Prose() string { return codeBlock.ReplaceAllString(p.Text, "") }

// Spans returns what the prose has in backticks.
func (p Page) Spans() []string {
	var spans []string
	for _, match := range codeSpan.FindAllStringSubmatch(p.Prose(), -1) {
		spans = append(spans, match[1])
	}
	return spans
}
