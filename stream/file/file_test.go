package file_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/file"
	"github.com/entrain/entrain/stream/record"
	"github.com/entrain/entrain/stream/synth"
	"github.com/entrain/entrain/tracker"
)

const songSeconds = 12

func saveSong(t testing.TB, channels int) string {
	t.Helper()
	music, path := synth.Render(synth.Spec{BPM: 124, Seconds: songSeconds, Seed: 1}), filepath.Join(t.TempDir(), "song.wav")
	var samples []float32
	for _, x := range music.Samples {
		samples = append(samples, x, x)[:len(samples)+channels]
	}
	f, err := record.Create16(path, stream.Format{Rate: music.Rate, Channels: channels})
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(f.Write(stream.Block{Samples: samples}), f.Close()); err != nil {
		t.Fatal(err)
	}
	return path
}

// A form is a way in which people have their music.
type form struct {
	ffmpeg string // its options for the output
	piped  bool   // written to a pipe, so that the header cannot be finished
	// hidesCuts says that nothing can be read once the end is gone, or that nothing shows that it is.
	hidesCuts bool
}

var forms = map[string]form{
	"wav 8":           {ffmpeg: "-c:a pcm_u8 -f wav"},
	"wav 16 stereo":   {ffmpeg: "-ac 2 -f wav"},
	"wav 24 96 kHz":   {ffmpeg: "-c:a pcm_s24le -ar 96000 -f wav"},
	"wav 32":          {ffmpeg: "-c:a pcm_s32le -f wav"},
	"wav float":       {ffmpeg: "-c:a pcm_f32le -f wav"},
	"wav double":      {ffmpeg: "-c:a pcm_f64le -f wav"},
	"wav µ-law":       {ffmpeg: "-c:a pcm_mulaw -f wav"},
	"wav a-law":       {ffmpeg: "-c:a pcm_alaw -f wav"},
	"wav adpcm":       {ffmpeg: "-c:a adpcm_ms -f wav"},
	"wav 5.1":         {ffmpeg: "-ac 6 -f wav"},
	"wav from a pipe": {ffmpeg: "-f wav", piped: true, hidesCuts: true},
	"rf64":            {ffmpeg: "-rf64 always -f wav"},
	"wave64":          {ffmpeg: "-f w64"},
	"aiff":            {ffmpeg: "-f aiff"},
	"aiff from pipe":  {ffmpeg: "-f aiff", piped: true, hidesCuts: true},
	"caf":             {ffmpeg: "-f caf"},
	"flac":            {ffmpeg: "-f flac"},
	"flac from pipe":  {ffmpeg: "-f flac", piped: true},
	"ogg":             {ffmpeg: "-c:a libvorbis -f ogg"},
	"opus":            {ffmpeg: "-c:a libopus -compression_level 0 -f ogg"},
	"mp3 vbr":         {ffmpeg: "-q:a 5 -metadata title=Été -write_id3v1 1 -f mp3"},
	"mp3 cover art":   {ffmpeg: "-map 1 -map 0 -c:v png -f mp3"},
	"mp3 vbr no note": {ffmpeg: "-q:a 5 -write_xing 0 -metadata title=Été -write_id3v1 1 -f mp3"},
	"mp3 from a pipe": {ffmpeg: "-f mp3", piped: true},
	"mp2":             {ffmpeg: "-f mp2"},
	"mp3 in wav":      {ffmpeg: "-c:a libmp3lame -f wav"},
	"m4a":             {ffmpeg: "-aac_coder fast -f ipod", hidesCuts: true},
	"m4a for the web": {ffmpeg: "-aac_coder fast -movflags faststart -f ipod"},
}

// convert saves every file as .wav, since the name must not matter.
func (f form) convert(t *testing.T, song string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), `-l'été "12" mix.wav`)
	args := []string{"-v", "error", "-i", song}
	if strings.Contains(f.ffmpeg, "png") {
		args = append(args, "-f", "lavfi", "-i", "testsrc=size=600x600:rate=1:duration=1")
	}
	args = append(args, strings.Fields(f.ffmpeg)...)
	target := path
	if f.piped {
		target = "-"
	}
	out, err := exec.Command("ffmpeg", append(args, target)...).Output()
	if err == nil && f.piped {
		err = os.WriteFile(path, out, 0o600)
	}
	if err != nil {
		t.Fatalf("ffmpeg %s: %v", f.ffmpeg, err)
	}
	return path
}

