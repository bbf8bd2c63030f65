package config

import (
	"encoding"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/nrcast/nrcast/internal/textfile"
	"github.com/nrcast/nrcast/rrc"
)

type integer interface {
	~int | ~int64 | ~uint8 | ~uint16 | ~uint32 | ~uint64
}

func scalar(read func(text string) error) reader {
	return func(node *yaml.Node) error {
		if node.Kind != yaml.ScalarNode || isEmpty(node) {
			return errors.New("expected a single value")
		}
		return read(strings.TrimSpace(node.Value))
	}
}

func text(to *string) reader {
	return scalar(func(text string) error {
		*to = text
		return nil
	})
}

func named(to encoding.TextUnmarshaler) reader {
	return scalar(func(text string) error { return to.UnmarshalText([]byte(strings.ToLower(text))) })
}

func boolean(to *bool) reader {
	return func(node *yaml.Node) error {
		if isEmpty(node) || node.Decode(to) != nil {
			return fmt.Errorf("%q is neither true nor false", node.Value)
		}
		return nil
	}
}

// digits keeps leading zeros.
func digits(to *string, least, most int) reader {
	return scalar(func(text string) error {
		if len(text) < least || len(text) > most || strings.Trim(text, "0123456789") != "" {
			return fmt.Errorf("%q is not %s digits", text, span(least, most))
		}
		*to = text
		return nil
	})
}

func span(least, most int) string {
	if least == most {
		return strconv.Itoa(least)
	}
	return fmt.Sprintf("%d to %d", least, most)
}

// parseNumber reads decimal, even with leading zeros, or hexadecimal after 0x.
func parseNumber(text string, least, most int64) (int64, error) {
	base := 10
	digits, isHex := strings.CutPrefix(strings.ToLower(text), "0x")
	if isHex {
		base = 16
	}
	n, err := strconv.ParseInt(digits, base, 64)
	if err != nil || n < least || n > most {
		return 0, fmt.Errorf("%q is not a whole number from %d to %d", text, least, most)
	}
	return n, nil
}

func number[T integer](to *T, least, most int64) reader {
	return scalar(func(text string) error {
		n, err := parseNumber(text, least, most)
		*to = T(n)
		return err
	})
}

func oneOf[T integer](to *T, values ...T) reader {
	return scalar(func(text string) error {
		n, err := parseNumber(text, 0, math.MaxInt32)
		if *to = T(n); err != nil || !slices.Contains(values, *to) {
			return fmt.Errorf("%q is not one of %d", text, values)
		}
		return nil
	})
}

// code24 reads a TAC, SD or area id. free5gc writes those as six hexadecimal
// digits, and UERANSIM as a number.
func code24[T integer](to *T) reader {
	return scalar(func(text string) error {
		if _, err := strconv.ParseUint(text, 16, 24); err == nil && len(text) == 6 {
			text = "0x" + text
		}
		n, err := parseNumber(text, 0, 1<<24-1)
		*to = T(n)
		return err
	})
}

func optional[T comparable](to *rrc.Optional[T], read func(*T) reader) reader {
	return func(node *yaml.Node) error {
		to.Present = true
		return read(&to.Value)(node)
	}
}

func parseDuration(text string) (time.Duration, error) {
	d, err := time.ParseDuration(text)
	if err != nil || d <= 0 {
		return 0, fmt.Errorf("%q is not a duration with its unit, such as 90s or 10m", text)
	}
	return d, nil
}

func duration(to *time.Duration) reader { return parsed(to, parseDuration) }

func octets(to *[]byte) reader { return parsed(to, textfile.Hex) }

func parsed[T any](to *T, parse func(string) (T, error)) reader {
	return scalar(func(text string) (err error) {
		*to, err = parse(text)
		return err
	})
}
