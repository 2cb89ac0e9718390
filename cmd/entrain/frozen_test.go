package main

import (
	"bytes"
	"encoding"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/entrain/entrain/configs"
	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/sink"
	"github.com/entrain/entrain/tracker"
)

// frozenList holds, one a line, the commands, flags, settings keys and event fields of the man page.
const frozenList = "testdata/frozen.txt"

var freeze = flag.Bool("freeze", false, "rewrite "+frozenList+" from today's program")

func TestFrozenInterfaceIsStillOffered(t *testing.T) {
	offered := slices.Concat(offeredCommands(newRootCommand()), offeredEventFields(t))
	for _, key := range offeredKeys() {
		offered = append(offered, "key "+key)
	}
	if *freeze {
		slices.Sort(offered)
		if err := os.WriteFile(frozenList, []byte(strings.Join(slices.Compact(offered), "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	frozen, err := os.ReadFile(frozenList)
	if err != nil || len(frozen) == 0 {
		t.Fatalf("%s is missing or empty: %v", frozenList, err)
	}
	for line := range strings.Lines(string(frozen)) {
		if !slices.Contains(offered, strings.TrimSpace(line)) {
			t.Errorf("gone or changed, which breaks the programs that follow the manual: %s", line)
		}
	}
}

func TestFrozenGoNamesStillCompile(t *testing.T) {
	if problems, err := exec.Command("go", "build", "./testdata/frozen").CombinedOutput(); err != nil {
		t.Errorf("a Go program that follows the manual no longer compiles: %v\n%s", err, problems)
	}
}

func offeredCommands(cmd *cobra.Command) []string {
	offered := []string{"command " + cmd.CommandPath()}
	cmd.InitDefaultVersionFlag()
	cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
		if f.Hidden {
			return
		}
		line := "flag " + cmd.CommandPath() + " --" + f.Name
		if f.Shorthand != "" {
			line += " -" + f.Shorthand
		}
		if f.NoOptDefVal == "" {
			line += " VALUE"
		}
		offered = append(offered, line)
	})
	for _, sub := range cmd.Commands() {
		if !sub.Hidden {
			offered = append(offered, offeredCommands(sub)...)
		}
	}
	return offered
}

// offeredKeys returns the keys of a settings file, as "osc.target" for the key target of the table osc.
func offeredKeys() []string {
	return slices.Concat([]string{"preset", "lead"}, settingsKeys("", reflect.TypeFor[tracker.Config]()),
		settingsKeys("input.", reflect.TypeOf(configs.Settings{}.Input)), settingsKeys("", reflect.TypeOf(configs.Settings{}.Sinks)))
}

func settingsKeys(prefix string, table reflect.Type) (keys []string) {
	for table.Kind() == reflect.Slice || table.Kind() == reflect.Pointer {
		table = table.Elem()
	}
	if table.Kind() != reflect.Struct || reflect.PointerTo(table).Implements(reflect.TypeFor[encoding.TextUnmarshaler]()) {
		return []string{strings.TrimSuffix(prefix, ".")}
	}
	for field := range table.Fields() {
		if key, _, _ := strings.Cut(field.Tag.Get("toml"), ","); field.Anonymous && key == "" {
			keys = append(keys, settingsKeys(prefix, field.Type)...)
		} else if key != "" && key != "-" {
			keys = append(keys, settingsKeys(prefix+key+".", field.Type)...)
		}
	}
	return keys
}

// offeredEventFields encodes an event of every kind, and reads the JSON back.
func offeredEventFields(t *testing.T) []string {
	events := []tracker.Event{
		{Type: tracker.BeatEvent, N: 1, BPM: 120, Confidence: 1, Kappa: 1, BeatInBar: 1, BeatsPerBar: 4, BarInPhrase: 1},
		{Type: tracker.TempoEvent, BPM: 120, Confidence: 1},
		{Type: tracker.OnsetEvent, Strength: 1},
		{Type: tracker.SectionEvent, Section: tracker.Break},
		{Type: tracker.SectionEvent, Section: tracker.Drop},
		{Type: tracker.SectionEvent, Section: tracker.Resume},
		{Type: tracker.LevelsEvent},
	}
	for _, state := range []tracker.State{tracker.Silent, tracker.Searching, tracker.Disconnected, tracker.Coasting, tracker.Locked} {
		events = append(events, tracker.Event{Type: tracker.StateEvent, State: state})
	}
	lines := [][]byte{printedLive(t)}
	for _, event := range events {
		lines = append(lines, event.AppendJSON(nil, true))
	}
	var offered []string
	for _, line := range lines {
		var fields map[string]any
		if err := json.Unmarshal(line, &fields); err != nil {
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

// printedLive returns the line that a live run prints for a change of state, which is never dropped as stale.
func printedLive(t *testing.T) []byte {
	var printed bytes.Buffer
	sinks, err := sink.Open(sink.Config{
		Live: true, Print: &sink.Print{To: &printed, Format: sink.JSONL, Events: []tracker.EventType{tracker.StateEvent}},
	})
	if err != nil {
		t.Fatal(err)
	}
	err = sinks.Publish([]tracker.Event{{Type: tracker.StateEvent}}, stream.Snapshot{Heard: time.Now()})
	if err := errors.Join(err, sinks.Close()); err != nil {
		t.Fatal(err)
	}
	return printed.Bytes()
}
