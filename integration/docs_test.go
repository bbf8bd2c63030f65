package integration

import (
	"io/fs"
	"os"
	"regexp"
	"strings"
	"testing"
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
