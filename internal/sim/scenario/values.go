package scenario

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// withLine notes where a value is, for the mistakes that show only once the whole file is read.
func withLine(line *int, read config.Reader) config.Reader {
	return func(node *yaml.Node) error {
		*line = node.Line
		return read(node)
	}
}

func readPoint(to *geo.Point) config.Reader { return config.Parsed(to, notation.Point) }

func readTime(to *time.Duration) config.Reader { return config.Parsed(to, parseTime) }

func readTMGI(to *rrc.TMGI) config.Reader {
	return config.Parsed(to, func(text string) (rrc.TMGI, error) {
		var tmgi rrc.TMGI
		err := tmgi.UnmarshalText([]byte(strings.ToLower(text)))
		return tmgi, err
	})
}

// parseTime reads a time since the start of the run.
func parseTime(text string) (time.Duration, error) {
	d, err := time.ParseDuration(text)
	if err != nil || d < 0 {
		return 0, fmt.Errorf("%q is not a time with its unit, such as 0s, 1.5s or 10m", text)
	}
	return d, nil
}

func parseLength(text string) (time.Duration, error) {
	d, err := time.ParseDuration(text)
	if err != nil || d <= 0 || d > maxDuration {
		return 0, fmt.Errorf("%q is not a duration of up to 720h with its unit, such as 90s or 10m", text)
	}
	return d, nil
}

func parseSeconds(text string) (int, error) {
	d, err := parseLength(text)
	if err == nil && d%time.Second != 0 {
		return 0, fmt.Errorf("%q is not a whole number of seconds", text)
	}
	return int(d / time.Second), err
}

func readSecondsOrZero(to *int) config.Reader {
	return config.Parsed(to, func(text string) (int, error) {
		if d, err := time.ParseDuration(text); err == nil && d == 0 {
			return 0, nil
		}
		return parseSeconds(text)
	})
}

// parsePercent returns a fraction from 0 to 1.
func parsePercent(text string) (float64, error) {
	digits, hasSign := strings.CutSuffix(text, "%")
	percent, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	inRange := percent >= 0 && percent <= 100
	if !hasSign || err != nil || !inRange {
		return 0, fmt.Errorf("%q is not a share from 0%% to 100%%", text)
	}
	return percent / 100, nil
}

// parseSpeed returns the distance of one second.
func parseSpeed(text string) (geo.Metres, error) {
	for unit, seconds := range map[string]geo.Metres{"/s": 1, "/h": 3600} {
		length, hasUnit := strings.CutSuffix(text, unit)
		distance, err := notation.Distance(length)
		if hasUnit && err == nil && distance > 0 {
			return distance / seconds, nil
		}
	}
	return 0, fmt.Errorf("%q is not a speed such as 40km/h or 1.5m/s", text)
}

// parseReason reads a reason for silence in the words that the timeline has for it.
func parseReason(text string) (ue.Reason, error) {
	var names []string
	for reason := ue.NoCell; reason <= ue.AwaitingTrigger; reason++ {
		if reason.String() == text {
			return reason, nil
		}
		names = append(names, reason.String())
	}
	return ue.None, fmt.Errorf("%q is not one of: %s", text, strings.Join(names, ", "))
}
