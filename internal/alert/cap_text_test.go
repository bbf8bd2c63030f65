package alert_test

import (
	"fmt"
	"html"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/internal/alert"
)

// element returns an XML element whose content is a text.
func element(name, text string) string {
	return "<" + name + ">" + html.EscapeString(text) + "</" + name + ">"
}

func wording(headline, description, instruction string) string {
	return element("headline", headline) + element("description", description) + element("instruction", instruction)
}

func pair(kind, name, value string) string {
	return "<" + kind + ">" + element("valueName", name) + element("value", value) + "</" + kind + ">"
}

// infoWith returns an eligible <info> that has some more elements.
func infoWith(elements string) string {
	return `<info><event>Lab event</event><urgency>Immediate</urgency><severity>Extreme</severity>` +
		`<certainty>Observed</certainty>` + elements + `<area><circle>48,11 2</circle></area></info>`
}

func alertWith(identifier, infos string) string {
	return `<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2"><identifier>` + identifier + `</identifier>` +
		`<sender>lab@example.org</sender><status>Actual</status><msgType>Alert</msgType>` + infos + `</alert>`
}

func requestWith(elements string) alert.Request {
	return alert.Request{CAP: []byte(alertWith("lab-1", infoWith(elements)))}
}

// shownText returns the text that a phone shows for a request, and the notes on the text.
func shownText(t *testing.T, request alert.Request) (text, notes string) {
	t.Helper()
	plan, err := network.Plan(request, sent)
	if err != nil || len(plan.Warnings) != 1 {
		t.Fatal(summary(plan, err))
	}
	shown := shownBy(t, plan.Warnings[0], nil)
	if len(shown) != 1 {
		t.Fatalf("the phone shows %v", shown)
	}
	for _, note := range plan.Notes {
		if !strings.Contains(note, "enlarged") {
			notes += note + "\n"
		}
	}
	return shown[0].Text.Body, notes
}

func checkNotes(t *testing.T, got, want string) {
	t.Helper()
	if !strings.Contains(got, want) || (want == "" && got != "") {
		t.Errorf("the notes are %q, want %q", got, want)
	}
}

func TestTheTextOfCAP(t *testing.T) {
	const wirelessText = "layer:SOREM:2.0:WirelessText"
	lowRoads := strings.Repeat(" Keep off the low roads.", 27)
	described := func(description string) string { return wording("", description, "") }
	tests := []struct{ name, elements, want, note string }{
		{"headline and description", wording("Notice", "The dam broke.", ""), "Notice\nThe dam broke.", ""},
		{"description and instruction", wording("", "The dam broke.", "Go up."), "The dam broke.\nGo up.", ""},
		{"instruction alone", wording("", "", "Go up."), "Lab event\nGo up.", ""},
		{
			"two instructions", wording("Rocks", "", "Keep away.") + element("instruction", "Obey the police."),
			"Rocks\nKeep away.\nObey the police.", "",
		},
		{"event alone", "", "Lab event", ""},
		{"filler", wording("Quake", "###", "unknown"), "Quake", `<description> is left out, as it says only "###"`},
		{"Korea's text", wording("Quake", "Long", "") + pair("parameter", "CBSText", "Hold on"), "Hold on", "CBSText"},
		{
			"sections",
			`<description><bulletin><section title="Number">7</section><section title="Empty"/>` +
				`<section title="Storm"><name>Ada</name><top_speed>40 m/s</top_speed></section>` +
				`<section title="Outlook">It lands <b>tonight</b> at the bay.</section></bulletin></description>`,
			"Number: 7\nStorm: name Ada, top speed 40 m/s\nIt lands tonight at the bay.", "",
		},
		{"placeholder", wording("Quake", "", "None"), "Quake", `<instruction> is left out, as it says only "None"`},
		{
			"WirelessText", wording("Storm", "", "") + pair("parameter", wirelessText, "Storm.\nGet to a cellar."),
			"Storm.\nGet to a cellar.", "WirelessText",
		},
		{"empty text for phones", wording("Storm", "", "") + pair("parameter", "CMAMtext", " "), "Storm", ""},

		{"description begins with the headline", wording("FLOOD.", "Flood in town.", ""), "Flood in town.", "once"},
		{"headline is part of a word", wording("Wind", "Windows may break.", ""), "Wind\nWindows may break.", ""},
		{"headline is denied", wording("Leave", "Do not leave.", ""), "Leave\nDo not leave.", ""},
		{"three times the same", wording("Fire. Go.", "Fire. Go.", "Fire. Go."), "Fire.\nGo.", "once"},
		{
			"instruction within the description", wording("Fire", "It spreads. Get out! Smoke is thick.", "Get out."),
			"Fire\nIt spreads. Smoke is thick.\nGet out.", "once",
		},
		{"repeat in one element", described("North. Get out. South. Get out."), "North. Get out. South. Get out.", ""},
		{"numbers that differ", wording("", "Low of -5 C", "Low of 5 C"), "Low of -5 C\nLow of 5 C", ""},

		{
			"wrapped lines",
			described("\n  The river is over the wall in the old town of\n  Lakeside and\n  rising.\n\n  Go."),
			"The river is over the wall in the old town of Lakeside and rising.\nGo.", "",
		},
		{
			"list", described("The river is over the wall in the old town\n* Go up\nWater level: 3 m"),
			"The river is over the wall in the old town\n* Go up\nWater level: 3 m", "",
		},
		{"wrapped Chinese", described("河水已經\n氾濫。"), "河水已經氾濫。", ""},

		{"HTML break", wording("Flood", "", "Shut doors.<br/>Stay in."), "Flood\nShut doors.\nStay in.", "HTML"},
		{
			"HTML list", described(`<P class="x">Gas &amp; <b>smoke</b></P><ul><li>Go in</li><li>Wait</li></ul>`),
			"Gas & smoke\n- Go in\n- Wait", "HTML",
		},
		{
			"HTML link", described(`<style>p{}</style><!-- x -->See <a href="https://a.example/m">the map</a>.`),
			"See the map (https://a.example/m).", "HTML",
		},
		{
			"HTML that is not escaped",
			`<description>Do <b>not</b> go.<br/>See <x>the</x> <a href="http://a.example">map</a></description>`,
			"Do not go.\nSee the map (http://a.example)", "HTML",
		},
		{"real <", described("Sight <50 m, a<b and c>d, <a@b.example>"), "Sight <50 m, a<b and c>d, <a@b.example>", ""},
		{"real < beside HTML", described("Sight <a metre.<br>Stop."), "Sight <a metre.\nStop.", "HTML"},
		{"real &", described("a.example/?a=1&copy=2"), "a.example/?a=1&copy=2", ""},

		{"control characters", described("\x1b[31mFlood\x1b[0m\a no\u009dw"), "Flood now", "control characters"},
		{"references to them", "<headline>&#27;[1mFlood&#x7;&#xC;now</headline>", "Flood now", "control characters"},

		{"curly quote in a short text", described("Don’t wait."), "Don’t wait.", ""},
		{"curly quote in a long text", described("Don’t wait…" + lowRoads), "Don't wait..." + lowRoads, "punctuation"},
		{
			"curly quote beside a letter that needs UCS-2", described("Don’t go to Łódź." + lowRoads),
			"Don’t go to Łódź." + strings.Repeat(" Keep off the low roads.", 24),
			"shortened from 665 to 593 characters",
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			text, notes := shownText(t, requestWith(test.elements))
			if text != test.want {
				t.Errorf("\n got %q\nwant %q", text, test.want)
			}
			checkNotes(t, notes, test.note)
		})
	}
}

