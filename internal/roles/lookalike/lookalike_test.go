package lookalike

import (
	"fmt"
	"testing"
)

type node struct{ looks Looks }

func (n node) Looks() Looks { return n.looks }

func TestWhichNodesANewcomerMayBe(t *testing.T) {
	known := map[rune]node{
		'a': {Looks{GlobalID: "1", Name: "gnb", Host: "here"}},
		'A': {Looks{GlobalID: "1", Name: "gnb", Host: "here", IsConnected: true}},
		'b': {Looks{GlobalID: "1", Name: "gnb", Host: "there"}},
		'B': {Looks{GlobalID: "1", Name: "gnb", Host: "there", IsConnected: true}},
		'i': {Looks{GlobalID: "1"}},
		'n': {Looks{GlobalID: "1", Name: "other", Host: "here"}},
		'o': {Looks{GlobalID: "2", Name: "gnb", Host: "here"}},
	}
	nodes := func(letters string) (list []node) {
		for _, letter := range letters {
			list = append(list, known[letter])
		}
		return list
	}
	for _, c := range []struct{ name, known, absent, present string }{
		{"others", "Bno", "", ""},
		{"back, or moved", "ba", "ab", ""},
		{"restarted rather than moved", "bA", "", "A"},
		{"one of two from its host", "Aa", "a", "A"},
		{"known by its id alone", "Ai", "i", "A"},
	} {
		t.Run(c.name, func(t *testing.T) {
			got := fmt.Sprint(Find(nodes(c.known), known['A'].looks))
			if want := fmt.Sprint(nodes(c.absent), nodes(c.present)); got != want {
				t.Errorf("got %s, want %s", got, want)
			}
		})
	}
}
