package main

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/internal/testkit/manual"
)

var (
	// A call of nrcast ends with its line, or where the shell takes over.
	callInScript = regexp.MustCompile(`(?m)(?:^\s*|\| |exec nrcast )nrcast ([^#&|>\n]+)`)
	shellWord    = regexp.MustCompile(`"[^"]*"|'[^']*'|\S+`)
	flagName     = regexp.MustCompile(`(?:^| )--([a-z][a-z0-9-]*)`)
)

// callsIn returns the arguments of each call of nrcast in the page's shell blocks.
func callsIn(page manual.Page) [][]string {
	script := strings.ReplaceAll(strings.Join(page.Blocks("sh"), ""), "\\\n", "")
	var calls [][]string
	for _, match := range callInScript.FindAllStringSubmatch(script, -1) {
		var args []string
		for _, word := range shellWord.FindAllString(match[1], -1) {
			args = append(args, strings.Trim(word, `"'`))
		}
		calls = append(calls, args)
	}
	return calls
}

func TestTheProgramTakesEveryCommandOfTheManual(t *testing.T) {
	t.Chdir("../..")
	count := 0
	for _, page := range manual.ForUsers(t, ".") {
		for _, args := range callsIn(page) {
			count++
			t.Run(page.Path+" "+strings.Join(args, " "), func(t *testing.T) { checkCall(t, args) })
		}
	}
	if count == 0 {
		t.Error("the manual has no command")
	}
}

// checkCall holds a call to the program as far as that needs no server.
func checkCall(t *testing.T, args []string) {
	command, rest, err := rootCommand(logrus.New()).Find(args)
	if err != nil {
		t.Fatal(err)
	}
	if err := command.ParseFlags(rest); err != nil {
		t.Fatal(err)
	}
	if err := command.ValidateArgs(command.Flags().Args()); err != nil {
		t.Error(err)
	}
	for _, arg := range args {
		if _, err := os.Stat(arg); err != nil && strings.HasPrefix(arg, "examples/") {
			t.Error(err)
		}
	}
	if command.Name() == "send" {
		if code, _, stderr := call(t, append(args, "--dry-run")...); code != exitSuccess {
			t.Errorf("exit code %d: %s", code, stderr)
		}
	}
}

// hasFlag reports whether the command, or one below it, has the flag.
func hasFlag(command *cobra.Command, name string) bool {
	command.InitDefaultHelpFlag()
	below := func(child *cobra.Command) bool { return hasFlag(child, name) }
	return command.Flag(name) != nil || slices.ContainsFunc(command.Commands(), below)
}

func TestEveryFlagThatTheManualNamesExists(t *testing.T) {
	root := rootCommand(logrus.New())
	for _, page := range manual.Read(t, "../..", "README.md", "docs/*.md", "docs/internals/*.md") {
		for _, span := range page.Spans() {
			// A span is ours if it starts with a flag or a command. Other programs have flags too.
			span = strings.TrimPrefix(span, "nrcast ")
			command, _, _ := root.Find(strings.Fields(span))
			if command == root && !strings.HasPrefix(span, "--") {
				continue
			}
			for _, match := range flagName.FindAllStringSubmatch(span, -1) {
				if !hasFlag(command, match[1]) {
					t.Errorf("%s: %s has no --%s", page.Path, command.CommandPath(), match[1])
				}
			}
		}
	}
}

func TestTheManualNamesEveryCommand(t *testing.T) {
	named := manual.Read(t, "../..", "docs/commands.md")[0].Spans()
	for _, command := range rootCommand(logrus.New()).Commands() {
		if !slices.Contains(named, command.Name()) {
			t.Errorf("the manual lacks %s", command.Name())
		}
	}
}
