package main

import (
	"bytes"
	"encoding/xml"
	"errors"
	"flag"
	"image/png"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/record"
	"github.com/entrain/entrain/stream/synth"
)

var figuresFolder = flag.String("figures", "", "draw the figures of docs/plots.md in this `folder`")

// svgText returns the words of a picture, which must be well-formed XML.
func svgText(t *testing.T, path string) string {
	t.Helper()
	picture, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	for decoder := xml.NewDecoder(bytes.NewReader(picture)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return text.String()
		} else if err != nil {
			t.Fatal(err)
		}
		if words, ok := token.(xml.CharData); ok {
			text.Write(words)
		}
	}
}

func TestEachPlotNamesItsUnitsAndItsAnswer(t *testing.T) {
	const name = `<b>"a&b" $\x.wav`
	song := saveHouseIn(t, t.TempDir(), name, 124, 12)
	for command, words := range map[string][]string{
		"onsets":                     {"time (s)", "onset", "flux"},
		"onsets --novelty hfc":       {"HFC"},
		"track --novelty lowpass":    {"time (s)", "bass energy", "tempo (BPM)", "κ", "median tempo 12"},
		"grid":                       {"time (s)", "flux", "tempo (BPM)", "constant at 124.00 BPM"},
		"tempo":                      {"time (s)", "tempo (BPM)", "124.0 BPM"},
		"tempo --method tempogram":   {"time (s)", "Tempogram", "124.0 BPM"},
		"tempo --method pulse-train": {"time (s)", "onset", " BPM"},
		"tempo --method emd":         {"lag (s)", "signature", "mode", "124.0 BPM"},
		"tempo --method ami":         {"lag (s)", "(bits)", " BPM"},
		"tempo --method all":         {"oscillator", "tempogram", "pulse-train", "emd", "ami", "124.0 BPM"},
	} {
		plot := filepath.Join(t.TempDir(), "plot.SVG")
		cmd := entrain(t, append(strings.Fields(command), "--plot", plot, name)...)
		cmd.Dir = filepath.Dir(song)
		if got := finish(t, cmd); got.status != 0 || got.stdout == "" {
			t.Fatalf("%s: got %+v", command, got)
		}
		text := svgText(t, plot)
		for _, word := range append(words, name) {
			if !strings.Contains(text, word) {
				t.Errorf("the plot of %q lacks %q", command, word)
			}
		}
	}
}

func TestAPNGNeverDropsTheLettersOfItsTitle(t *testing.T) {
	folder := t.TempDir()
	plot := func(name, picture string) (outcome, []byte) {
		saveHouseIn(t, folder, name, 124, 1)
		cmd := entrain(t, "onsets", "--plot", picture, name)
		cmd.Dir = folder
		got := finish(t, cmd)
		content, _ := os.ReadFile(filepath.Join(folder, picture))
		return got, content
	}
	got, night := plot("夜.wav", "night.png")
	if _, morning := plot("朝.wav", "morning.png"); got.status != 0 || !strings.Contains(got.stderr, "SVG") || bytes.Equal(night, morning) {
		t.Errorf("got %+v; the two pictures are alike: %t", got, bytes.Equal(night, morning))
	}
	if got, picture := plot("夜.wav", "night.svg"); got.stderr != "" || !bytes.Contains(picture, []byte("夜.wav")) {
		t.Errorf("got %+v", got)
	}
	if got, _ := plot("Ёлка née κ.wav", "fir.png"); got.stderr != "" {
		t.Errorf("got %+v", got)
	}
}

// onAFullDisk lets the command write no file beyond its first block.
func onAFullDisk(t *testing.T, args ...string) outcome {
	t.Helper()
	shell, err := exec.LookPath("sh")
	if err != nil {
		t.Skip("needs ulimit")
	}
	cmd := entrain(t, args...)
	cmd.Path, cmd.Args = shell, append([]string{"sh", "-c", `ulimit -f 1 && exec "$@"`, "sh"}, cmd.Args...)
	return finish(t, cmd)
}

