package outputs

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/entrain/entrain/stream/sink/printer"
	"github.com/entrain/entrain/tracker"
)

const formatNone printer.Format = "none"

var (
	formats       = []printer.Format{printer.JSONL, printer.Times, printer.Text, formatNone}
	defaultEvents = []tracker.EventType{tracker.BeatEvent, tracker.TempoEvent, tracker.StateEvent}
	allEvents     = append(slices.Clone(defaultEvents), tracker.OnsetEvent)
)

// Options holds the flags that choose outputs. The zero value prints to stdout and no more.
type Options struct {
	format printer.Format
	events []tracker.EventType
}

// AddFlags declares the flags. Each checks its value as it is parsed.
func (o *Options) AddFlags(flags *pflag.FlagSet) {
	flags.Func("format", "what to print, by `name`: jsonl, times, text or none (default: jsonl, but readable on a terminal)", o.setFormat)
	flags.Func("events", "which events to print, as a `list` of beat, tempo, state and onset (default: all but onset)", o.addEvents)
}

func (o *Options) setFormat(typed string) error {
	o.format = printer.Format(strings.ToLower(strings.TrimSpace(typed)))
	if !slices.Contains(formats, o.format) {
		return fmt.Errorf("choose from %s", oneOf(formats))
	}
	return nil
}

func (o *Options) addEvents(typed string) error {
	names := strings.Fields(strings.ReplaceAll(strings.ToLower(typed), ",", " "))
	if len(names) == 0 {
		return fmt.Errorf("choose from %s", oneOf(allEvents))
	}
	for _, name := range names {
		i := slices.IndexFunc(allEvents, func(t tracker.EventType) bool { return t.String() == name })
		if i < 0 {
			return fmt.Errorf("there is no event %q; choose from %s", name, oneOf(allEvents))
		}
		o.events = append(o.events, allEvents[i])
	}
	return nil
}

func oneOf[T any](choices []T) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(choices), "[]"), " ", ", ")
}
