package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/internal/text/textfile"
)

// areaFlags is the flags that say where an alert or an MBS session goes.
type areaFlags struct {
	places      alert.Places
	geoJSONPath string
}

// addTo adds the flags to a command. The notation of --cell differs between commands.
func (f *areaFlags) addTo(command *cobra.Command, cellUsage string) {
	flags := command.Flags()
	flags.StringSliceVar(&f.places.TAIs, "tai", nil,
		"broadcast in this tracking `area`, as in 1, 000001 or 208-93-000001 (repeatable)")
	flags.StringSliceVar(&f.places.Cells, "cell", nil, cellUsage)
	flags.StringArrayVar(&f.places.Circles, "circle", nil,
		"a circle, by `lat,lon,radius`, as in 24.78,120.99,5km (repeatable)")
	flags.StringArrayVar(&f.places.Polygons, "polygon", nil,
		"a polygon, by its `corners`, as in \"24.7,120.9 24.9,120.9 24.8,121.1\" (repeatable)")
	flags.StringVar(&f.geoJSONPath, "geojson", "",
		"take polygons, and points with a radius property in metres, from this GeoJSON `file`")
}

// read returns the places, with the content of the GeoJSON file.
func (f *areaFlags) read(command *cobra.Command) (alert.Places, error) {
	places := f.places
	if f.geoJSONPath == "" {
		return places, nil
	}
	data, err := readInput(command, f.geoJSONPath)
	if err != nil {
		return alert.Places{}, err
	}
	// The content is parsed again later, but only here can an error name the file.
	if _, err := notation.GeoJSON(data); err != nil {
		return alert.Places{}, fmt.Errorf("%s: %w", f.geoJSONPath, err)
	}

	places.GeoJSON, err = textfile.Decode(data)
	return places, err
}