func TestShorteningKeepsTheHazardAndWhatToDo(t *testing.T) {
	tests := []struct{ language, headline, hazard, detail, action, advice string }{
		{"en", "Notice", "The dam broke. ", "St. Mary floods by 3 p.m. today. ", "Go up. ", "Call Dr. Lee, if hurt! "},
		{"de", "Hinweis", "Der Damm brach. ", "Am 3. Mai steigt z. B. die Isar. ", "Gehen Sie. ", "Helfen Sie mit. "},
		{"zh", "通知", "水壩已經崩塌。", "河水正在上漲，道路封閉。", "請立即撤離！", "不要駕車，不要涉水。"},
		{"ar", "تنبيه", "انهار السد. ", "هل ترتفع المياه، في الوادي؟ ", "غادر الآن. ", "ابتعد عن الطرق المنخفضة. "},
		{"hi", "सूचना", "बांध टूट गया है। ", "पानी बढ़ रहा है। ", "तुरंत निकलें। ", "सड़कों से दूर रहें। "},
	}
	for _, test := range tests {
		t.Run(test.language, func(t *testing.T) {
			description := test.hazard + strings.Repeat(test.detail, 200)
			instruction := test.action + strings.Repeat(test.advice, 200)
			elements := element("language", test.language) + wording(test.headline, description, instruction)
			text, notes := shownText(t, requestWith(elements))

			details := strings.Count(text, strings.TrimSpace(test.detail))
			advices := strings.Count(text, strings.TrimSpace(test.advice))
			want := test.headline + "\n" + strings.TrimSpace(test.hazard+strings.Repeat(test.detail, details)) +
				"\n" + strings.TrimSpace(test.action+strings.Repeat(test.advice, advices))
			if text != want || details < 5 || advices < 5 {
				t.Errorf("got %q", text)
			}
			checkNotes(t, notes, "whole sentences are left out")
		})
	}
}

func TestASentenceLongerThanAWarningIsCut(t *testing.T) {
	ends := map[string]string{"water ": " water...", "น้ำท่วม ": " น้ำท่วม...", "水": "水...", "🇨🇭": "🇨🇭..."}
	for word, end := range ends {
		t.Run(word, func(t *testing.T) {
			text, notes := shownText(t, requestWith(wording("Flood", strings.Repeat(word, 2000), "Go up.")))
			if !strings.HasPrefix(text, "Flood\n"+word) || !strings.HasSuffix(text, end+"\nGo up.") {
				t.Errorf("got %q", text)
			}
			checkNotes(t, notes, "cut within a sentence")
		})
	}
}

