package main

import (
	"bytes"
	"encoding/binary"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/file"
	"github.com/entrain/entrain/stream/record"
	"github.com/entrain/entrain/stream/synth"
)

// loadSamples reads a whole file, with zeros for its gaps.
func loadSamples(t testing.TB, path string) (stream.Format, []float32) {
	t.Helper()
	src, err := file.Open(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = src.Close() }()
	var samples []float32
	if err := stream.Each(src, func(block stream.Block) error {
		samples = append(append(samples, make([]float32, int(block.Lost)*src.Format().Channels)...), block.Samples...)
		return nil
	}); err != nil {
		t.Fatal(err)
	}
	return src.Format(), samples
}

func floatBytes(samples []float32) []byte {
	data, _ := binary.Append(nil, binary.LittleEndian, samples) // floats have a fixed size
	return data
}

// wantOnTheBeat checks that the last beats of a piece are all there, and on time.
func wantOnTheBeat(t testing.TB, beats []event, music synth.Music) {
	t.Helper()
	for _, truth := range music.Beats[len(music.Beats)-7 : len(music.Beats)-1] {
		if !slices.ContainsFunc(beats, func(b event) bool { return math.Abs(b.T-truth.T) < 0.03 }) {
			t.Fatalf("no beat near %.3f s among %+v", truth.T, beats)
		}
	}
}

func TestTrackGivesTheSameBeatsFromFileAndPipe(t *testing.T) {
	t.Parallel()
	path, music := saveMusic(t, `-l'été "mix" $1.mp3`, steadyMusic(15))
	want := finish(t, entrain(t, "track", path))
	wantOnTheBeat(t, onlyBeats(parseEvents(t, want.stdout)), music)

	wav, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	redirected, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = redirected.Close() }()
	ways := map[string]*exec.Cmd{
		"dash":       entrain(t, "track", filepath.Base(path)),
		"two dashes": entrain(t, "track", "--", filepath.Base(path)),
		"pipe":       entrain(t, "track", "-"),
		"redirected": entrain(t, "track", "-"),
		"raw":        entrain(t, "track", "-", "--raw", "S16LE", "--rate", "44100", "--raw-channels", "1"),
	}
	ways["pipe"].Stdin, ways["redirected"].Stdin = bytes.NewReader(wav), redirected
	ways["raw"].Stdin = bytes.NewReader(wav[len(wav)-2*len(music.Samples):])
	for name, cmd := range ways {
		cmd.Dir = filepath.Dir(path)
		if got := finish(t, cmd); got != want {
			t.Errorf("%s: got %+v, want %+v", name, got, want)
		}
	}
}

func TestTrackHasNoHindsightOnAPipeThatIsHeldOpen(t *testing.T) {
	t.Parallel()
	music := synth.Render(steadyMusic(12))
	path := filepath.Join(t.TempDir(), "song.wav")
	saveSamples(t, record.Create, path, stream.Format{Rate: music.Rate, Channels: 1}, music.Samples)
	beats := trackedBeats(t, path)
	wantOnTheBeat(t, beats, music)

	cmd := entrain(t, "track", "-", "--raw", "f32le", "--rate", "44100", "--raw-channels", "1")
	pipe, err := cmd.StdinPipe()
	if err != nil {
		t.Fatal(err)
	}
	w, data, written := watch(t, cmd), floatBytes(music.Samples), 0
	for _, beat := range beats {
		// Stopping inside a sample makes it harder.
		upTo := min(4*int((beat.T+0.015)*44100)-1, len(data))
		if _, err := pipe.Write(data[written:upTo]); err != nil {
			t.Fatal(err)
		}
		written = upTo
		if got := w.await("a beat", func(e event) bool { return e.Type == "beat" }); got.T != beat.T {
			t.Fatalf("got a beat at %v, want %v", got.T, beat.T)
		}
	}
	w.end(syscall.SIGTERM) // with the pipe still open
}

