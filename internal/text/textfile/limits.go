package textfile

import (
	"fmt"
	"io"
	"os"
)

// The limits on what is read from a file or a request.
const (
	MaxSize  = 8 << 20
	MaxDepth = 32
)

// ReadAll stops at the limit, so an endless input is refused at once.
func ReadAll(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxSize+1))
	if len(data) > MaxSize {
		return nil, fmt.Errorf("it is over the limit of %d octets", MaxSize)
	}
	return data, err
}

// JSON is Decode for JSON, which must not be nested too deeply.
func JSON(data []byte) ([]byte, error) {
	text, err := Decode(data)
	depth, quoted := 0, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == ']' || c == '}':
			depth--
		case c == '[' || c == '{':
			if depth++; depth > MaxDepth {
				return nil, fmt.Errorf("it is nested more than %d deep", MaxDepth)
			}
		}
	}
	return text, err
}

// ReadFile is ReadAll for a path.
func ReadFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := ReadAll(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return data, nil
}
