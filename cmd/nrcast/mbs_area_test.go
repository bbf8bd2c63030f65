package main

import (
	"strings"
	"testing"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/rrc"
)

func TestAServiceAreaHasTheNotesOnItsShapes(t *testing.T) {
	places := alert.Places{Polygons: []string{"48.1,11.5 48.2,11.6 48.2,11.5 48.1,11.6"}}
	area, err := parseServiceArea(places, rrc.PLMN{})
	if err != nil || !strings.Contains(strings.Join(area.notes, "\n"), "polygon 1: the ring crosses itself") {
		t.Errorf("got %q, %v", area.notes, err)
	}
}
