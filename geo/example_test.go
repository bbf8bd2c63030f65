package geo_test

import (
	"fmt"

	"github.com/nrcast/nrcast/geo"
)

func ExampleWarningArea() {
	harbour := geo.Circle{Centre: geo.Point{Latitude: 24.85, Longitude: 120.92}, Radius: 5000}
	coordinates, growth, err := geo.WarningArea{Shapes: []geo.Shape{harbour}}.Encode()
	if err != nil {
		panic(err)
	}

	area, err := geo.ParseWarningArea(coordinates)
	if err != nil {
		panic(err)
	}
	phone := geo.Point{Latitude: 24.83, Longitude: 120.93}
	fmt.Printf("%d octets, %.1f%% larger, %t\n", len(coordinates), 100*growth.Ratio(), area.Contains(phone))
	// Output: 10 octets, 0.6% larger, true
}
