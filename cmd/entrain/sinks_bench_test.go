//go:build unix

package main

import (
	"bufio"
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/entrain/entrain/cmd/entrain/testdata/audiotest"
)

var (
	midiLength = flag.Duration("midi-length", 2*time.Minute, "how long BenchmarkMIDIClock plays at each period")
	midiSong   = flag.String("midi-song", "", "a steady song for BenchmarkMIDIClock to play in place of the demo")
)

// A receivedTick is a MIDI clock message as jack_midi_dump tells of it.
type receivedTick struct {
	frame int64
	read  time.Time
}

// BenchmarkMIDIClock plays the demo in real time into jack_midi_dump, once for each JACK period.
//
// A gap's error is counted in the server's frames. The lag is the time from a beat until its tick is read
// from jack_midi_dump, so it includes that program's delay and the reader's. Ticks are paired with beats by
// counting, so a lost tick would add 20 ms to it.
func BenchmarkMIDIClock(b *testing.B) {
	for _, period := range []int{64, 256, 1024} {
		b.Run(fmt.Sprint("period=", period), func(b *testing.B) { measureMIDIClock(b, period) })
	}
}

func measureMIDIClock(b *testing.B, period int) {
	const framesPerMS = 48
	ticks, beats := playIntoJACK(b, period)
	if len(beats) < 40 {
		b.Fatalf("only %d beats", len(beats))
	}
	first, last := beats[0], beats[len(beats)-1]
	evenMS := last.Time.Sub(first.Time).Seconds() * 1000 / float64(last.N-first.N) / 24

	var misses []float64
	for i := 1; i < len(ticks); i++ {
		misses = append(misses, math.Abs(float64(ticks[i].frame-ticks[i-1].frame)/framesPerMS-evenMS))
	}
	slices.Sort(misses)
	within, _ := slices.BinarySearch(misses, 2)
	b.ReportMetric(100*float64(within)/float64(len(misses)), "%-gaps-within-2ms")
	b.ReportMetric(misses[len(misses)*99/100], "ms-gap-error-p99")

	median := func(x []float64) float64 { return slices.Sorted(slices.Values(x))[len(x)/2] }
	var tempi []float64
	for i := 17 * 24; i < len(ticks); i += 24 { // from the fifth bar
		tempi = append(tempi, 60000*framesPerMS/float64(ticks[i].frame-ticks[i-24].frame))
	}
	usual := median(tempi)
	steady := slices.DeleteFunc(slices.Clone(tempi), func(bpm float64) bool { return math.Abs(bpm-usual) > 0.5 })
	b.ReportMetric(100*float64(len(steady))/float64(len(tempi)), "%-beats-within-0.5BPM")

	// Ticks are paired with beats by counting, so one that is lost or added shows as drift.
	firstN := first.N + int(math.Round(ticks[0].read.Sub(first.Time).Seconds()*1000/evenMS/24))
	var offsets []float64
	for _, beat := range beats {
		if i := 24 * (beat.N - firstN); i >= 0 && i < len(ticks) {
			offsets = append(offsets, ticks[i].read.Sub(beat.Time).Seconds()*1000)
		}
	}
	tenth := len(offsets) / 10
	b.ReportMetric(median(offsets[:tenth]), "ms-after-beat-first-tenth")
	b.ReportMetric(median(offsets[len(offsets)-tenth:]), "ms-after-beat-last-tenth")
	b.ReportMetric(float64(len(ticks)), "ticks")
	b.ReportMetric(0, "ns/op")
}

func playIntoJACK(b *testing.B, period int) (ticks []receivedTick, beats []printedBeat) {
	b.Helper()
	jack := audiotest.StartStrictJACK(b, period)
	dump := jack.Command("jack_midi_dump", "-a")
	lines, err := dump.StdoutPipe()
	if err != nil || dump.Start() != nil {
		b.Fatalf("cannot start jack_midi_dump: %v", err)
	}
	awaitMIDIMonitor(b, jack)

	self := entrain(b).Args // not the command itself, which has a time limit
	play := []string{"demo"}
	if *midiSong != "" {
		play = []string{"track", *midiSong, "--realtime"}
	}
	demo := jack.Command(self[0], slices.Concat(self[1:], play, []string{"--midi", "midi-monitor", "--duration", midiLength.String()})...)
	printed := background(b, demo)
	ended := make(chan error)
	go func() {
		err := demo.Wait()
		_ = dump.Process.Kill()
		ended <- err
	}()
	for scanner := bufio.NewScanner(lines); scanner.Scan(); {
		tick, status := receivedTick{read: time.Now()}, ""
		if _, err := fmt.Sscanf(scanner.Text(), "%d: %s", &tick.frame, &status); err == nil && status == "f8" {
			ticks = append(ticks, tick)
		}
	}
	if err := <-ended; err != nil || len(ticks) == 0 {
		b.Fatalf("%d ticks, %v\n%s", len(ticks), err, printed)
	}
	_ = dump.Wait() // it was killed
	return ticks, printedBeats(b, printed.String())
}
