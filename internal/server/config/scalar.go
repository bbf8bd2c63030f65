package config

import (
	"encoding"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/internal/text/textfile"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/rrc"
)

type integer interface {
	~int | ~int64 | ~uint8 | ~uint16 | ~uint32 | ~uint64
}

// scalar reads a single value, and passes its text to store.
func scalar(store func(text string) error) reader {
	return func(node *yaml.Node) error {
		if node.Kind != yaml.ScalarNode || isEmpty(node) {
			return errors.New("expected a single value")
		}
		return store(strings.TrimSpace(node.Value))
	}
}

// parsed reads a single value, and stores what parse makes of it.
func parsed[T any](to *T, parse func(text string) (T, error)) reader {
	return scalar(func(text string) error {
		value, err := parse(text)
		if err != nil {
			return err
		}
		*to = value
		return nil
	})
}

func text(to *string) reader {
	return parsed(to, func(text string) (string, error) { return text, nil })
}

// oneWordOf reads one of the words, in upper or lower case.
func oneWordOf(to *string, words ...string) reader {
	return parsed(to, func(text string) (string, error) {
		word := strings.ToLower(text)
		if !slices.Contains(words, word) {
			return "", fmt.Errorf("%q is not one of %s", text, strings.Join(words, ", "))
		}
		return word, nil
	})
}

// unmarshalled reads a value whose type parses its own text, in upper or lower case.
func unmarshalled(to encoding.TextUnmarshaler) reader {
	return scalar(func(text string) error { return to.UnmarshalText([]byte(strings.ToLower(text))) })
}

func boolean(to *bool) reader {
	return func(node *yaml.Node) error {
		untyped := yaml.Node{Kind: node.Kind, Value: node.Value} // what a variable has given is typed as text
		if err := untyped.Decode(to); err != nil || isEmpty(&untyped) {
			return fmt.Errorf("%q is neither true nor false", node.Value)
		}
		return nil
	}
}

// number reads a whole number from least to most.
func number[T integer](to *T, least, most int64) reader {
	return parsed(to, func(text string) (T, error) {
		n, err := notation.Number(text, least, most)
		return T(n), err
	})
}

// numberIn is number in the form that list and optional take.
func numberIn[T integer](least, most int64) func(*T) reader {
	return func(to *T) reader { return number(to, least, most) }
}

// oneOf reads one of the numbers.
func oneOf[T integer](to *T, values ...T) reader {
	return parsed(to, func(text string) (T, error) {
		n, err := notation.Number(text, 0, math.MaxInt32)
		if err != nil || !slices.Contains(values, T(n)) {
			return 0, fmt.Errorf("%q is not one of %d", text, values)
		}
		return T(n), nil
	})
}

// code24 reads a TAC, a slice differentiator or an area id, as [notation.Code24] does.
func code24[T integer](to *T) reader {
	return parsed(to, func(text string) (T, error) {
		n, err := notation.Code24(text)
		return T(n), err
	})
}

func mcc(to *rrc.PLMN) reader { return plmnDigits(&to.MCC, 3, "3 digits") }
func mnc(to *rrc.PLMN) reader { return plmnDigits(&to.MNC, 2, "2 to 3 digits") }

// plmnDigits reads an MCC or an MNC as text, because its leading zeros count.
func plmnDigits(to *string, minDigits int, expected string) reader {
	const maxDigits = 3
	return parsed(to, func(text string) (string, error) {
		onlyDigits := strings.Trim(text, "0123456789") == ""
		if !onlyDigits || len(text) < minDigits || len(text) > maxDigits {
			return "", fmt.Errorf("%q is not %s", text, expected)
		}
		return text, nil
	})
}

// duration reads a positive duration with its unit.
func duration(to *time.Duration) reader {
	return parsed(to, func(text string) (time.Duration, error) {
		d, err := time.ParseDuration(text)
		if err != nil || d <= 0 {
			return 0, fmt.Errorf("%q is not a duration with its unit, such as 90s or 10m", text)
		}
		return d, nil
	})
}

// octets reads hexadecimal.
func octets(to *[]byte) reader { return parsed(to, textfile.Hex) }

// host reads a name or an address, with or without a port.
func host(to *endpoint.Host, defaultPort uint16) reader {
	return parsed(to, func(text string) (endpoint.Host, error) { return endpoint.ParseHost(text, defaultPort) })
}

// rootURL reads the root of an HTTP API, and drops a slash at its end.
func rootURL(to *string) reader {
	return parsed(to, func(text string) (string, error) {
		if _, err := httpapi.ParseURL(text); err != nil {
			return "", err
		}
		return strings.TrimSuffix(text, "/"), nil
	})
}
