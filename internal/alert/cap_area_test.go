package alert_test

import (
	"strings"
	"testing"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
)

func TestWhatTheAreaOfCAPComesTo(t *testing.T) {
	polygon := func(text string) string { return "<polygon>" + text + "</polygon>" }
	town := polygon("48.10,11.50 48.20,11.50 48.20,11.60 48.10,11.50")
	commas := polygon("48,10,11,50 48,20,11,50 48,20,11,60 48,10,11,50")
	tai := alert.Places{TAIs: []string{"1"}}
	tests := []struct {
		name, content string
		given         alert.Places
		want          string
	}{
		{
			name:    "heights",
			content: polygon("48.10,11.50,0 48.20,11.50,0 48.20,11.60,0 48.10,11.50,0"),
			want:    "shapes=1 tais=0 cells=0; polygon 1: the third number of each vertex is taken for a height",
		},
		{
			name:    "decimal commas beside a good polygon",
			content: town + commas,
			want:    `refused: it has no usable area: in "": vertex 1, "48,10,11,50", seems to have decimal commas`,
		},
		{
			name:    "past 180",
			content: polygon("-21.0,-179.5 -21.5,-180.005 -22.0,-179.5 -21.0,-179.5"),
			want:    "polygon 1: longitudes past ±180 are wrapped, such as -180.005 to 179.995",
		},
		{
			name:    "crossed ring",
			content: town + polygon("48.1,11.5 48.2,11.6 48.2,11.5 48.1,11.6 48.1,11.5"),
			want:    "polygon 2: the ring crosses itself at 48.15000,11.55000",
		},
		{
			name:    "-1,-1 before the ring",
			content: polygon("-1.0,-1.0 48.10,11.50 48.20,11.50 48.20,11.60 48.10,11.50"),
			want:    "polygon 1: vertex 1, at -1,-1, is left out",
		},
		{name: "many notes", content: strings.Repeat("<circle>1,200 3</circle>", 30), want: "20 more such notes"},
		{name: "unknown geocode", content: geocode("9"), want: "--tai, --cell, --circle, --polygon or --geojson"},
		{
			name:    "unknown geocode and a given area",
			content: geocode("9"),
			given:   tai,
			want:    "shapes=0 tais=1 cells=0; it goes to the given area: cbc.geocodes lacks",
		},
		{
			name:    "ambiguous polygon and a given area",
			content: town + commas,
			given:   alert.Places{Circles: []string{"1,190,3km"}},
			want:    "(polygon 2); circle 1: longitudes past",
		},
		{name: "both areas", content: town, given: tai, want: "shapes=1 tais=0 cells=0; the given area is not used"},
		{name: "bad given area", content: town, given: alert.Places{Circles: []string{"1"}}, want: "refused: circle 1"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			request := alert.Request{CAP: edited(area(test.content)...), Places: test.given}
			if got := summary(network.Plan(request, sent)); !strings.Contains(got, test.want) {
				t.Errorf("got %s\nwant %s", got, test.want)
			}
		})
	}
}

func TestAGivenAreaDoesNotMoveAnAlertThatIsOutOfReach(t *testing.T) {
	lab := alert.Network{PLMN: home, Cells: []alert.Cell{{Coverage: &geo.Circle{Radius: 1000}}}}
	request := alert.Request{
		CAP:    edited(area("<circle>48,11 5</circle>")...),
		Places: alert.Places{Circles: []string{"0,0,1km"}},
	}
	plan, err := lab.Plan(request, sent)
	if err == nil || !strings.Contains(err.Error(), "the given area is not used") {
		t.Errorf("got %s", summary(plan, err))
	}
}