func TestTrackHearsAnyRateAndLayout(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		rate  int
		gains []float32
		flags []string
	}{
		"8 kHz":             {8000, []float32{1}, nil},
		"192 kHz":           {192000, []float32{1}, nil},
		"dead channel":      {22050, []float32{0, 1}, nil},
		"opposite polarity": {22050, []float32{1, -1}, nil},
		"5.1":               {22050, []float32{0, 0, 1, 0, 0, 0}, nil},
		"third of four":     {22050, []float32{0, 0, 1, 0}, []string{"--channels", "3"}},
	} {
		spec := steadyMusic(15)
		spec.Rate = c.rate
		music := synth.Render(spec)
		var samples []float32
		for _, x := range music.Samples {
			for _, gain := range c.gains {
				samples = append(samples, gain*x)
			}
		}
		path := filepath.Join(t.TempDir(), "song.wav")
		saveSamples(t, record.Create16, path, stream.Format{Rate: c.rate, Channels: len(c.gains)}, samples)
		t.Run(name, func(t *testing.T) {
			wantOnTheBeat(t, trackedBeats(t, append(c.flags, path)...), music)
			if c.flags == nil {
				return
			}
			if beats := trackedBeats(t, path, "--channels", "1,2"); len(beats) > 0 {
				t.Errorf("silent channels gave %+v", beats)
			}
		})
	}
}

func TestTrackRecoversFromSamplesThatAreNotSound(t *testing.T) {
	t.Parallel()
	music := synth.Render(steadyMusic(18))
	for i, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1), math.MaxFloat32, -1e20} {
		for j := range 50 {
			music.Samples[(i+2)*music.Rate+j] = float32(bad)
		}
	}
	path := filepath.Join(t.TempDir(), "song.wav")
	saveSamples(t, record.Create, path, stream.Format{Rate: music.Rate, Channels: 1}, music.Samples)
	wantOnTheBeat(t, trackedBeats(t, path, "--click", filepath.Join(t.TempDir(), "click.wav")), music)
}

func TestTrackWarnsOfAFileThatIsCutOff(t *testing.T) {
	t.Parallel()
	path, _ := saveMusic(t, "song.wav", steadyMusic(15))
	want := finish(t, entrain(t, "track", path, "--duration", "10s"))
	if err := os.Truncate(path, 2*44100*10+81); err != nil {
		t.Fatal(err)
	}
	got := finish(t, entrain(t, "track", path))
	if got.status != 0 || got.stdout != want.stdout || !strings.Contains(got.stderr, "song.wav: the audio is cut off after 10.0 s of 15.0 s") {
		t.Errorf("got %+v, want the events %s", got, want.stdout)
	}
}

func TestClickMarksEachBeatAndLeavesTheRest(t *testing.T) {
	t.Parallel()
	path, _ := saveMusic(t, "song.wav", steadyMusic(12))
	clicks, recording := filepath.Join(t.TempDir(), "click.wav"), filepath.Join(t.TempDir(), "heard.wav")
	beats := trackedBeats(t, path, "--click", clicks, "--record", recording, "--lead", "80ms")
	format, plain := loadSamples(t, path)
	if _, recorded := loadSamples(t, recording); !slices.Equal(recorded, plain) {
		t.Error("the recording is not the input")
	}
	_, clicked := loadSamples(t, clicks)
	if len(clicked) != len(plain) {
		t.Fatalf("got %d samples, want %d", len(clicked), len(plain))
	}
	var starts []float64
	for i := 0; i < len(plain); i++ {
		if clicked[i] != plain[i] {
			starts = append(starts, float64(i)/float64(format.Rate))
			i += format.Rate / 20
		}
	}
	beats = slices.DeleteFunc(beats, func(b event) bool { return b.T >= 12 })
	if len(beats) < 5 || !slices.EqualFunc(starts, beats, func(start float64, b event) bool { return math.Abs(start-b.T) < 0.0005 }) {
		t.Errorf("clicks start at %v, for the beats %+v", starts, beats)
	}
}

