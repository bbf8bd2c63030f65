// Command stylecheck holds Go files to the rules of CONTRIBUTING.md for which
// golangci-lint has no linter. Its arguments are files or folders.
package main

import (
	"fmt"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
)

func main() {
	if len(os.Args) < 2 {
		fmt.Fprintf(os.Stderr, "usage: stylecheck FILE-OR-FOLDER...\n")
		os.Exit(2)
	}
	failed := false
	for _, root := range os.Args[1:] {
		findings, err := checkTree(root)
		if err != nil {
			fmt.Fprintf(os.Stderr, "stylecheck: %v\n", err)
			failed = true
		}
		for _, finding := range findings {
			fmt.Println(finding)
			failed = true
		}
	}
	if failed {
		os.Exit(1)
	}
}

// checkTree returns a line for each broken rule in the Go files at or below root.
func checkTree(root string) ([]string, error) {
	var lines []string
	files := token.NewFileSet()
	err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" {
			return err
		}
		file, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		for _, finding := range check(file) {
			lines = append(lines, fmt.Sprintf("%s: %s", files.Position(finding.at), finding.rule))
		}
		return nil
	})
	return lines, err
}
