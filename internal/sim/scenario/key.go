package scenario

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/agnivade/levenshtein"

	"github.com/nrcast/nrcast/internal/server/config"
)

// A Key is the way from the top of a scenario to one value, or through a list to several.
type Key []keyPart

// A keyPart leads to the value of a mapping's key, or into a list.
type keyPart struct {
	// name is the key. In a list it is the index or the name of an entry, or empty for all entries.
	name   string
	inList bool
}

var (
	keyWord  = regexp.MustCompile(`\[[^\]]+\]|[^.\[\]]+`)
	keyPaths = sync.OnceValue(func() [][]string {
		paths := config.KeyPaths(func() config.Reader { return new(Scenario).readFile() })
		isOfDUs := func(path []string) bool { return slices.Contains(path, "f1") } // which a scenario cannot have
		return slices.DeleteFunc(paths, isOfDUs)
	})
)

// ParseKey reads a key such as gnb.cells.paging.cycle, phones.town.count or steps[0].at.
// Its start may be left out where only one key has that end.
func ParseKey(text string) (Key, error) {
	var words []string
	for _, word := range keyWord.FindAllString(strings.TrimSpace(text), -1) {
		words = append(words, strings.Trim(word, "[]"))
	}
	var lastEntry Key
	if last := len(words) - 1; last > 0 && isIndex(words[last]) {
		lastEntry = Key{{name: words[last], inList: true}}
		words = words[:last]
	}

	var found []Key
	var names []string
	for _, path := range keyPaths() {
		key, leftOut, matches := matchEnd(path, words)
		if !matches {
			continue
		}
		key[len(key)-1].name = keyOfWord(key[len(key)-1].name)
		key = append(key, lastEntry...)
		if leftOut == 0 {
			return key, nil
		}
		found = append(found, key)
		names = append(names, key.String())
	}
	switch len(found) {
	case 0:
		return nil, fmt.Errorf("a scenario has no key %q; the nearest is %s", text, nearestKey(text))
	case 1:
		return found[0], nil
	}
	return nil, fmt.Errorf("the key %q may be %s; write more of it", text, strings.Join(names, " or "))
}

// keyOfWord gives one name to a key that has two, such as for and duration.
func keyOfWord(word string) string { return cmp.Or(keyOfFlag[word], word) }

func isIndex(word string) bool {
	_, err := strconv.ParseUint(word, 10, 31)
	return err == nil
}

// wholeKey returns the key of a path of the grammar, with all entries of each list on the way.
func wholeKey(path []string) Key {
	key := make(Key, len(path))
	for i, name := range path {
		key[i] = keyPart{name: name}
		if name == config.ListItem {
			key[i] = keyPart{inList: true}
		}
	}
	return key
}

// matchEnd reports whether a path ends in the words, and how many of its parts come before them.
// The word that follows a list's key may choose an entry.
func matchEnd(path, words []string) (key Key, leftOut int, matches bool) {
	key = wholeKey(path)
	for i, part := range slices.Backward(key) {
		last := len(words) - 1
		switch {
		case last < 0:
			return key, i + 1, i+1 < len(key)
		case !part.inList && words[last] != part.name:
			return nil, 0, false
		case !part.inList:
			words = words[:last]
		case last > 0 && words[last-1] == key[i-1].name:
			key[i].name = words[last]
			words = words[:last]
		}
	}
	return key, 0, len(words) == 0
}

// nearestKey returns the key with the end that is most like a misspelt one. Of equals, it takes the shortest.
func nearestKey(misspelt string) Key {
	distance := func(path []string) int {
		least := len(misspelt)
		for i := range path {
			end := wholeKey(path[i:]).String()
			least = min(least, levenshtein.ComputeDistance(strings.ToLower(misspelt), strings.ToLower(end)))
		}
		return least
	}
	return wholeKey(slices.MinFunc(keyPaths(), func(a, b []string) int {
		return cmp.Or(distance(a)-distance(b), len(a)-len(b))
	}))
}

func (k Key) String() string {
	var names []string
	for _, part := range k {
		if part.name != "" {
			names = append(names, part.name)
		}
	}
	return strings.Join(names, ".")
}
