// Command bench measures "entrain track" and "entrain grid" on synthesised 44.1 kHz stereo: their CPU time and memory beside
// those of aubiotrack, of the portable code and of an earlier build, and the time of the slowest frame.
//
//	bench [--baseline PROGRAM] [--rounds N] PROGRAM
//	bench --grid-sizes PROGRAM
//	bench --arm64-instructions
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/record"
	"github.com/entrain/entrain/stream/synth"
	"github.com/entrain/entrain/tracker"
)

const (
	rate, channels = 44100, 2
	minutes        = 10
	clipSeconds    = 30 // short enough for start-up to count
)

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run() error {
	baseline := flag.String("baseline", "", "an earlier entrain `program` to compare with")
	rounds := flag.Int("rounds", 5, "runs of each program")
	instructions := flag.Bool("arm64-instructions", false, "count the tracker's arm64 instructions under qemu-aarch64, and do nothing else")
	sizes := flag.Bool("grid-sizes", false, "time grid on a loop, a song, ten hours and 1,000 files, and do nothing else")
	flag.Parse()
	scratch, err := os.MkdirTemp("", "entrain-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	switch {
	case *instructions:
		return compareInstructions(scratch)
	case flag.NArg() != 1:
		return errors.New("give the path of the entrain program, after any flags")
	case *rounds < 1:
		return fmt.Errorf("--rounds is %d, and must be at least 1", *rounds)
	}

	samples := music(minutes, 60)
	if *sizes {
		return compareSizes(flag.Arg(0), scratch, samples, *rounds)
	}
	fmt.Printf("%s; %d Hz stereo; median of %d runs\n", processor(), rate, *rounds)
	for _, seconds := range []int{clipSeconds, minutes * 60} {
		path := filepath.Join(scratch, fmt.Sprint(seconds, ".wav"))
		if err := save(path, samples[:seconds*rate*channels]); err != nil {
			return err
		}
		if err := compare(contenders(flag.Arg(0), *baseline, path), seconds, *rounds); err != nil {
			return err
		}
	}
	return timeFrames(samples)
}

// music changes style with every piece. It is heard through a room, which fills the spectrum as a recording
// does: the model skips its zeros, so bare synthesis would flatter it.
func music(pieces, seconds int) []float32 {
	styles := synth.Styles()
	samples := make([]float32, 0, pieces*seconds*rate*channels)
	for n := range uint64(pieces) {
		piece := synth.Render(synth.Spec{Style: styles[n%uint64(len(styles))], Seconds: float64(seconds), Rate: rate, Seed: n})
		room := synth.Room{ReverbSeconds: 0.8, Noise: 0.1, Seed: n}.Hear(piece.Samples, rate)
		for i, direct := range piece.Samples {
			samples = append(samples, 0.7*direct+0.3*room[i], 0.4*direct+0.6*room[i])
		}
	}
	return samples
}

func save(path string, samples []float32) error {
	file, err := record.Create16(path, stream.Format{Rate: rate, Channels: channels})
	if err != nil {
		return err
	}
	for block := range slices.Chunk(samples, rate*channels) {
		if file.Write(stream.Block{Samples: block}) != nil {
			break // Close reports it
		}
	}
	return file.Close()
}

// timeFrames takes each frame's best of several passes. Its work is the same in each, so what differs
// is the scheduler's doing.
func timeFrames(samples []float32) error {
	times := slices.Repeat([]time.Duration{time.Hour}, minutes*60*dsp.FrameRate)
	events := make([]tracker.Event, 0, 16)
	cfg := tracker.DefaultConfig()
	cfg.Sections, cfg.Levels = true, true
	for range 3 {
		listener, err := tracker.New(rate, channels, cfg)
		if err != nil {
			return err
		}
		rest := samples
		for frame := range times {
			hop := rest[:channels*rate/dsp.FrameRate]
			start := time.Now()
			listener.Process(events, hop)
			times[frame], rest = min(times[frame], time.Since(start)), rest[len(hop):]
		}
	}
	fmt.Printf("\nworst frame: %v, of the %v that it lasts\n", slices.Max(times).Round(time.Microsecond), time.Second/dsp.FrameRate)
	return nil
}
