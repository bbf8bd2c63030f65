package demo

import (
	_ "embed"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/console"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// A scene is a lab for the console.
type scene struct {
	name     string
	caption  string
	config   []byte
	phones   []console.Phone
	sessions []session
	example  alert.Request
}

// A session is an MBS session that runs from the start of a scene.
type session struct {
	tmgi rrc.TMGI
	area alert.Places
}

func polygon(corners string) alert.Places { return alert.Places{Polygons: []string{corners}} }

var (
	//go:embed ground.yaml
	groundConfig []byte
	//go:embed satellite.yaml
	satelliteConfig []byte

	scenes = []scene{groundScene, satelliteScene}
)

// SceneNames lists the scenes of [Web], the default first.
func SceneNames() []string {
	var names []string
	for _, s := range scenes {
		names = append(names, s.name)
	}
	return names
}

var groundScene = scene{
	name:    "ground",
	caption: "Three cells around Hsinchu. The example reaches two of them, and rings only the phone in its area.",
	config:  groundConfig,
	phones: []console.Phone{
		{Name: "Harbour", Position: harbour},
		{Name: "City", Model: ue.Strict, Position: geo.Point{Latitude: 24.778, Longitude: 120.985}},
		{Name: "Hills", Model: ue.Android, Position: hills},
	},
	sessions: []session{
		{taiwanNews, polygon("24.752,121.062 24.745,121.125 24.684,121.132 24.678,121.070")},
	},
	example: alert.Request{
		Options: alert.Options{Type: "extreme", PeriodSeconds: 5},
		Text:    EnglishText,
		Places:  polygon("24.905,120.945 24.885,120.995 24.805,120.965 24.790,120.885 24.850,120.880"),
	},
}

// ferryRoute is from off Keelung to Ishigaki. A crossing takes 8 minutes, where a real ferry needs 8 hours.
var ferryRoute = console.Route{
	Track: notation.Track{
		{Latitude: 25.12, Longitude: 122.02},
		{Latitude: 24.72, Longitude: 123.10},
		{Latitude: 24.40, Longitude: 124.05},
	},
	Speed: 460,
}

var satelliteScene = scene{
	name:    "satellite",
	caption: "A ferry sails between two MBS areas in a geostationary beam. Low satellites pass over Okinawa.",
	config:  satelliteConfig,
	phones: []console.Phone{
		{Name: "Ferry", Route: &ferryRoute},
		{Name: "Tainan", Model: ue.Android, Position: geo.Point{Latitude: 23.00, Longitude: 120.25}},
		{Name: "Naha", Model: ue.Strict, Position: geo.Point{Latitude: 26.20, Longitude: 127.68}},
		{Name: "Daito", Model: ue.Android, Position: geo.Point{Latitude: 25.84, Longitude: 131.24}},
		{Name: "Amami", Position: geo.Point{Latitude: 28.38, Longitude: 129.49}},
	},
	sessions: []session{
		{taiwanNews, polygon("25.60,121.30 25.25,122.20 23.10,121.85 21.65,120.90 22.90,119.75 24.20,120.05")},
		{okinawaNews, alert.Places{Circles: []string{"24.38,123.75,80km"}}},
	},
	example: alert.Request{
		Options: alert.Options{Type: "extreme", PeriodSeconds: 5, DurationSeconds: 6 * 3600},
		Text:    "Tsunami warning for Okinawa and Daito. Leave the coast now and go to high ground.",
		Places:  polygon("27.25,128.25 26.50,132.10 24.95,131.85 25.25,127.15 26.50,126.55"),
	},
}
