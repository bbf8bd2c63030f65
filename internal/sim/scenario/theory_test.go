package scenario

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"
)

// The share of idle phones that one cell has alerted by time t, from the specifications alone.
// Times are in ms, which are slots at 15 kHz. Each reception fails by itself with the chance p, and q = 1-p.
//
//  1. TS 38.304 §7.1: the identities spread evenly over N frames of the cycle T, and Ns occasions in each.
//     A phone with the occasion o is first paged at o + cT with the chance p^c q.
//  2. TS 38.331 §5.2.2.2.2: it then reads SIB1, which comes every 160 ms. It gets the
//     (j+1)th after the paging with the chance p^j q.
//  3. TS 38.331 §5.2.2.3.2: the nth SI message has windows at (n-1)w + kP. Let m of them lie from
//     when it can use that SIB1 up to t. The K segments rotate, so b = m mod K of them come a+1 times, and the
//     others a = m div K times.
//  4. TS 38.331 §5.2.2.4.9: it needs each segment once, so G(m) = (1 - p^(a+1))^b (1 - p^a)^(K-b).
//
// So F(t) is the mean over o of the sum over c and j of p^(c+j) q² G(m).
//
// How long a cell goes on is its own choice. Ours pages a text for one cycle, and ends K+1 windows after
// the last phone can have acted on SIB1. It pages and sends an alarm without a break.
type theory struct {
	cycle, frameSpacing, ns int // T and T/N are in frames
	periodicity             int // P, in frames
	place, windowLength     int // n and w
	pages                   int // of the text, or 0 for an ETWS alarm
	loss                    float64
	isStrict                bool // a strict phone needs 20 ms to use a SIB1, and a default one no time
}

const (
	frame      = 10
	sib1Period = 160
	// slowestReader is the time that our cells leave a phone to act on SIB1.
	slowestReader = 40
	// sentAt is time 0 of the formula. The frame numbers begin anew then, and the phones have long been asleep.
	sentAt = 10240 * time.Millisecond
	// theoryHorizon ends before a text is repeated.
	theoryHorizon = 5000
)

// segments returns K. A page takes 83 octets (TS 23.041 §9.3.35), and an SI message of 2976 bits has room for 361.
func (th theory) segments() int { return max(1, (1+83*th.pages+360)/361) }

func (th theory) occasions() (times []int) {
	for pagingFrame := 0; pagingFrame < th.cycle; pagingFrame += th.frameSpacing {
		for slot := range th.ns {
			times = append(times, pagingFrame*frame+slot)
		}
	}
	return times
}

func (th theory) model() (name string, sib1Delay int) {
	if th.isStrict {
		return "strict", 20
	}
	return "default", 0
}

func sib1After(t int) int { return (t/sib1Period + 1) * sib1Period }

// windowsBy counts the windows from time 0 up to and including t.
func (th theory) windowsBy(t int) int {
	period := th.periodicity * frame
	return (t - (th.place-1)*th.windowLength + period) / period
}

// shareBy returns F(t).
func (th theory) shareBy(t int) float64 {
	occasions := th.occasions()
	pagingEnds := t
	windows := th.windowsBy(t)
	if th.pages > 0 {
		pagingEnds = th.cycle * frame
		lastReady := sib1After(occasions[len(occasions)-1]) + slowestReader
		windows = min(windows, th.windowsBy(lastReady)+th.segments()+1)
	}

	_, delay := th.model()
	p := th.loss
	sum := 0.0
	for _, o := range occasions {
		for c := 0; o+c*th.cycle*frame < pagingEnds; c++ {
			first := sib1After(o + c*th.cycle*frame)
			for j := 0; first+j*sib1Period <= t; j++ {
				m := max(0, windows-th.windowsBy(first+j*sib1Period+delay-1))
				sum += math.Pow(p, float64(c+j)) * (1 - p) * (1 - p) * th.hasAllSegments(m)
			}
		}
	}
	return sum / float64(len(occasions))
}

