package main

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/alert/cap"
	"github.com/nrcast/nrcast/internal/text/textfile"
	"github.com/nrcast/nrcast/rrc"
)

// alertFlags is the flags of "nrcast send" that describe the alert.
type alertFlags struct {
	options  alert.Options
	language string
	period   time.Duration
	duration time.Duration
	recheck  time.Duration
	maxWait  time.Duration
	capPath  string
	pick     string
	replay   bool
	textPath string
	area     areaFlags
}

func (f *alertFlags) addTo(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.options.Type, "type", "", "the `class` of alert: "+strings.Join(alert.TypeNames(), ", "))
	addNumberFlag(command, &f.options.ID.Value, "id", math.MaxUint16,
		"a message `identifier` of TS 23.041, such as 4371, in place of --type")
	flags.StringVar(&f.language, "language", "", "two-letter `code` of the text's language, such as en")
	flags.BoolVar(&f.options.Everywhere, "everywhere", false, "go to all cells if no area is given, or none is usable")
	flags.BoolVar(&f.options.Replace, "replace", false, "end every other alert of this server")
	flags.DurationVar(&f.period, "period", alert.DefaultPeriod, "time between broadcasts")
	flags.DurationVar(&f.duration, "for", alert.DefaultDuration,
		"how long the alert is broadcast, unless its CAP file has an expiry")
	flags.DurationVar(&f.recheck, "recheck", 0,
		"have phones outside the shapes check their position again this often: 6s to 1h, or 0 for never "+
			"(default cbc.recheck in the server's configuration)")
	flags.DurationVar(&f.maxWait, "max-wait", 0,
		"how long a phone may look for its position before it shows the alert anyway, up to 254s "+
			"(default: the phone decides)")
	flags.StringVar(&f.capPath, "cap", "", "take the alert from this CAP 1.1 or 1.2 `file`, or - for standard input")
	flags.StringVar(&f.pick, "pick", "", "the `number` or identifier of the alert to take from a CAP feed of several")
	flags.BoolVar(&f.replay, "replay", false, "move the CAP file's times to the present, and send it as a new alert")
	flags.StringVar(&f.textPath, "text-file", "", "take the text from this `file`, or - for standard input")
	f.area.addTo(command, "broadcast in this `cell`, as in 0x10, 208-93-0x10 or lte:0x101 (repeatable)")
}

// read makes a request of the flags, the files that they name and the text in args.
func (f *alertFlags) read(command *cobra.Command, args []string) (alert.Request, error) {
	places, err := f.area.read(command)
	if err != nil {
		return alert.Request{}, err
	}
	request := alert.Request{Options: f.options, Language: f.language, Places: places, Pick: f.pick, Replay: f.replay}
	request.ID.Present = command.Flags().Changed("id")
	request.PeriodSeconds = int(f.period.Seconds())
	request.DurationSeconds = int(f.duration.Seconds())
	request.RecheckSeconds = secondsIfGiven(command, "recheck", f.recheck)
	request.MaxWaitSeconds = secondsIfGiven(command, "max-wait", f.maxWait)
	if err := f.checkUsage(request.Options, args); err != nil {
		return alert.Request{}, err
	}

	request.Text, err = f.readText(command, args)
	if err != nil || f.capPath == "" {
		return request, err
	}
	if f.hasText(args) && strings.TrimSpace(request.Text) == "" {
		return alert.Request{}, usageErrorf("the text is empty; leave it out to send that of the CAP file")
	}
	if request.CAP, err = readInput(command, f.capPath); err != nil {
		return request, err
	}
	// The server would refuse it too, but its answers come without line ends, and this one has a list.
	if _, err := cap.Pick(request.CAP, request.Pick); errors.Is(err, cap.ErrChoice) {
		return request, err
	}
	return request, nil
}

func (f *alertFlags) hasText(args []string) bool { return len(args) > 0 || f.textPath != "" }

// isWholeSeconds reports whether a duration is one that NGAP and the API can carry.
func isWholeSeconds(d time.Duration) bool { return d%time.Second == 0 }

func secondsIfGiven(command *cobra.Command, flag string, value time.Duration) rrc.Optional[int] {
	return rrc.Optional[int]{Value: int(value.Seconds()), Present: command.Flags().Changed(flag)}
}

// checkUsage refuses flags and arguments that do not go together.
func (f *alertFlags) checkUsage(options alert.Options, args []string) error {
	isCAP := f.capPath != ""
	switch {
	case min(f.period, f.duration) < time.Second || !isWholeSeconds(f.period) || !isWholeSeconds(f.duration):
		return usageErrorf("--period and --for are whole seconds, at least 1s")
	case !isWholeSeconds(f.recheck) || !isWholeSeconds(f.maxWait):
		return usageErrorf("--recheck and --max-wait are whole seconds")
	case isCAP && f.language != "" && !f.hasText(args):
		return usageErrorf("--language is that of a typed text, and a CAP file names its own")
	case f.capPath == stdinName && (f.textPath == stdinName || f.area.geoJSONPath == stdinName):
		return usageErrorf("standard input can stand for only one file")
	case !isCAP && (f.replay || f.pick != ""):
		return usageErrorf("--replay and --pick need --cap")
	case !isCAP && options.Type == "" && !options.ID.Present:
		return usageErrorf("give --type or --id; the types are %s", strings.Join(alert.TypeNames(), ", "))
	case len(args) > 0 && f.textPath != "":
		return usageErrorf("give a text or --text-file, and not both")
	}
	return nil
}

// readText returns the text of --text-file or of the argument. With neither, it is empty.
func (f *alertFlags) readText(command *cobra.Command, args []string) (string, error) {
	if f.textPath == "" {
		return decodeText("the text", []byte(strings.Join(args, "")))
	}
	data, err := readInput(command, f.textPath)
	if err != nil {
		return "", err
	}
	return decodeText(f.textPath, data)
}

// decodeText converts data to UTF-8. source names it in an error.
func decodeText(source string, data []byte) (string, error) {
	text, err := textfile.Decode(data)
	if err != nil {
		return "", fmt.Errorf("%s: %w", source, err)
	}
	return string(text), nil
}
