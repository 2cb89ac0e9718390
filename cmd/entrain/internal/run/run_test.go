package run

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/cmd/entrain/internal/outputs"
	"github.com/entrain/entrain/configs"
	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/file"
	"github.com/entrain/entrain/stream/synth"
	"github.com/entrain/entrain/tracker"
)

var mono = stream.Format{Rate: 8000, Channels: 1}

// script is a source of given blocks.
type script struct {
	format stream.Format
	blocks []stream.Block
}

func (s *script) Format() stream.Format { return s.format }
func (s *script) Close() error          { return nil }

func (s *script) Read() (block stream.Block, _ error) {
	if len(s.blocks) == 0 {
		return block, io.EOF
	}
	block, s.blocks = s.blocks[0], s.blocks[1:]
	return block, nil
}

// inBlocks returns music in blocks of 5 ms.
func inBlocks(seconds float64) (blocks []stream.Block) {
	for samples := range slices.Chunk(synth.Render(synth.Spec{BPM: 124, Seconds: seconds, Rate: mono.Rate}).Samples, 40) {
		blocks = append(blocks, stream.Block{Samples: samples})
	}
	return blocks
}

type collected []tracker.Event

func (c *collected) Publish(events []tracker.Event, _ stream.Snapshot) error {
	*c = append(*c, events...)
	return nil
}

func newLoop(t *testing.T, src stream.Source, out Outputs, observers ...Observer) *Loop {
	t.Helper()
	beats, err := tracker.New(src.Format().Rate, src.Format().Channels, tracker.DefaultConfig())
	if err != nil {
		t.Fatal(err)
	}
	return &Loop{Source: src, Tracker: beats, Outputs: out, Observers: observers}
}

func TestTheLiveLoopAllocatesNothing(t *testing.T) {
	log, dir := zerolog.Nop(), t.TempDir()
	out, err := outputs.Open(outputs.Options{}, configs.Settings{}, outputs.Info{Live: true, Stdout: io.Discard, Log: log})
	if err != nil {
		t.Fatal(err)
	}
	savers, err := Save(Files{Record: filepath.Join(dir, "heard.wav"), Click: filepath.Join(dir, "click.wav"), Live: true}, mono, &log)
	if err != nil {
		t.Fatal(err)
	}
	health := NewHealth(func() InputName { return InputName{} }, mono, &log)
	health.WatchCard()
	picked, err := Pick(&script{mono, inBlocks(40)}, []int{1})
	if err != nil {
		t.Fatal(err)
	}
	loop := newLoop(t, Limit(picked, time.Hour), out, health.Observe, savers.Observe)
	loop.Control, loop.events = func() { out.Control(loop.Tracker) }, make([]tracker.Event, 0, roomForEvents)
	loop.Describe = func() (stream.InputHealth, stream.RecordingHealth) { return health.Snapshot(), savers.Snapshot() }

	// The count takes in the sinks' and the files' goroutines, which may allocate for a beat.
	const blocks = 3000
	allocations := testing.AllocsPerRun(1, func() {
		for range blocks {
			block, err := loop.Source.Read()
			block.Heard = time.Now()
			if err := errors.Join(err, loop.step(block)); err != nil {
				t.Fatal(err)
			}
		}
	})
	if beats := loop.Tracker.Timeline().NextN; beats < 40 || allocations > blocks/20 {
		t.Errorf("%v allocations in %d blocks, with %d beats", allocations, blocks, beats)
	}
	if err := errors.Join(savers.Close(), out.Close()); err != nil {
		t.Error(err)
	}
}

func TestARecordingWithGapsGivesTheSameEvents(t *testing.T) {
	blocks := inBlocks(40)
	blocks[1500].Lost = 3
	blocks[2000].Lost = 5 * 8000 // longer than a read of the file
	away := slices.Repeat([]stream.Block{{Lost: 800}}, 400)
	away[0].Disconnected = true
	blocks = slices.Insert(blocks, 5000, away...)

	log, path := zerolog.Nop(), filepath.Join(t.TempDir(), "heard.wav")
	savers, err := Save(Files{Record: path}, mono, &log)
	if err != nil {
		t.Fatal(err)
	}
	var live, replayed collected
	if err := errors.Join(newLoop(t, &script{mono, blocks}, &live, savers.Observe).Run(), savers.Close()); err != nil {
		t.Fatal(err)
	}
	recording, err := file.Open(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(newLoop(t, recording, &replayed).Run(), recording.Close()); err != nil {
		t.Fatal(err)
	}
	gone := slices.IndexFunc(live, func(e tracker.Event) bool { return e.State == tracker.Disconnected })
	if gone < 0 || !slices.ContainsFunc(live[gone:], func(e tracker.Event) bool { return e.Type == tracker.BeatEvent }) {
		t.Fatalf("no beat follows a disconnection in %+v", live)
	}
	if !slices.Equal(live, replayed) {
		t.Errorf("live:\n%+v\nreplayed:\n%+v", live, replayed)
	}
}

// stuckDisk takes nothing until it is closed.
type stuckDisk struct {
	freed  chan struct{}
	frames int64
}

func (d *stuckDisk) Write(block stream.Block) error {
	<-d.freed
	d.frames += block.Lost + int64(len(block.Samples))
	return nil
}

func (d *stuckDisk) Close() error { return nil }

func TestAStuckDiskCostsTheRecordingAGapAndTheTrackerNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var text strings.Builder
		log, disk := zerolog.New(&text), &stuckDisk{freed: make(chan struct{})}
		savers := Savers{(&saver{flag: "--record", file: disk, log: &log}).start(mono, true)}
		for range 30 {
			savers.Observe(stream.Block{Samples: make([]float32, mono.Rate)}, nil)
		}
		if got := savers.Snapshot(); got.Length != 30*time.Second || got.Lost != 10*time.Second || got.Problem != "" {
			t.Errorf("the monitors are told %+v", got)
		}
		time.AfterFunc(time.Minute, func() { close(disk.freed) })
		if err := savers.Close(); err != nil || disk.frames != 30*8000 {
			t.Errorf("the disk got %d frames, %v", disk.frames, err)
		}
		for _, words := range []string{"10.0 s of the file is silence", "waiting for the disk"} {
			if !strings.Contains(text.String(), words) {
				t.Errorf("the log lacks %q: %s", words, &text)
			}
		}
	})
}

