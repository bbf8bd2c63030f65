package config

import (
	"strings"
	"testing"
)

func repeated(item string, n int) string { return strings.Repeat(item+",", n) }

func TestAFileThatItsAliasesBlowUpIsRefused(t *testing.T) {
	for name, text := range map[string]string{
		"many values": "gnb:\n  cells: [&c {emergencyAreas: [" + repeated("1", 400) + "]}," + repeated("*c", 400) + "]",
		"a long one":  "gateway:\n  exclude: [&n " + strings.Repeat("a", 1<<20) + "," + repeated("*n", 8) + "]",
		"a cycle":     "gnb:\n  cells: &c [*c]",
	} {
		t.Run(name, func(t *testing.T) {
			_, inConfiguration := Parse("test.yaml", []byte(text))
			inScenario := (&Document{Name: "test.yaml"}).Read([]byte(text), Mapping(Keys{"steps": nil}))
			const want = "test.yaml: line 2: with its aliases written out, this file is over its limit of"
			for _, err := range []error{inConfiguration, inScenario} {
				if err == nil || !strings.HasPrefix(err.Error(), want) {
					t.Errorf("got %.200v", err)
				}
			}
		})
	}
}

func TestCellsMayShareAValueByAnAlias(t *testing.T) {
	file, err := Parse("test.yaml", []byte("gnb: {cells: [{nci: 1, paging: &p {cycle: 32}}, {nci: 2, paging: *p}]}"))
	if err != nil {
		t.Fatal(err)
	}
	if cycle := file.GNB.Node.Cells[1].Paging.DefaultPagingCycle; cycle != 32 {
		t.Errorf("the second cell has a cycle of %d frames", cycle)
	}
}

func TestBeamsAreCountedBeforeMoreAreMade(t *testing.T) {
	const constellation = "&c {satellite: {altitude: 600km, beamRadius: 50km, planes: 100, perPlane: 100}},"
	_, err := Parse("test.yaml", []byte("gnb: {cells: ["+constellation+repeated("*c", 20)+"]}"))
	if err == nil || !strings.Contains(err.Error(), "gnb.cells[1]: with this entry the node has 20000 cells") {
		t.Errorf("got %v", err)
	}
}
