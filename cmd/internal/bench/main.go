// Command bench measures the CPU time and memory of "entrain track" beside aubiotrack's, on ten minutes
// of synthesised 44.1 kHz stereo, and the time of the tracker's slowest frame.
//
// Its one argument is the entrain program.
package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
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
	rounds         = 5
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	if len(args) != 1 {
		return errors.New("give the path of the entrain program")
	}
	scratch, err := os.MkdirTemp("", "entrain-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	samples, path := music(), filepath.Join(scratch, "music.wav")
	if err := save(path, samples); err != nil {
		return err
	}
	if err := compare([]string{args[0], "track", path}, []string{"aubiotrack", path}); err != nil {
		return err
	}
	return timeFrames(samples)
}

// music changes style every minute. It is heard through a room, which fills the spectrum as a recording
// does: the model skips its zeros, so bare synthesis would flatter it.
func music() []float32 {
	styles := synth.Styles()
	samples := make([]float32, 0, minutes*60*rate*channels)
	for minute := range uint64(minutes) {
		piece := synth.Render(synth.Spec{Style: styles[minute%uint64(len(styles))], Seconds: 60, Rate: rate, Seed: minute})
		room := synth.Room{ReverbSeconds: 0.8, Noise: 0.1, Seed: minute}.Hear(piece.Samples, rate)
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

// compare runs the two by turns, so that a busy spell weighs on both alike.
func compare(ours, theirs []string) error {
	var seconds [2][rounds]float64
	var megabytes [2]float64
	for round := range rounds {
		for i, command := range [][]string{ours, theirs} {
			cpu, peak, err := cost(command)
			if err != nil {
				return err
			}
			seconds[i][round], megabytes[i] = cpu.Seconds(), max(megabytes[i], peak)
		}
	}
	fmt.Printf("%d minutes of %d Hz stereo, median of %d runs\n", minutes, rate, rounds)
	var medians [2]float64
	for i, name := range []string{"entrain track", "aubiotrack"} {
		slices.Sort(seconds[i][:])
		medians[i] = seconds[i][rounds/2]
		fmt.Printf("  %-14s %.2f s of CPU, %4.0f times real time, %.0f MB\n", name, medians[i], minutes*60/medians[i], megabytes[i])
	}
	fmt.Printf("  %-14s %.2f\n", "ratio", medians[0]/medians[1])
	return nil
}

// cost asks GNU time for the memory, since a child of this process would inherit its far higher peak.
func cost(command []string) (cpu time.Duration, megabytes float64, err error) {
	var report strings.Builder
	cmd := exec.Command("time", append([]string{"-f", "%M"}, command...)...)
	cmd.Stderr = &report
	if err := cmd.Run(); err != nil {
		return 0, 0, fmt.Errorf("%s: %w: %s", command[0], err, &report)
	}
	text := strings.TrimSpace(report.String())
	kibibytes, err := strconv.ParseFloat(text[strings.LastIndexByte(text, '\n')+1:], 64)
	return cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), kibibytes * 1024 / 1e6, err
}

// timeFrames takes each frame's best of several passes. Its work is the same in each, so what differs
// is the scheduler's doing.
func timeFrames(samples []float32) error {
	times := slices.Repeat([]time.Duration{time.Hour}, minutes*60*dsp.FrameRate)
	events := make([]tracker.Event, 0, 16)
	for range 3 {
		listener, err := tracker.New(rate, channels, tracker.DefaultConfig())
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
	fmt.Printf("worst frame: %v, of the %v that it lasts\n", slices.Max(times).Round(time.Microsecond), time.Second/dsp.FrameRate)
	return nil
}