func TestFlagsBeatTheFileWhichBeatsThePreset(t *testing.T) {
	t.Parallel()
	config := filepath.Join(t.TempDir(), "club.toml")
	if err := os.WriteFile(config, []byte("min_bpm = 100\nmax_bpm = 140\nlead = \"30ms\"\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	var flags settingsFlags
	cmd := newDevicesCommand()
	flags.addTo(cmd)
	if err := cmd.ParseFlags([]string{"--preset", "classic", "--config", config, "--max-bpm", "215", "--novelty", "HFC", "--start-bpm", "150"}); err != nil {
		t.Fatal(err)
	}
	got, err := flags.load()
	if c := got.Tracker; err != nil || !c.Classic || c.MinBPM != 100 || c.MaxBPM != 215 || c.StartBPM != 150 || c.Novelty != "hfc" || got.Lead.String() != "30ms" {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestBadInputGetsOneClearLine(t *testing.T) {
	t.Parallel()
	song, _ := saveMusic(t, "song.wav", steadyMusic(1))
	dir := filepath.Dir(song)
	original, _ := os.ReadFile(song)
	absurd := func(at int, value uint16) []byte {
		wav := slices.Clone(original)
		binary.LittleEndian.PutUint16(wav[bytes.Index(wav, []byte("fmt "))+8+at:], value)
		return wav
	}
	for name, content := range map[string][]byte{
		"empty.wav": nil, "notes.mp3": []byte("these are not the samples you seek\n"), "kept.wav": []byte("precious"),
		"slow.wav": absurd(4, 1), "fast.wav": absurd(6, 30000), "wide.wav": absurd(2, 60000), "typo.toml": []byte("\nmin_bmp = 90\n"),
	} {
		if err := os.WriteFile(filepath.Join(dir, name), content, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.Symlink(song, filepath.Join(dir, "link.wav")); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		args, stdin string
		status      int
		words       string
	}{
		{"track missing.wav", "", 1, "missing.wav|no such file"},
		{"track .", "", 1, "folder"},
		{"track . --raw s16le --rate 8000 --raw-channels 1", "", 1, "folder"},
		{"track empty.wav", "", 1, "empty.wav|empty"},
		{"track notes.mp3", "", 1, "notes.mp3|not audio"},
		{"track slow.wav", "", 1, "slow.wav|1 Hz|limits"},
		{"track fast.wav", "", 1, "fast.wav|limits"},
		{"track wide.wav", "", 1, "wide.wav|60000 channels|limits"},
		{"track song.wav --channels 2", "", 1, "song.wav|channel 2|only 1"},
		{"track song.wav --config typo.toml", "", 1, "typo.toml|2|min_bmp"},
		{"track song.wav --record kept.wav --click nowhere/click.wav", "", 1, "--click|nowhere"},
		{"track -", "", 1, "standard input|empty"},
		{"track -", "bare samples of some kind", 1, "standard input|--raw"},
		{"track - --raw s16le --rate 8000 --raw-channels 1", string(original), 1, "WAV header"},
		{"track song.wav --record song.wav", "", 2, "--record|overwrite"},
		{"track song.wav --click link.wav", "", 2, "--click|overwrite"},
		{"track song.wav --click a.wav --record ./a.wav", "", 2, "both"},
		{"track song.wav --record set.flac", "", 2, ".wav"},
		{"track", "", 2, "one audio file"},
		{"track - --raw s16le", "", 2, "--rate|--raw-channels"},
		{"track - --raw u8 --rate 8000 --raw-channels 1", "", 2, "u8|s16le"},
		{"track song.wav --rate 48000", "", 2, "--raw"},
		{"listen --rate 99999999", "", 2, "--rate|limits"},
		{"listen --channels 0,1", "", 2, "--channels|from 1"},
		{"listen --channels 1,1", "", 2, "twice"},
		{"demo --duration 30", "", 2, "--duration|unit"},
		{"demo --lead -5ms", "", 2, "--lead|negative"},
		{"demo --lead 1h", "", 2, "--lead|2s"},
		{"demo --min-bpm 200 --max-bpm 120", "", 2, "--min-bpm 200|120"},
		{"demo --start-bpm NaN", "", 2, "--start-bpm"},
		{"demo --novelty ears", "", 2, "ears|flux"},
		{"demo --preset club", "", 2, "club|dj"},
		{"trak song.wav", "", 2, "track"},
	} {
		t.Run(c.args, func(t *testing.T) {
			cmd := entrain(t, strings.Fields(c.args)...)
			cmd.Dir, cmd.Stdin = dir, strings.NewReader(c.stdin)
			finish(t, cmd).refused(t, c.status, strings.Split(c.words, "|")...)
		})
	}
	kept, _ := os.ReadFile(filepath.Join(dir, "kept.wav"))
	if now, _ := os.ReadFile(song); !bytes.Equal(now, original) || string(kept) != "precious" {
		t.Error("a refused run has changed a file")
	}
}

func TestVersionTellsTheTruth(t *testing.T) {
	module := func(version string) *debug.BuildInfo { return &debug.BuildInfo{Main: debug.Module{Version: version}} }
	for want, got := range map[string]string{
		"v1.2.0-3-gabc": describeBuild("v1.2.0-3-gabc", module("v1.1.0")),
		"v1.1.0":        describeBuild("", module("v1.1.0")),
		"devel (built without version information)": describeBuild("", module("(devel)")),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
