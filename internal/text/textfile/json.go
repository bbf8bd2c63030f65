package textfile

import "fmt"

// JSON converts a JSON document to UTF-8 as [Decode] does, and refuses one that is
// nested deeper than [MaxDepth]. It does not check the syntax.
func JSON(data []byte) ([]byte, error) {
	text, err := Decode(data)
	if err != nil {
		return nil, err
	}
	if isNestedTooDeep(text) {
		return nil, fmt.Errorf("it is nested more than %d deep", MaxDepth)
	}
	return text, nil
}

func isNestedTooDeep(text []byte) bool {
	depth := 0
	inString := false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\':
			i++ // the escaped character may be a quotation mark
		case c == '"':
			inString = !inString
		case inString:
			// A bracket in a string is only text.
		case c == ']' || c == '}':
			depth--
		case c == '[' || c == '{':
			depth++
			if depth > MaxDepth {
				return true
			}
		}
	}
	return false
}