// hasAllSegments returns G(m).
func (th theory) hasAllSegments(m int) float64 {
	k := th.segments()
	once := func(tries int) float64 { return 1 - math.Pow(th.loss, float64(tries)) }
	return math.Pow(once(m/k+1), float64(m%k)) * math.Pow(once(m/k), float64(k-m%k))
}

// departure says when the share of alerted phones first differs from F by more than chance, or is empty.
func (th theory) departure(outcomes []Outcome) string {
	// By the Dvoretzky-Kiefer-Wolfowitz inequality, chance exceeds this for at most one seed in a thousand.
	phones := float64(len(outcomes))
	samplingError := math.Sqrt(math.Log(2/0.001) / (2 * phones))

	alertedIn := make([]int, theoryHorizon/frame+1)
	for _, o := range outcomes {
		if o.Alerted.Present {
			alertedIn[(o.Alerted.Value-sentAt)/(frame*time.Millisecond)]++
		}
	}
	alerted := 0
	for i, count := range alertedIn {
		alerted += count
		endOfFrame := (i+1)*frame - 1
		share := float64(alerted) / phones
		if want := th.shareBy(endOfFrame); math.Abs(share-want) > samplingError {
			return fmt.Sprintf("by %d ms the share is %.3f, want %.3f ± %.3f", endOfFrame, share, want, samplingError)
		}
	}
	return ""
}

func (th theory) scenario(phones int) string {
	const charactersPerPage = 93
	warning := "type: earthquake"
	if th.pages > 0 {
		warning = "type: severe, text: " + strings.Repeat("a", th.pages*charactersPerPage)
	}
	earlierSIBs := "[]"
	if th.place == 2 {
		earlierSIBs = "[{type: 2, hex: '000000000000'}]"
	}
	model, _ := th.model()
	return fmt.Sprintf(`duration: %s
loss: %g%%
gnb:
  cells:
    - paging: {cycle: %d, frameSpacing: %d, ns: %d}
      warningPeriodicity: %d
      siWindowLength: %d
      sibs: %s
phones: [{name: town, count: %d, model: %s, position: "10,10"}]
steps: [{at: %s, send: {name: a, everywhere: true, %s}}]`,
		sentAt+theoryHorizon*time.Millisecond, 100*th.loss, th.cycle, th.frameSpacing, th.ns,
		th.periodicity, th.windowLength, earlierSIBs, phones, model, sentAt, warning)
}

func TestOneCellAgreesWithTheClosedForm(t *testing.T) {
	const phones = 4000
	for _, th := range []theory{
		{cycle: 128, frameSpacing: 16, ns: 1, periodicity: 8, place: 1, windowLength: 10, pages: 5},
		{cycle: 128, frameSpacing: 16, ns: 1, periodicity: 8, place: 1, windowLength: 10, pages: 15, loss: 0.2,
			isStrict: true},
		{cycle: 32, frameSpacing: 2, ns: 2, periodicity: 16, place: 2, windowLength: 40, pages: 5, loss: 0.3},
		{cycle: 256, frameSpacing: 16, ns: 4, periodicity: 64, place: 2, windowLength: 20, pages: 10, loss: 0.1},
		{cycle: 64, frameSpacing: 8, ns: 1, periodicity: 32, place: 1, windowLength: 10, loss: 0.5},
	} {
		t.Run(fmt.Sprintf("%+v", th), func(t *testing.T) {
			outcomes := slices.Collect(mustPlay(t, th.scenario(phones), Options{}).Outcomes("a"))
			if departure := th.departure(outcomes); departure != "" {
				t.Error(departure)
			}

			for name, spoil := range map[string]func(*theory){
				"cycle":  func(wrong *theory) { wrong.cycle *= 2 },
				"window": func(wrong *theory) { wrong.place++ },
				"period": func(wrong *theory) { wrong.periodicity *= 2 },
				"loss":   func(wrong *theory) { wrong.loss += 0.05 },
			} {
				wrong := th
				spoil(&wrong)
				if wrong.departure(outcomes) == "" {
					t.Errorf("a wrong %s would pass too", name)
				}
			}
		})
	}
}
