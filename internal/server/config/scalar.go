package config

import (
	"encoding"
	"errors"
	"fmt"
	"math"
	"path/filepath"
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

func mcc(to *rrc.PLMN) reader { return digits(&to.MCC, 3, "3") }
func mnc(to *rrc.PLMN) reader { return digits(&to.MNC, 2, "2 to 3") }

// digits keeps leading zeros.
func digits(to *string, least int, count string) reader {
	return scalar(func(text string) error {
		if len(text) < least || len(text) > 3 || strings.Trim(text, "0123456789") != "" {
			return fmt.Errorf("%q is not %s digits", text, count)
		}
		*to = text
		return nil
	})
}

func number[T integer](to *T, least, most int64) reader {
	return scalar(func(text string) error {
		n, err := notation.Number(text, least, most)
		*to = T(n)
		return err
	})
}

func oneOf[T integer](to *T, values ...T) reader {
	return scalar(func(text string) error {
		n, err := notation.Number(text, 0, math.MaxInt32)
		if *to = T(n); err != nil || !slices.Contains(values, *to) {
			return fmt.Errorf("%q is not one of %d", text, values)
		}
		return nil
	})
}

func code24[T integer](to *T) reader {
	return scalar(func(text string) error {
		n, err := notation.Code24(text)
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

func word(to *string, words ...string) reader {
	return scalar(func(text string) error {
		if *to = strings.ToLower(text); !slices.Contains(words, *to) {
			return fmt.Errorf("%q is not one of %s", text, strings.Join(words, ", "))
		}
		return nil
	})
}

func host(to *endpoint.Host, defaultPort uint16) reader {
	return parsed(to, func(text string) (endpoint.Host, error) { return endpoint.ParseHost(text, defaultPort) })
}

func rootURL(to *string) reader {
	return parsed(to, func(text string) (string, error) {
		_, err := httpapi.ParseURL(text)
		return strings.TrimSuffix(text, "/"), err
	})
}

// A folder is that of the file, from which its paths count.
type folder string

func (f folder) path(to *string) reader {
	return parsed(to, func(text string) (string, error) {
		if filepath.IsAbs(text) {
			return text, nil
		}
		return filepath.Join(string(f), text), nil
	})
}

// content reads the file that a value names.
func (f folder) content(take func([]byte) error) reader {
	var path string
	return then(f.path(&path), func() error {
		data, err := textfile.ReadFile(path)
		if err != nil {
			return err
		}
		return take(data)
	})
}
