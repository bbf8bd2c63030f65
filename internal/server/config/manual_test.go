package config

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/internal/testkit/manual"
)

const projectRoot = "../../.."

// isKey reports whether the steps of a name such as gateway.ocudu.nodes follow each other somewhere in the file.
func isKey(name string) bool {
	steps := strings.Split(name, ".")
	key := steps[len(steps)-1]
	return slices.ContainsFunc(homesOfKeys()[key], func(home place) bool {
		path := "." + strings.Join(append(home.names(), key), ".")
		return strings.HasSuffix(path, "."+name)
	})
}

func TestTheManualHasEveryKeyAndNoOther(t *testing.T) {
	page := manual.Read(t, projectRoot, "docs/configuration.md")[0]
	named := strings.Split(strings.Join(page.Spans(), "."), ".")
	for key := range homesOfKeys() {
		if !slices.Contains(named, key) {
			t.Errorf("the manual lacks the key %s", key)
		}
	}

	firstColumn := regexp.MustCompile("(?m)^\\| `[^|]+").FindAllString(page.Text, -1)
	listed := manual.Page{Text: strings.Join(firstColumn, "")}.Spans()
	if len(listed) == 0 {
		t.Fatal("the manual has no table of keys")
	}
	for _, name := range listed {
		if !isKey(name) {
			t.Errorf("%s is no key", name)
		}
	}
}

func TestTheGuidesNameKeysThatExistAndShowFilesThatLoad(t *testing.T) {
	t.Setenv("GATEWAY_TOKEN", "one")
	t.Setenv("NRCAST_TOKEN", "another")
	fullName := regexp.MustCompile(`^(gnb|gateway|cbc|http)(\.[a-zA-Z1]+)+$`)
	aboutScenarios := regexp.MustCompile(`(scenarios|studies)\.md$`)

	for _, page := range manual.ForUsers(t, projectRoot) {
		if aboutScenarios.MatchString(page.Path) {
			continue
		}
		for _, name := range page.Spans() {
			if fullName.MatchString(name) && !isKey(name) {
				t.Errorf("%s: %s is no key", page.Path, name)
			}
		}
		for _, file := range page.Blocks("yaml") {
			if _, err := Parse(page.Path, []byte(file)); err != nil {
				t.Errorf("%v in\n%s", err, file)
			}
		}
	}
}
