package console

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"
)

func TestInChromiumETWSIsOneAlertAndItsTestIsDropped(t *testing.T) {
	t.Parallel()
	p := openDemo(t, "ground", laptop)

	p.nrcast("send", "--type", "etws-test", "--everywhere", "Only a test")
	for _, phone := range []string{harbourPhone, cityPhone, hillPhone} {
		p.await(phone, "Silent: test message")
	}

	p.nrcast("send", "--type", "earthquake", "--everywhere", "Take cover")
	for _, phone := range []string{harbourPhone, cityPhone, hillPhone} {
		p.await(phone+".ringing", "Take cover")
		if got := p.text(phone + ` [data-action="history"]`); got != "1 alert" {
			t.Errorf("%s has %s", phone, got)
		}
	}
}

func TestInChromiumPhonesKeepAllTheirAlertsAndStayInView(t *testing.T) {
	t.Parallel()
	const alerts = 5
	p := openDemo(t, "ground", laptop)
	for i := range alerts {
		text := fmt.Sprint("Number ", i, strings.Repeat(" Go inland.", 25))
		p.nrcast("send", "--type", "severe", "--everywhere", text)
	}
	for _, phone := range []string{harbourPhone, cityPhone, hillPhone} {
		p.await(phone+".ringing", "5 alerts")
	}
	p.await("#ringing", "3 of 3 ringing")

	list := p.boxesOf("#phones")[0]
	if last := p.boxesOf(hillPhone)[0]; last.Bottom > list.Bottom || list.Bottom > float64(laptop.height) {
		t.Errorf("the last phone ends at %v, and the list at %v", last.Bottom, list.Bottom)
	}

	p.activate("#dismiss-all")
	p.await("#ringing", "0 of 3 ringing")
	p.activate("#history-1")
	p.awaitCount("#sheet .screen", alerts)
	for i := range alerts {
		p.await("#sheet", fmt.Sprint("Number ", i))
	}
}

func TestInChromiumAPhoneShowsItsModelAndWhatTagsHaveSpared(t *testing.T) {
	t.Parallel()
	p := openDemo(t, "ground", laptop)
	p.await(cityPhone+" .model", "strict")
	p.await(hillPhone+" .model", "android")

	p.nrcast("send", "--type", "severe", "--cell", "0x10", "--period", "2s", "Again and again")
	p.awaitMatch(harbourPhone+" .tags", `^1 read, \d+ repeats skipped$`)
	if words := p.text(cityPhone + " .tags"); words != "" {
		t.Errorf("a phone that has read nothing has %q", words)
	}
	p.await(cityPhone, "Silent: no warning in its cell")
}

func TestInChromiumNewPhonesLandApart(t *testing.T) {
	t.Parallel()
	p := openDemo(t, "ground", laptop)
	p.focus("#model")
	p.press("android")
	p.focus("#add-phone")
	p.press(strings.Repeat(kb.Enter, 6))

	p.awaitCount(".marker", 9)
	p.checkApart(".marker")
	p.checkApart("#labels span")
	p.await("#phone-9 .model", "android")
	p.awaitCount(".marker.no-service", 0)
}

func TestInChromiumTheFocusOutlastsItsButton(t *testing.T) {
	t.Parallel()
	p := openDemo(t, "ground", laptop)
	p.activate("#example")
	p.await(harbourPhone+".ringing", "Tsunami")

	for _, step := range []struct{ button, heir string }{
		{"#dismiss-1", "phone-1"},
		{"#cancel-1", "alert-1"},
		{"#remove-2", "phone-3"},
		{"#remove-3", "phone-1"},
		{"#remove-1", "phones"},
	} {
		p.activate(step.button)
		p.awaitCount(step.button, 0)
		if focused := p.focused(); focused != step.heir {
			t.Errorf("after %s the focus is on %q, and not on %q", step.button, focused, step.heir)
		}
	}
}

func TestInChromiumADoubleClickActsOnce(t *testing.T) {
	t.Parallel()
	p := openDemo(t, "ground", laptop)
	p.click("#sessions-tab")
	p.await("#sessions", "MBS 000001")

	remove := p.centreOf("#remove-1")
	p.clickAt(remove)
	p.awaitCount(harbourPhone, 0)
	p.secondClickAt(remove) // where the next phone's button has come to be

	start := p.centreOf("#session-send")
	p.clickAt(start)
	p.await("#session-outcome", "Session 000002 was started")
	p.secondClickAt(start)

	p.awaitPolls(3)
	phones := p.count(".card.phone")
	sessions := p.count(".card.mbs")
	if phones != 2 || sessions != 2 {
		t.Errorf("there are %d phones and %d sessions", phones, sessions)
	}
}

func TestInChromiumTheTabKeyReachesEveryPart(t *testing.T) {
	t.Parallel()
	p := openDemo(t, "ground", laptop)
	p.nrcast("send", "--type", "severe", "--circle", "24.848,120.925,1km", "Go")
	p.await(harbourPhone+".ringing", "Go")
	p.awaitCount("#cancel-1", 1)

	// tabThrough returns the ids of all that the tab key stops at.
	tabThrough := func() (ids []string) {
		const maxStops = 80
		p.focus("#scene-ground")
		for range maxStops {
			p.press(kb.Tab)
			ids = append(ids, p.focused())
		}
		return ids
	}
	want := func(stops []string, ids string) {
		for id := range strings.FieldsSeq(ids) {
			if !slices.Contains(stops, id) {
				t.Errorf("the tab key does not reach #%s", id)
			}
		}
	}
	want(tabThrough(), `scene-satellite speed-0 alerts-tab type text area everywhere file send example look-1 cancel-1
		clear fit map timeline-tab hold download find timeline model add-phone locate-1 inspect-1 dismiss-1 history-1`)

	for _, tab := range []string{"#alerts-tab", "#timeline-tab"} {
		p.focus(tab)
		p.press(kb.ArrowRight)
	}
	want(tabThrough(), "session-id session-area session-file session-send change-000001-208-93 inspected")
}