func TestTheMonitorsLearnWhyARecordingHasStopped(t *testing.T) {
	const full = "/dev/full"
	if _, err := os.Stat(full); err != nil {
		t.Skip("needs", full)
	}
	log := zerolog.Nop()
	savers, err := Save(Files{Record: filepath.Join(t.TempDir(), "heard.wav"), Click: full, Live: true}, mono, &log)
	if err != nil {
		t.Fatal(err)
	}
	savers.Observe(stream.Block{Samples: make([]float32, mono.Rate)}, nil)
	if err := savers.Close(); err == nil || savers.Snapshot().Path != full || savers.Snapshot().Problem != "no space left on device" {
		t.Errorf("got %+v, %v", savers.Snapshot(), err)
	}
}

func TestHealthSumsLossesButNotTheTimeAway(t *testing.T) {
	var text strings.Builder
	log := zerolog.New(&text)
	health := NewHealth(func() InputName { return InputName{Label: "mixer"} }, mono, &log)
	health.WatchCard()
	sound, silence := slices.Repeat([]float32{0.1}, 800), make([]float32, 800)
	for _, block := range slices.Concat(
		slices.Repeat([]stream.Block{{Lost: 10, Samples: sound}}, 10),
		[]stream.Block{{Disconnected: true, Lost: 80000}, {Lost: 80000}, {Lost: 5, Samples: sound}},
		slices.Repeat([]stream.Block{{Samples: silence}}, 300), // a pause between two tracks
	) {
		block.Heard = time.Now().Add(time.Hour)
		health.Observe(block, nil)
	}
	if got, want := health.Snapshot(), (stream.InputHealth{Name: "mixer", Lost: mono.Duration(100)}); got != want {
		t.Errorf("the monitors are told %+v, want %+v", got, want)
	}
	health.Close()
	lines := strings.Split(strings.TrimSpace(text.String()), "\n")[1:] // the first names the input
	if len(lines) != 3 {
		t.Fatalf("got %s", &text)
	}
	for i, want := range []string{`"lost_samples":10,`, `"lost_samples":90,`, `"lost_samples":100,`} {
		if !strings.Contains(lines[i], want) {
			t.Errorf("%s lacks %s", lines[i], want)
		}
	}
}

func TestLimitCutsGapsAndSamples(t *testing.T) {
	for limit, want := range map[time.Duration][2]int{time.Millisecond: {8, 0}, 2 * time.Millisecond: {10, 6}, time.Hour: {20, 40}} {
		var got [2]int
		block := stream.Block{Lost: 10, Samples: make([]float32, 20)}
		err := stream.Each(Limit(&script{mono, []stream.Block{block, block}}, limit), func(block stream.Block) error {
			got[0], got[1] = got[0]+int(block.Lost), got[1]+len(block.Samples)
			return nil
		})
		if err != nil || got != want {
			t.Errorf("%v: got %v, %v; want %v", limit, got, err, want)
		}
	}
}

func TestARunThatEndsInABreakEndsTheBreak(t *testing.T) {
	music := synth.Render(synth.Spec{Style: synth.House, BPM: 124, Seconds: 28, Rate: mono.Rate, Breakdown: func(at float64) bool { return at > 20 }})
	config := tracker.DefaultConfig()
	config.Sections = true
	listener, err := tracker.New(mono.Rate, mono.Channels, config)
	if err != nil {
		t.Fatal(err)
	}
	var out collected
	loop := &Loop{Source: &script{mono, []stream.Block{{Samples: music.Samples}}}, Tracker: listener, Outputs: &out}
	if err := loop.Run(); err != nil || out[len(out)-1].Section != tracker.Resume {
		t.Errorf("the last event is %+v, %v", out[len(out)-1], err)
	}
}
