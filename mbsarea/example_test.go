package mbsarea_test

import (
	"fmt"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/rrc"
)

func Example() {
	taiwan := geo.Circle{Centre: geo.Point{Latitude: 23.7, Longitude: 121}, Radius: 220_000}
	news := mbsarea.Session{TMGI: rrc.TMGI{Service: 1}, Areas: []geo.Shape{taiwan}}

	broadcast, err := mbsarea.Build(mbsarea.CellConfig{}, news)
	if err != nil {
		panic(err)
	}
	fmt.Println("area ids:", broadcast.Mapping[news.TMGI])
	fmt.Printf("SIB27: %x\n", broadcast.SIB27Message)
	fmt.Printf("MCCH:  %x\n", broadcast.MCCHMessage)
	// Output:
	// area ids: [1]
	// SIB27: 002482d0010621b4e8d60b60114300
	// MCCH:  1040000000000c00080020020000
}

// A session keeps its area id when another stops, and a new area does not take the id that is freed.
func ExampleBroadcast_Rebuild() {
	around := func(service uint32, centre geo.Point) mbsarea.Session {
		circle := geo.Circle{Centre: centre, Radius: 30_000}
		return mbsarea.Session{TMGI: rrc.TMGI{Service: service}, Areas: []geo.Shape{circle}}
	}
	taipei := around(1, geo.Point{Latitude: 25.04, Longitude: 121.56})
	hualien := around(2, geo.Point{Latitude: 23.99, Longitude: 121.6})
	tainan := around(3, geo.Point{Latitude: 22.99, Longitude: 120.2})

	first, err := mbsarea.Build(mbsarea.CellConfig{}, taipei, hualien)
	if err != nil {
		panic(err)
	}
	second, err := first.Rebuild(hualien, tainan)
	if err != nil {
		panic(err)
	}
	fmt.Println(first.Mapping)
	fmt.Println(second.Mapping)
	// Output:
	// map[000001:[1] 000002:[2]]
	// map[000002:[2] 000003:[3]]
}