func TestNoCAPAlertIsRefusedForItsLength(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pieces := []string{"Go", " up", " ", ". ", "\n", "€", "’", "…", "<br>", "\ufeff", "&#13;", "。", "水", "🌊"}
	for range 100 {
		alphabet := pieces[:1+random.IntN(len(pieces))]
		text := func() string {
			var text strings.Builder
			for range random.IntN(1200) {
				text.WriteString(alphabet[random.IntN(len(alphabet))])
			}
			return text.String()
		}
		shown, _ := shownText(t, requestWith(wording("Flood "+text(), text(), text())))
		if !strings.HasPrefix(shown, "Flood") {
			t.Fatalf("got %q", shown)
		}
	}
}

func TestATypedText(t *testing.T) {
	requests := map[string]alert.Request{
		"alone":             {Options: alert.Options{Type: "severe", Everywhere: true}},
		"beside a document": {CAP: []byte(alertWith("lab-1", infoWith(element("language", "de"))+infoWith("")))},
	}
	for name, request := range requests {
		t.Run(name+" loses only its control characters", func(t *testing.T) {
			request.Text = "\x1b[31mFlood\x1b[0m\tnow\x00\n<br> Don’t wait.\x1a"
			text, notes := shownText(t, request)
			if want := "Flood now\n<br> Don’t wait."; text != want {
				t.Errorf("got %q, want %q", text, want)
			}
			checkNotes(t, notes, "control characters are left out")
		})
		t.Run(name+" is never shortened", func(t *testing.T) {
			request.Text = strings.Repeat("Don’t wait. ", 60)
			if got := summary(network.Plan(request, sent)); !strings.Contains(got, "text is too long") {
				t.Error(got)
			}
		})
	}
}

func TestATypedTextHasTheAreaOfAllLanguagesOnce(t *testing.T) {
	otherPlace := strings.Replace(infoWith(element("language", "it")), "48,11", "49,11", 1)
	infos := infoWith(element("language", "de")) + infoWith(element("language", "fr")) + otherPlace
	request := alert.Request{CAP: []byte(alertWith("lab-1", infos)), Text: "Flood", Language: "en"}
	want := `4371 en "Flood" shapes=2 tais=0 cells=0; the given text replaces that of the file`
	if got := summary(network.Plan(request, sent)); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestTheClassThatCAPNames(t *testing.T) {
	abduction := pair("eventCode", "SAME", "CAE")
	wireless := func(value string) string { return pair("parameter", "layer:SOREM:2.0:WirelessImmediate", value) }
	tests := []struct{ name, elements, typeName, want string }{
		{"SAME CAE", abduction, "", "4379 "},
		{"CAE of another list", pair("eventCode", "other", "CAE"), "", "4371 "},
		{"SAME CAE with WEAHandling", abduction + pair("parameter", "WEAHandling", "Public Safety"), "", "4396 "},
		{"for wireless", wireless("Yes"), "", "4371 "},
		{"not for wireless", wireless("no"), "", "refused: it is not eligible: its WirelessImmediate is No"},
		{"not for wireless, with a type", wireless("No"), "severe", "4375 "},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			request := requestWith(test.elements)
			request.Type = test.typeName
			if got := summary(network.Plan(request, sent)); !strings.HasPrefix(got, test.want) {
				t.Errorf("got %s, want %s", got, test.want)
			}
		})
	}
}

func TestManyInfos(t *testing.T) {
	minor := strings.Repeat(strings.Replace(infoWith(""), "Extreme", "Minor", 1), 400)
	var different strings.Builder
	for i := range 33 {
		different.WriteString(infoWith(element("headline", fmt.Sprint("Flood ", i))))
	}
	tests := []struct{ name, infos, want string }{
		{"all left out", minor, `refused: it is not eligible: its severity is "Minor"`},
		{"all but one left out", minor + infoWith(""), "in all, 400 <info> elements are left out"},
		{"too many texts", different.String(), "refused: it has more than 32 different texts"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			request := alert.Request{CAP: []byte(alertWith("lab-1", test.infos))}
			if got := summary(network.Plan(request, sent)); !strings.Contains(got, test.want) {
				t.Errorf("got %.300s, want %s", got, test.want)
			}
		})
	}
}

func TestPlacesWithinTheOutlineOfTheWholeAreaAreNoLoss(t *testing.T) {
	outline := "<area><areaDesc>polygonal event area</areaDesc><polygon>48,11 48,12 49,12 48,11</polygon></area>"
	town := "<area>" + pair("geocode", "WARNCELLID", "1") + "</area>"
	_, notes := shownText(t, requestWith(wording("Storm", "", "")+outline+town))
	checkNotes(t, notes, "")
}
