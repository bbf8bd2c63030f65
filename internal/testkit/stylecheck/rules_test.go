package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestStyleRules(t *testing.T) {
	const allowed = ""
	tests := map[string]rule{
		"a, b = 1, 2":                     oneAssignment,
		"a, b := x, y":                    oneAssignment,
		"var a, b = 1, 2":                 oneAssignment,
		"if a, b := 1, 2; a < b {}":       oneAssignment,
		"s[i], s[j] = s[j], s[i]":         allowed,
		"a, b := f()":                     allowed,
		"if mu.Unlock(); done {}":         noEffectInHeader,
		"if n++; n > 3 {}":                noEffectInHeader,
		"if n = f(); n > 3 {}":            noEffectInHeader,
		"switch n += 2; n {}":             noEffectInHeader,
		"switch f(); x.(type) {}":         noEffectInHeader,
		"if n := f(); n > 3 {}":           allowed,
		"if n, err = f(); err != nil {}":  allowed,
		"_ = a && b || c":                 bracketAndInOr,
		"_ = a || b && c":                 bracketAndInOr,
		"_ = (a && b) || (c && (d || e))": allowed,
	}
	for statement, want := range tests {
		t.Run(statement, func(t *testing.T) {
			folder := t.TempDir()
			source := "package p\nfunc _() {\n" + statement + "\n}\n"
			if err := os.WriteFile(filepath.Join(folder, "p.go"), []byte(source), 0o600); err != nil {
				t.Fatal(err)
			}
			lines, err := checkTree(folder)
			if err != nil {
				t.Fatal(err)
			}
			_, got, _ := strings.Cut(strings.Join(lines, "\n"), ": ")
			if rule(got) != want {
				t.Errorf("got %q, want %q", got, want)
			}
		})
	}
}
