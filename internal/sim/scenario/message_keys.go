package scenario

import (
	"fmt"
	"math"

	"go.yaml.in/yaml/v3"

	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/text/textfile"
)

// keyOfFlag has the flags of "nrcast send" that are spelt otherwise than their key. A file may use either word.
var keyOfFlag = map[string]string{
	"for":       "duration",
	"max-wait":  "maxWait",
	"text-file": "textFile",
	"tai":       "tais",
	"cell":      "cells",
	"circle":    "circles",
	"polygon":   "polygons",
}

func (s *Scenario) readMessage(m *message) config.Reader {
	m.geofence = true
	request := &m.request
	readID := func(to *uint16) config.Reader { return config.Number(to, 0, math.MaxUint16) }
	keys := config.Keys{
		"name":       config.Text(&m.name),
		"type":       config.Text(&request.Type),
		"id":         config.Optional(&request.ID, readID),
		"text":       config.Text(&request.Text),
		"textFile":   s.readTextFile(&request.Text),
		"language":   config.Text(&request.Language),
		"cap":        s.document.File(&request.CAP),
		"pick":       config.Text(&request.Pick),
		"replay":     config.Boolean(&request.Replay),
		"replace":    config.Boolean(&request.Replace),
		"everywhere": config.Boolean(&request.Everywhere),
		"tais":       readTexts(&request.TAIs),
		"cells":      readTexts(&request.Cells),
		"circles":    readTexts(&request.Circles),
		"polygons":   readTexts(&request.Polygons),
		"geojson":    s.document.File((*[]byte)(&request.GeoJSON)),
		"geofence":   config.Boolean(&m.geofence),
		"period":     config.Parsed(&request.PeriodSeconds, parseSeconds),
		"duration":   config.Parsed(&request.DurationSeconds, parseSeconds),
		"recheck":    config.Optional(&request.RecheckSeconds, readSecondsOrZero),
		"maxWait":    config.Optional(&request.MaxWaitSeconds, readSecondsOrZero),
	}
	makeExclusive(keys, "text", "textFile")
	for flag, key := range keyOfFlag {
		keys[flag] = keys[key]
		makeExclusive(keys, key, flag)
	}
	return config.Mapping(keys, "name")
}

// makeExclusive has a mapping refuse the second of two keys that set the same thing.
func makeExclusive(keys config.Keys, one, other string) {
	isSet := false
	for _, key := range []string{one, other} {
		read := keys[key]
		keys[key] = func(node *yaml.Node) error {
			if isSet {
				return fmt.Errorf("give %s or %s, and not both", one, other)
			}
			isSet = true
			return read(node)
		}
	}
}

// readTexts reads a list, or a single value in place of a list of one.
func readTexts(to *[]string) config.Reader {
	return func(node *yaml.Node) error {
		if node.Kind != yaml.ScalarNode {
			return config.List(to, config.Text)(node)
		}
		*to = make([]string, 1)
		return config.Text(&(*to)[0])(node)
	}
}

func (s *Scenario) readTextFile(to *string) config.Reader {
	return func(node *yaml.Node) error {
		var content []byte
		if err := s.document.File(&content)(node); err != nil {
			return err
		}
		text, err := textfile.Decode(content)
		*to = string(text)
		return err
	}
}