// hear returns a file's beats and its length in seconds, as far as it can be read.
func hear(ctx context.Context, path string) (beats []float64, seconds float64, err error) {
	src, err := file.Open(ctx, path)
	if err != nil {
		return nil, 0, err
	}
	defer func() { _ = src.Close() }()
	beatTracker, err := tracker.New(src.Format().Rate, src.Format().Channels, tracker.DefaultConfig())
	if err != nil {
		return nil, 0, err
	}
	err = stream.Each(src, func(block stream.Block) error {
		for _, event := range beatTracker.Process(nil, block.Samples) {
			if event.Type == tracker.BeatEvent {
				beats = append(beats, event.T)
			}
		}
		return nil
	})
	return beats, beatTracker.Timeline().Now, err
}

// between leaves out the moment of locking and the very end, where one beat more or less is no fault.
func between(beats []float64, from, to float64) []float64 {
	return slices.DeleteFunc(slices.Clone(beats), func(t float64) bool { return t < from || t > to })
}

func TestEveryFormGivesTheSameBeats(t *testing.T) {
	song := saveSong(t, 1)
	all, _, err := hear(t.Context(), song)
	if err != nil || len(all) < 10 {
		t.Fatalf("got %v, %v", all, err)
	}
	from, to := all[0]+0.2, all[len(all)-1]-0.2
	for name, form := range forms {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			path := form.convert(t, song)
			got, seconds, err := hear(t.Context(), path)
			same := slices.EqualFunc(between(got, from, to), between(all, from, to), func(a, b float64) bool { return math.Abs(a-b) < 0.02 })
			if err != nil || !same || math.Abs(seconds-songSeconds) > 0.1 {
				t.Errorf("got %.3f in %.2f s, %v; want %.3f", got, seconds, err, all)
			}
			if form.hidesCuts {
				return
			}
			data, _ := os.ReadFile(path)
			if err := os.Truncate(path, int64(len(data))*5/6+1); err != nil {
				t.Fatal(err)
			}
			held, seconds, err := hear(t.Context(), path)
			if !errors.Is(err, stream.ErrCutOff) || seconds < 8 || len(held) == 0 || !slices.Equal(held[:len(held)-1], got[:len(held)-1]) {
				t.Errorf("cut off, got %.3f in %.2f s, %v", held, seconds, err)
			}
		})
	}
}

func TestWithoutFFmpeg(t *testing.T) {
	song := saveSong(t, 1)
	m4a, mp3 := forms["m4a"].convert(t, song), forms["mp3 vbr no note"].convert(t, song)
	t.Setenv("PATH", t.TempDir())
	if _, _, err := hear(t.Context(), m4a); err == nil || !strings.Contains(err.Error(), "install ffmpeg") {
		t.Errorf("M4A: got %v", err)
	}
	if _, seconds, err := hear(t.Context(), mp3); err != nil || seconds < songSeconds {
		t.Errorf("MP3: got %.2f s, %v", seconds, err)
	}
}

func TestAPlaylistIsNotFollowed(t *testing.T) {
	song := saveSong(t, 1)
	for _, playlist := range []string{"ffconcat version 1.0\nfile '%s'\n", "#EXTM3U\n#EXT-X-TARGETDURATION:12\n#EXTINF:12,\n%s\n#EXT-X-ENDLIST\n"} {
		path := filepath.Join(filepath.Dir(song), "list.m3u8")
		if err := os.WriteFile(path, fmt.Appendf(nil, playlist, song), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, _, err := hear(t.Context(), path); err == nil || !strings.Contains(err.Error(), "list.m3u8: is not audio") {
			t.Errorf("got %v", err)
		}
	}
}

// BenchmarkReadWAV reports the cost of 10 ms of 16-bit stereo at 44.1 kHz.
func BenchmarkReadWAV(b *testing.B) {
	song := saveSong(b, 2)
	for b.Loop() {
		src, err := file.Open(b.Context(), song)
		if err != nil {
			b.Fatal(err)
		}
		if err := errors.Join(stream.Each(src, func(stream.Block) error { return nil }), src.Close()); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*songSeconds*100), "ns/10ms")
}
