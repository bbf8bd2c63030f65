package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/text/textfile"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

var errIncomplete = errors.New("the air is not yet as asked; the server has stored the change, and keeps trying")

func sendCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "send [flags] TEXT",
		Short: "Send an alert, from a text or a CAP file, and say where it is on the air",
		Long: "Send an alert, from a text or a CAP file, and say where it is on the air.\n" +
			"CAP signatures are not checked.\n\nTypes: " + strings.Join(alert.TypeNames(), ", "),
		Example: `  nrcast send --type extreme --circle 24.78,120.99,5km "Leave the coast now"
  nrcast send --cap alert.xml --dry-run`,
		Args: cobra.MaximumNArgs(1),
	}
	readRequest, remote, asJSON := requestFlags(command), remoteFlags(command), jsonFlag(command)
	dryRun := command.Flags().Bool("dry-run", false, "print the mapping and the NGAP PDUs; needs no server")
	at := command.Flags().String("at", "", "the `time` of a dry run, as in 2026-01-31T14:00:00+01:00")
	command.RunE = action(func(command *cobra.Command, args []string) (err error) {
		now := time.Now()
		if *at != "" {
			if now, err = time.Parse(time.RFC3339, *at); err != nil || !*dryRun {
				return misusef("--at needs --dry-run, and a time such as 2026-01-31T14:00:00+01:00")
			}
		}
		request, err := readRequest(args)
		if err != nil {
			return err
		}
		var result cbc.Result
		if *dryRun {
			result, err = sendDry(remote, request, now)
		} else {
			err = remote.call(command, func(ctx context.Context, client *httpapi.Client, root string) (err error) {
				result, err = cbc.Client{Client: client, Root: root}.Send(ctx, request)
				return err
			})
		}
		if err == nil {
			err = show(command, *asJSON, result)
		}
		if err == nil && !result.Complete() {
			return errIncomplete
		}
		return err
	})
	return command
}

func sendDry(remote *remote, request alert.Request, now time.Time) (cbc.Result, error) {
	file, err := remote.file()
	if err != nil {
		return cbc.Result{}, err
	}
	return cbc.DryRun(new(file.Network()), request, now)
}

// requestFlags returns a function that reads the request from the flags and arguments.
func requestFlags(command *cobra.Command) func(args []string) (alert.Request, error) {
	var request alert.Request
	flags := command.Flags()
	flags.StringVar(&request.Type, "type", "", "the `class` of alert")
	numberFlag(command, &request.ID.Value, "id", math.MaxUint16, "a message `identifier`, in place of --type")
	flags.StringVar(&request.Language, "language", "", "ISO 639-1 `code` of the text")
	flags.BoolVar(&request.Everywhere, "everywhere", false, "go to all cells if there is no usable area")
	flags.BoolVar(&request.Replace, "replace", false, "end every other alert, and leave out the concurrent indicator")
	period := flags.Duration("period", alert.DefaultPeriod, "time between broadcasts")
	duration := flags.Duration("for", alert.DefaultDuration, "how long it is live, unless CAP says")
	capPath := flags.String("cap", "", "take the alert from this CAP 1.1 or 1.2 `file`, or - for standard input")
	textPath := flags.String("text-file", "", "take the text from this `file`, or - for standard input")
	readPlaces := placeFlags(command, "`cell`: 0x10, 208-93-0x10 or lte:0x101 (repeatable)")
	return func(args []string) (_ alert.Request, err error) {
		request.ID.Present, request.PeriodSeconds, request.DurationSeconds = flags.Changed("id"), int(period.Seconds()), int(duration.Seconds())
		if request.Places, err = readPlaces(); err != nil {
			return request, err
		}
		switch {
		case *period < time.Second || *period%time.Second != 0 || *duration < time.Second:
			return request, misusef("--period and --for are whole seconds, at least 1s")
		case *capPath != "" && (len(args) > 0 || *textPath != "" || request.Language != "" || !reflect.ValueOf(request.Places).IsZero()):
			return request, misusef("a CAP file has its own text, language and area")
		case *capPath != "":
			request.CAP, err = readInput(command, *capPath)
			return request, err
		case request.Type == "" && !request.ID.Present:
			return request, misusef("give --type or --id; the types are %s", strings.Join(alert.TypeNames(), ", "))
		}
		request.Text, err = readText(command, *textPath, args)
		return request, err
	}
}

func readText(command *cobra.Command, path string, args []string) (string, error) {
	data, source := []byte(strings.Join(args, "")), "the text"
	if path != "" {
		if len(args) > 0 {
			return "", misusef("give a text or --text-file, and not both")
		}
		var err error
		if data, err = readInput(command, path); err != nil {
			return "", err
		}
		source = path
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return "", fmt.Errorf("%s: %w", source, err)
	}
	return string(text), nil
}
