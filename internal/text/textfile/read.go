package textfile

import (
	"fmt"
	"io"
	"os"
)

// The limits on what is read from a file or an HTTP request.
const (
	MaxSize  = 8 << 20 // octets
	MaxDepth = 32      // levels of nesting in JSON or XML
)

// ReadAll reads up to [MaxSize] octets. It refuses a longer input without waiting
// for its end, which may never come.
func ReadAll(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxSize+1))
	if len(data) > MaxSize {
		return nil, fmt.Errorf("it is over the limit of %d octets", MaxSize)
	}
	return data, err
}

// ReadFile reads a file of up to [MaxSize] octets. Its errors name the file.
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
