package textfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
)

// WithJSONLine adds the line to an error from decoding text, if the error tells where it is.
func WithJSONLine(text []byte, err error) error {
	var offset int64
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		offset = syntax.Offset
	} else if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		offset = mismatch.Offset
	} else {
		return err
	}
	// The offset counts the octet that is wrong, which may itself be a line end.
	before := text[:max(0, min(int(offset), len(text))-1)]
	return fmt.Errorf("line %d: %w", 1+bytes.Count(before, []byte("\n")), err)
}
