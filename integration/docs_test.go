package integration

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/internal/testkit/manual"
)

// readAll joins the files of the project whose names end in suffix.
func readAll(t *testing.T, suffix string) string {
	t.Helper()
	var all strings.Builder
	root := os.DirFS("..")
	err := fs.WalkDir(root, ".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, suffix) {
			return err
		}
		content, err := fs.ReadFile(root, path)
		all.Write(content)
		return err
	})
	check(t, err)
	return all.String()
}

func TestTheDocsNameTestsThatExist(t *testing.T) {
	tests := readAll(t, "_test.go")
	testName := regexp.MustCompile("`((?:Test|Benchmark|Fuzz)[A-Z]\\w+)`")
	named := testName.FindAllStringSubmatch(readAll(t, ".md"), -1)
	if len(named) == 0 {
		t.Fatal("the docs name no test")
	}
	for _, name := range named {
		if !strings.Contains(tests, "func "+name[1]+"(") {
			t.Errorf("there is no %s", name[1])
		}
	}
}

func TestTheManualShowsTheExamplesThatRun(t *testing.T) {
	page, err := os.ReadFile("../docs/library.md")
	check(t, err)
	exampleBody := regexp.MustCompile(`(?s)func Example\(\) \{(.*?\n)\}\n`)

	for _, name := range []string{"pws", "sibbuilder", "mbsarea"} {
		t.Run(name, func(t *testing.T) {
			source, err := os.ReadFile("../" + name + "/example_test.go")
			check(t, err)
			match := exampleBody.FindStringSubmatch(string(source))
			if match == nil {
				t.Fatal("the package has no Example")
			}
			want := "```go" + strings.ReplaceAll(match[1], "\n\t", "\n") + "```"
			if !strings.Contains(string(page), want) {
				t.Errorf("docs/library.md lacks\n%s", want)
			}
		})
	}
}

func TestTheUsersPagesStayShort(t *testing.T) {
	const maxWords = 12_000
	words := 0
	for _, page := range manual.ForUsers(t, "..") {
		words += len(strings.Fields(page.Text))
	}
	if words > maxWords {
		t.Errorf("they have %d words, want at most %d", words, maxWords)
	}
}

// anchorsOf returns the names by which GitHub links to the headings of a page.
func anchorsOf(page manual.Page) []string {
	punctuation := regexp.MustCompile(`[^\w -]`)
	var anchors []string
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)`).FindAllStringSubmatch(page.Prose(), -1) {
		words := punctuation.ReplaceAllString(strings.ToLower(heading[1]), "")
		anchors = append(anchors, strings.ReplaceAll(words, " ", "-"))
	}
	return anchors
}

func TestEveryLinkOfTheDocsLeadsSomewhere(t *testing.T) {
	localLink := regexp.MustCompile(`\]\(([^):#]*)#?([^):]*)\)`)
	for _, page := range manual.Read(t, "..", "*.md", "docs/*.md", "docs/internals/*.md") {
		for _, link := range localLink.FindAllStringSubmatch(page.Prose(), -1) {
			target := filepath.Join(filepath.Dir(page.Path), cmp.Or(link[1], filepath.Base(page.Path)))
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", page.Path, err)
				continue
			}
			anchor := link[2]
			if anchor != "" && !slices.Contains(anchorsOf(manual.Read(t, "", target)[0]), anchor) {
				t.Errorf("%s: %s has no heading %s", page.Path, target, anchor)
			}
		}
	}
}
