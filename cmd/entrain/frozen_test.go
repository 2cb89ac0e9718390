package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/sink"
	"github.com/entrain/entrain/tracker"
)

// frozenList holds, one a line, what other programs may rely on.
const frozenList = "testdata/frozen.txt"

var freeze = flag.Bool("freeze", false, "add today's exported names, flags and event fields to "+frozenList)

func TestFrozenInterfaceIsStillOffered(t *testing.T) {
	saved, err := os.ReadFile(frozenList)
	if err != nil && !*freeze {
		t.Fatal(err)
	}
	frozen := strings.FieldsFunc(string(saved), func(r rune) bool { return r == '\n' || r == '\r' })
	offered := slices.Concat(offeredCommands(newRootCommand()), offeredEventFields(t), offeredGoAPI(t))
	for _, line := range frozen {
		if !slices.Contains(offered, line) {
			t.Errorf("gone or changed, which breaks the programs that use it: %s", line)
		}
	}
	switch {
	case *freeze && !t.Failed():
		slices.Sort(offered)
		if err := os.WriteFile(frozenList, []byte(strings.Join(slices.Compact(offered), "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	case len(frozen) == 0:
		t.Errorf("%s is empty", frozenList)
	}
}

func offeredCommands(cmd *cobra.Command) []string {
	offered := []string{"command " + cmd.CommandPath()}
	cmd.InitDefaultVersionFlag()
	describe := func(f *pflag.Flag) {
		value := ""
		if f.NoOptDefVal == "" {
			value = " VALUE"
		}
		offered = append(offered, fmt.Sprintf("flag %s --%s%s", cmd.CommandPath(), f.Name, value))
		if f.Shorthand != "" {
			offered = append(offered, fmt.Sprintf("flag %s -%s%s", cmd.CommandPath(), f.Shorthand, value))
		}
	}
	cmd.LocalFlags().VisitAll(describe)
	cmd.InheritedFlags().VisitAll(describe)
	for _, sub := range cmd.Commands() {
		if !sub.Hidden {
			offered = append(offered, offeredCommands(sub)...)
		}
	}
	return offered
}

// offeredEventFields prints an event of every kind as a live run would, and reads the JSON back.
func offeredEventFields(t *testing.T) []string {
	events := []tracker.Event{
		{Type: tracker.BeatEvent, N: 1, BPM: 120, Confidence: 1, Kappa: 1, BeatInBar: 1, BeatsPerBar: 4, BarInPhrase: 1},
		{Type: tracker.TempoEvent, BPM: 120, Confidence: 1},
		{Type: tracker.OnsetEvent, Strength: 1},
		{Type: tracker.SectionEvent, Section: tracker.Break},
		{Type: tracker.SectionEvent, Section: tracker.Drop},
		{Type: tracker.LevelsEvent},
	}
	for _, state := range []tracker.State{tracker.Silent, tracker.Searching, tracker.Disconnected, tracker.Coasting, tracker.Locked} {
		events = append(events, tracker.Event{Type: tracker.StateEvent, State: state})
	}
	var offered []string
	for _, line := range printedLive(t, events) {
		var fields map[string]any
		if err := json.Unmarshal([]byte(line), &fields); err != nil {
			t.Fatalf("%v in %q", err, line)
		}
		for name, value := range fields {
			kind := fmt.Sprintf("%T", value)
			if name == "state" || name == "section" {
				kind = fmt.Sprintf("%q", value)
			}
			offered = append(offered, fmt.Sprintf("event %s %s %s", fields["type"], name, kind))
		}
	}
	return offered
}

// printedLive returns the line that is printed for each event.
func printedLive(t *testing.T, events []tracker.Event) (lines []string) {
	printed := make(writtenLines, 100)
	var all []tracker.EventType
	for _, event := range events {
		all = append(all, event.Type)
	}
	sinks, err := sink.Open(sink.Config{Live: true, Print: &sink.Print{To: printed, Format: sink.JSONL, Events: all}})
	if err != nil {
		t.Fatal(err)
	}
	defer sinks.Close()
	// A busy machine makes an event stale, and it is dropped; so each is sent until it shows.
	for deadline := time.Now().Add(time.Minute); len(lines) < len(events); {
		if time.Now().After(deadline) {
			t.Fatalf("%+v is never printed", events[len(lines)])
		}
		next := events[len(lines):][:1]
		name := next[0].Type.String()
		switch next[0].Type {
		case tracker.StateEvent:
			name = next[0].State.String()
		case tracker.SectionEvent:
			name = next[0].Section.String()
		}
		if err := sinks.Publish(next, stream.Snapshot{Heard: time.Now()}); err != nil {
			t.Fatal(err)
		}
		select {
		case line := <-printed:
			if strings.Contains(line, name) {
				lines = append(lines, line)
			}
		case <-time.After(time.Second):
		}
	}
	return lines
}

type writtenLines chan string

func (w writtenLines) Write(p []byte) (int, error) {
	for line := range strings.Lines(string(p)) {
		w <- line
	}
	return len(p), nil
}
