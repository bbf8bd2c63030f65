package integration

import (
	"io/fs"
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestTheDocsNameTestsThatExist(t *testing.T) {
	var docs, tests strings.Builder
	root := os.DirFS("..")
	err := fs.WalkDir(root, ".", func(path string, _ fs.DirEntry, err error) error {
		for suffix, into := range map[string]*strings.Builder{".md": &docs, "_test.go": &tests} {
			if err == nil && strings.HasSuffix(path, suffix) {
				var content []byte
				content, err = fs.ReadFile(root, path)
				into.Write(content)
			}
		}
		return err
	})
	named := regexp.MustCompile("`((?:Test|Benchmark|Fuzz)[A-Z]\\w+)`").FindAllStringSubmatch(docs.String(), -1)
	if err != nil || len(named) == 0 {
		t.Fatalf("%d names, %v", len(named), err)
	}
	for _, name := range named {
		if !strings.Contains(tests.String(), "func "+name[1]+"(") {
			t.Errorf("there is no %s", name[1])
		}
	}
}
