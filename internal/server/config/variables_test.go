package config

import (
	"strings"
	"testing"
)

func TestAVariableGivesItsValue(t *testing.T) {
	const awkward = `a: [b, #"c'} ${OTHER} $1`
	t.Setenv("TOKEN", "sesame")
	t.Setenv("AWKWARD", awkward)
	t.Setenv("NULL", "null")
	for text, want := range map[string]string{
		"http:\n  token: ${TOKEN}":                    "sesame",
		"http: {token: ${TOKEN}}":                     "sesame",
		`http: {token: "<${TOKEN}-${TOKEN}>"}`:        "<sesame-sesame>",
		"http: {token: ${AWKWARD}}":                   awkward,
		"http: {token: ${NULL}}":                      "null",
		"http: {token: $${TOKEN}}":                    "${TOKEN}",
		"http: {token: 'a$${b'}":                      "a${b",
		"http: {token: pa$$word$TOKEN}":               "pa$$word$TOKEN",
		"http: {token: x} # not ${UNSET}":             "x",
		"pcap: &a $${TOKEN}\nhttp: {token: *a}":       "${TOKEN}",
		"\ufeffhttp:\r\n  token: ${TOKEN}\r\ncbc: {}": "sesame",
	} {
		file, err := Parse("f.yaml", []byte(text))
		if err != nil {
			t.Errorf("%q: %v", text, err)
		} else if file.HTTP.Token != want {
			t.Errorf("%q gives %q, want %q", text, file.HTTP.Token, want)
		}
	}
}

func TestAVariableCanBeANumberOrATruthValue(t *testing.T) {
	t.Setenv("MNC", "01")
	t.Setenv("WIDER", "true")
	file, err := Parse("f.yaml", []byte("gnb: {mnc: ${MNC}}\ngateway: {ocudu: {allowWider: ${WIDER}}}"))
	if err != nil || file.GNB.Node.PLMN.MNC != "01" || !file.Gateway.OCUDU.AllowWider {
		t.Errorf("got %+v and %v", file, err)
	}
}

func TestAVariableWithoutAValueIsAnErrorWithItsLine(t *testing.T) {
	t.Setenv("EMPTY", "")
	for text, want := range map[string]string{
		"cbc: {}\nhttp:\n  token: ${NRCAST_UNSET}": "f.yaml:3: http.token: the variable NRCAST_UNSET is not set",
		"gnb:\n  amfs:\n    - a\n    - ${EMPTY}":   "f.yaml:4: gnb.amfs[1]: the variable EMPTY is empty",
		"http: {token: ${TOKEN:-x}}":               `f.yaml:1: http.token: "${TOKEN:-x}" is not a variable`,
		"http:\n  token: ${TOKEN":                  `f.yaml:2: http.token: "${" is not a variable`,
		"${KEY}: 1":                                "f.yaml:1: ${KEY}: unknown key",
	} {
		if _, err := Parse("f.yaml", []byte(text)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", text, err, want)
		}
	}
}