func TestAFullDiskKeepsTheEarlierPlot(t *testing.T) {
	song, folder := saveHouseIn(t, t.TempDir(), "song.wav", 124, 2), t.TempDir()
	plot := filepath.Join(folder, "plot.png")
	finish(t, entrain(t, "onsets", "--plot", plot, song))
	earlier, _ := os.ReadFile(plot)
	got := onAFullDisk(t, "onsets", "--novelty", "hfc", "--plot", plot, song)
	now, _ := os.ReadFile(plot)
	if files, _ := os.ReadDir(folder); got.status != 1 || !strings.Contains(got.stderr, plot) || len(now) == 0 || !bytes.Equal(now, earlier) || len(files) != 1 {
		t.Errorf("got %+v; %d bytes are left of %d, among %v", got, len(now), len(earlier), files)
	}
}

func TestRegimeNamesItsTongues(t *testing.T) {
	plot := filepath.Join(t.TempDir(), "regime.svg")
	if got := finish(t, entrain(t, "regime", "--plot", plot)); got.status != 0 {
		t.Fatalf("got %+v", got)
	}
	for _, word := range []string{"1:1", "2:1", "3:2", "1:2", "2:3", "coupling"} {
		if !strings.Contains(svgText(t, plot), word) {
			t.Errorf("the plot lacks %q", word)
		}
	}
	if picture, _ := os.ReadFile(plot); !bytes.Contains(picture, []byte(`<image preserveAspectRatio="none"`)) {
		t.Error("a viewer would not stretch the tongues over their axes")
	}
}

func TestSilenceAndNothingCanBePlottedButHaveNoTempoToPlot(t *testing.T) {
	for _, frames := range []int{1, 40000} {
		path, plot := filepath.Join(t.TempDir(), "silence.wav"), filepath.Join(t.TempDir(), "plot.png")
		saveSamples(t, record.Create16, path, stream.Format{Rate: 8000, Channels: 1}, make([]float32, frames))
		got := finish(t, entrain(t, "tempo", "--plot", plot, path))
		if _, err := os.Stat(plot); got.status != 1 || !strings.Contains(got.stderr, "no tempo") || err == nil {
			t.Errorf("tempo of %d frames: got %+v", frames, got)
		}
		for _, command := range []string{"onsets", "track"} {
			plot := filepath.Join(t.TempDir(), "plot.png")
			got := finish(t, entrain(t, command, "--plot", plot, path))
			picture, _ := os.ReadFile(plot)
			if _, err := png.Decode(bytes.NewReader(picture)); got.status != 0 || err != nil {
				t.Errorf("%s of %d frames: got %+v, %v", command, frames, got, err)
			}
		}
	}
}

func TestDrawTheFiguresOfTheDocs(t *testing.T) {
	if *figuresFolder == "" {
		t.Skip("only with -figures")
	}
	folder, err := filepath.Abs(*figuresFolder)
	if err != nil {
		t.Fatal(err)
	}
	rock := synth.Spec{Style: synth.Rock, BPM: 116, Seconds: 30, Seed: 4}
	set := synth.Spec{
		Style: synth.House, Seconds: 70, Seed: 2,
		Tempo:     func(t float64) float64 { return 122 + 6*min(max((t-42)/12, 0), 1) },
		Breakdown: func(t float64) bool { return t > 16 && t < 28 },
	}
	for _, figure := range []struct {
		name, command, song string
		spec                synth.Spec
	}{
		{"track", "track", "house.wav", set},
		{"onsets", "onsets", "hip-hop.wav", synth.Spec{Style: synth.HipHop, Seconds: 8, Seed: 1}},
		{"tempogram", "tempo --method tempogram", "house.wav", set},
		{"methods", "tempo --method all", "rock.wav", rock},
		{name: "regime", command: "regime"},
	} {
		cmd := entrain(t, append(strings.Fields(figure.command), "--plot", filepath.Join(folder, figure.name+".png"))...)
		if figure.song != "" {
			path, _ := saveMusic(t, figure.song, figure.spec)
			cmd.Args, cmd.Dir = append(cmd.Args, figure.song), filepath.Dir(path)
		}
		if got := finish(t, cmd); got.status != 0 {
			t.Errorf("%s: %s", figure.name, got.stderr)
		}
	}
}
