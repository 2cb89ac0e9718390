package configs

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/entrain/entrain/stream/sink/output"
	"github.com/entrain/entrain/tracker"
)

func ExampleLoad() {
	settings, err := Load("classic", "")
	if err != nil {
		panic(err)
	}
	settings.Lead = 40 * time.Millisecond
	fmt.Println(settings.Tracker.Classic, settings.Validate())
	// Output: true <nil>
}

func loadText(t *testing.T, preset, content string) (Settings, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "mine.toml")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return Load(preset, path)
}

func TestEveryPresetIsPossible(t *testing.T) {
	if got := strings.Join(Names(), " "); got != "default band classic dj mic" {
		t.Errorf("the presets are %s", got)
	}
	for _, name := range Names() {
		settings, err := Load(name, "")
		if err = errors.Join(err, settings.Validate()); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
	if _, err := Load("club", ""); !errors.Is(err, ErrUnknownPreset) || !strings.Contains(err.Error(), "dj, mic") {
		t.Errorf("an unknown preset gave %v", err)
	}
}

func TestTheDefaultPresetIsTheLibrarysDefault(t *testing.T) {
	settings, err := Load("", "")
	if err != nil || !reflect.DeepEqual(settings.Tracker, tracker.DefaultConfig()) {
		t.Errorf("got %+v, %v", settings.Tracker, err)
	}
}

func TestAFileAsUsersSaveItLiesOverItsPreset(t *testing.T) {
	const clean = "# Mine\npreset = \"classic\"\nlead = \"40ms\"\nmin_bpm = 100.5\n"
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	if err != nil {
		t.Fatal(err)
	}
	for name, content := range map[string]string{
		"clean":           clean,
		"byte-order mark": "\ufeff" + clean,
		"UTF-16":          utf16,
		"CRLF":            strings.ReplaceAll(clean, "\n", "\r\n"),
		"code page":       "# Caf\xe9\n" + clean,
		"capitals":        strings.ToUpper(clean),
		"no-break spaces": strings.ReplaceAll(clean, " ", "\u00a0"),
	} {
		got, err := loadText(t, "", content)
		if err != nil || !got.Tracker.Classic || got.Lead != 40*time.Millisecond || got.Tracker.MinBPM != 100.5 {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
	got, err := loadText(t, "default", clean)
	if err != nil || got.Tracker.Classic || got.Tracker.MinBPM != 100.5 {
		t.Errorf("with the caller's preset: got %+v, %v", got, err)
	}
}

func TestAMistakeIsNamedWithItsLine(t *testing.T) {
	for content, want := range map[string]string{
		"\nmin-bpm = 90":                    `line 2: unknown key "min-bpm"; did you mean min_bpm?`,
		"\n\n[lights]\ncolour = 1":          `line 3: unknown key "lights"; the keys here are preset, lead`,
		"min_bpm = \"90\"":                  "line 1: min_bpm must be a number",
		"min_bpm = 90,5":                    "line 1: cannot read `min_bpm = 90,5`: the value must be a number",
		"min_bpm = nan":                     "line 1: min_bpm must be a number",
		"min_bpm = 90\nMIN_BPM = 91":        "line 2: min_bpm is set twice",
		"\nlead = 40":                       "line 2: lead must be a time with its unit",
		"\nlead = 40ms":                     `line 2: cannot read ` + "`lead = 40ms`" + `: the value must be a time with its unit, in quotes`,
		"\nlead = \"3s\"":                   "line 2: lead 3s is outside",
		"\npreset = \"club\"":               `line 2: unknown preset "club"`,
		"\nBEATS_PER_BAR = 0":               "line 2: beats_per_bar 0 is outside 2 to 12",
		"beats_per_bar = 1":                 "line 1: beats_per_bar 1 is outside 2 to 12",
		"beats_per_bar = 13":                "line 1: beats_per_bar 13 is outside 2 to 12",
		"beats_per_bar = '4/4'":             "line 1: beats_per_bar must be a whole number",
		"beats_per_bar = 4/4":               "the value must be a whole number",
		"preset = “dj”":                     "straight quotes",
		"novelty = \"fl\xfcx\"":             "line 1: novelty has letters from a legacy code page",
		"```toml\nmin_bpm = 90\n```":        "line 1: cannot read \"```toml\": remove the code fence",
		"classic = true\nbeats_per_bar = 3": "line 2: beats_per_bar cannot be used with the classic preset",
		"max_bpm = 50":                      "line 1: with this max_bpm, min_bpm 55",
		"\ndelay = '11s'":                   "line 2: delay 11s is outside 0s to 10s",
		"\x00l\x00e\x00a\x00d":              "save it as UTF-8",
		"\n\nmin_bpm = 300":                 "line 3: ",
		"lead = 0\nmax_bpm = 50":            "line 2: ",
	} {
		settings, err := loadText(t, "", content)
		if err == nil {
			err = settings.Validate()
		}
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "mine.toml") {
			t.Errorf("%q gave %v, want %q", content, err, want)
		}
	}
}

func TestValidationWaitsForTheCallersChanges(t *testing.T) {
	settings, err := loadText(t, "", "min_bpm = 220")
	if err != nil {
		t.Fatal(err)
	}
	settings.Tracker.MaxBPM = 300
	if err := settings.Validate(); err != nil {
		t.Errorf("a change that mends the file gave %v", err)
	}
	settings.Tracker.MinBPM = 350
	if problem, ok := errors.AsType[*tracker.ConfigError](settings.Validate()); !ok || problem.Key != "min_bpm" {
		t.Errorf("the caller's own mistake gave %v", settings.Validate())
	}
}

func TestKeysInTablesAndArraysHaveTheirLines(t *testing.T) {
	content := []byte("[a]\nb.c = 1\n[[d]]\ne = 2\n[[d]]\n\ne = [3, {f = 4}]\n")
	lines := newIndex(content).lines
	for key, want := range map[string]int{
		"a.b.c": 2, "d[0].e": 4, "d[1].e[1].f": 7, "d[1].missing": 0, "z": 0,
	} {
		if got := lines[key]; got != want {
			t.Errorf("%s is on line %d, want %d", key, got, want)
		}
	}
}

func FuzzSettingsFile(f *testing.F) {
	f.Add("preset = \"dj\"\nlead = \"40ms\"\nmax_bpm = 50\n")
	f.Add("[[osc]]\ntarget = \"a\"\n[midi]\nx = [{y = 1}]\n")
	f.Fuzz(func(t *testing.T, content string) {
		settings, err := Parse(content)
		if err == nil {
			err = settings.Validate()
		}
		if err != nil && !strings.HasPrefix(err.Error(), "settings: line ") && !strings.ContainsRune(content, 0) {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}

func TestAFileOfTheFirstReleaseOpensWhole(t *testing.T) {
	got, err := Load("", "testdata/released.toml")
	if err = errors.Join(err, got.Validate()); err != nil {
		t.Fatal(err)
	}
	want, err := Load("dj", "")
	if err != nil {
		t.Fatal(err)
	}
	config := &want.Tracker
	config.MinBPM, config.MaxBPM, config.StartBPM, config.Novelty, config.Agility, config.Sensitivity = 118, 150.5, 128, "hfc", 1.5, -0.5
	const ms = time.Millisecond
	want.Lead, want.file = 40*ms, got.file
	want.Sinks = output.Defaults(40 * ms)
	sinks := &want.Sinks
	sinks.Stdout.Lead, sinks.Monitor.Lead = 0, 10*ms
	sinks.Web = output.Web{Address: "127.0.0.1:8080", Origins: []string{"http://localhost:3000"}, Lead: 20 * ms}
	resolume := sinks.OSC[0]
	resolume.Target, resolume.Resolume = "127.0.0.1:7000", true
	sinks.OSC = []output.OSC{{
		Target: "127.0.0.1:9000", Lead: 30 * ms, ResyncPhrases: 1,
		Beat: "/beat", Tempo: "/tempo", Phase: "/phase", Bar: "/entrain/bar", Section: "/entrain/section",
	}, resolume}
	sinks.OS2L = []output.OS2L{{Target: "127.0.0.1:9996", Lead: 60 * ms}}
	sinks.MIDI = []output.MIDI{{Port: "virtual", Lead: 5 * ms, NoteChannel: 1}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}
