package alert_test

import (
	"html"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/internal/alert"
)

func atomFeed(contents ...string) string {
	return `<feed xmlns="http://www.w3.org/2005/Atom"><entry><content>` +
		strings.Join(contents, "</content></entry><entry><content>") + "</content></entry></feed>"
}

func TestAlertsInWrappers(t *testing.T) {
	const (
		declaration = `<?xml version="1.0" encoding="UTF-8"?>`
		list        = "choose one with --pick and its number or identifier:\n" +
			`  1  "lab-1"  "Fire & smoke"` + "\n" + `  2  "lab-2"  "Storm"`
		firstText  = `4371 en-US "Fire & smoke"`
		secondText = `4371 en-US "Storm"`
	)
	first := alertWith("lab-1", infoWith(element("headline", "Fire & smoke")))
	second := alertWith("lab-2", infoWith(element("headline", "Storm")))
	both := atomFeed(first, html.EscapeString(second))
	tests := []struct{ name, document, pick, want string }{
		{"Atom", atomFeed(first), "", firstText},
		{"escaped", atomFeed(html.EscapeString(declaration + first)), "", firstText},
		{"CDATA", atomFeed("\n <![CDATA[" + declaration + first + "]]>\n"), "", firstText},
		{
			"EDXL-DE",
			`<EDXLDistribution xmlns="urn:oasis:names:tc:emergency:EDXL:DE:1.0"><contentObject>` +
				"<xmlContent><embeddedXMLContent>" + first + "</embeddedXMLContent></xmlContent>" +
				"</contentObject></EDXLDistribution>",
			"", firstText,
		},
		{"several", both, "", "refused: the file has 2 alerts; " + list},
		{"picked by number", both, "2", secondText},
		{"picked by identifier", both, "lab-1", firstText},
		{"picked beside a faulty one", atomFeed(alertWith("", ""), second), "2", secondText},
		{"number past the end", both, "3", `refused: "3" names 0 of the file's alerts; ` + list},
		{"identifier of two", atomFeed(first, first), "lab-1", `"lab-1" names 2 of the file's alerts`},
		{"other identifier than that of a bare alert", first, "lab-2", `"lab-2" names 0 of the file's alerts`},
		{"cut short after the first", both[:len(both)-60], "", "unexpected EOF"},
		{"links in Atom", atomFeed("", ""), "", "it is a feed that only links to alerts, in 2 items"},
		{"links in RSS", "<rss><channel><item><link>a.xml</link></item></channel></rss>", "", "only links to alerts"},
		{"empty feed", "<feed/>", "", "it is a feed with no alerts"},
		{"web page", "<html><body>Not found<br></body></html>", "", "its root is <html>"},
		{"JSON array", `[{"info":[{"description":"One.<br/>Two."}]}]`, "", "it is JSON, and CAP XML is needed"},
		{"JSON object", "\ufeff{\n \"features\": []}", "", "it is JSON, and CAP XML is needed"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			request := alert.Request{CAP: []byte(test.document), Pick: test.pick}
			if got := summary(network.Plan(request, sent)); !strings.Contains(got, test.want) {
				t.Errorf("\n got %s\nwant %s", got, test.want)
			}
		})
	}
}
