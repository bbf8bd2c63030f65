package config

import (
	"cmp"
	"fmt"
	"regexp"
	"time"
)

// timestamp matches the forms of https://yaml.org/type/timestamp.html. Its groups are
// the date, the time of day, and the sign, hours and minutes of the zone.
var timestamp = regexp.MustCompile(
	`^(\d{4}-\d\d?-\d\d?)(?:(?:[Tt]|[ \t]+)(\d\d?:\d\d:\d\d(?:\.\d+)?)[ \t]*(?:[Zz]|([-+])(\d\d?)(?::?(\d\d))?)?)?$`)

// ParseDate reads a date and time as YAML writes them. Without a zone it is UTC, and without a time midnight.
func ParseDate(text string) (time.Time, error) {
	if parts := timestamp.FindStringSubmatch(text); parts != nil {
		clock := cmp.Or(parts[2], "0:00:00")
		zone := fmt.Sprintf("%s%02s:%02s", cmp.Or(parts[3], "+"), parts[4], parts[5])
		if date, err := time.Parse("2006-1-2 15:04:05 -07:00", parts[1]+" "+clock+" "+zone); err == nil {
			return date.UTC(), nil
		}
	}
	return time.Time{}, fmt.Errorf("%q is not a date and time such as 2026-01-01T12:00:00Z", text)
}
