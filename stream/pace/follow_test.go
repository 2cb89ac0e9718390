package pace_test

import (
	"bytes"
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/pace"
	"github.com/entrain/entrain/tracker"
)

const chunk = 10 * time.Millisecond

// A writer sends a minute of audio. Like a pipe under a watchdog, it gives empty blocks while it is
// overdue, and gaps after a second.
type writer struct {
	stream.Source
	sounds, arrives func(audio time.Duration) time.Duration
	start, last     time.Time
	sent            time.Duration
}

func (w *writer) Format() stream.Format { return mono }

func (w *writer) Read() (stream.Block, error) {
	if w.sent == time.Minute {
		return stream.Block{}, io.EOF
	}
	wait := time.Until(w.start.Add(w.arrives(w.sent + chunk)))
	if time.Sleep(min(wait, 2*chunk)); wait <= 2*chunk {
		w.sent, w.last = w.sent+chunk, time.Now()
		return stream.Block{Samples: make([]float32, mono.Frames(chunk))}, nil
	}
	if time.Since(w.last) > time.Second {
		return stream.Block{Lost: 1}, nil
	}
	return stream.Block{}, nil
}

// follow returns the length of the gaps, the worst error in a block's time after the first 20 s, and the log.
func follow(t *testing.T, w *writer) (lost, mistimed time.Duration, logged string) {
	var log bytes.Buffer
	var heard time.Duration
	w.start, w.last = time.Now(), time.Now()
	err := stream.Each(pace.Follow(zerolog.New(&log).WithContext(t.Context()), w), func(block stream.Block) error {
		lost, heard = lost+mono.Duration(block.Lost), heard+mono.Duration(int64(len(block.Samples)))
		if len(block.Samples) > 0 && heard > 20*time.Second {
			mistimed = max(mistimed, (block.Heard.Sub(w.start) - w.sounds(heard)).Abs())
		}
		return nil
	})
	if err != nil || heard != time.Minute {
		t.Errorf("heard %v, %v", heard, err)
	}
	return lost, mistimed, log.String()
}

func TestAWritersClockIsFollowed(t *testing.T) {
	const ms, at = time.Millisecond, 30 * time.Second
	type times = func(time.Duration) time.Duration
	steady := func(audio time.Duration) time.Duration { return audio }
	fast := func(audio time.Duration) time.Duration { return audio - audio/2000 }
	heldUp := func(from, length time.Duration) times {
		return func(audio time.Duration) time.Duration {
			if audio > from {
				return max(audio, from+length)
			}
			return audio
		}
	}
	paused := func(length time.Duration) times {
		return func(audio time.Duration) time.Duration {
			if audio > at {
				return audio + length
			}
			return audio
		}
	}
	for name, c := range map[string]struct {
		sounds, arrives times
		lost            time.Duration
	}{
		"a fast clock":         {fast, fast, 0},
		"a hold-up":            {steady, heldUp(at, 500*ms), 0},
		"a hold-up at the end": {steady, heldUp(time.Minute-100*ms, 500*ms), 0},
		"a long hold-up":       {steady, heldUp(at, 3000*ms), 0},
		"a hold-up of 20 s":    {steady, heldUp(at, 20*time.Second), 0},
		"a pause of 5 minutes": {paused(5 * time.Minute), paused(5 * time.Minute), 5 * time.Minute},
		"a pause":              {paused(400 * ms), paused(400 * ms), 400 * ms},
		"a long pause":         {paused(8000 * ms), paused(8000 * ms), 8000 * ms},
	} {
		synctest.Test(t, func(t *testing.T) {
			lost, mistimed, log := follow(t, &writer{sounds: c.sounds, arrives: c.arrives})
			within := 2 * ms
			if c.lost > time.Second {
				within = 3 * chunk // gaps come 20 ms at a time
			}
			if (lost-c.lost).Abs() > within || mistimed > within || log != "" {
				t.Errorf("%s: lost %v, want %v; times were up to %v out; the log has %q", name, lost, c.lost, mistimed, log)
			}
		})
	}
}

func TestAWriterThatIsALittleLateForAWhileLeavesNoGap(t *testing.T) {
	wandering := func(audio time.Duration) time.Duration {
		return audio + time.Duration(int(audio.Seconds())/5%2)*160*time.Millisecond
	}
	synctest.Test(t, func(t *testing.T) {
		if lost, _, _ := follow(t, &writer{sounds: wandering, arrives: wandering}); lost != 0 {
			t.Errorf("lost %v", lost)
		}
	})
}

func TestAWriterThatDoesNotKeepTimeGetsOneWarning(t *testing.T) {
	atOnce := func(time.Duration) time.Duration { return 0 }
	synctest.Test(t, func(t *testing.T) {
		if _, _, log := follow(t, &writer{sounds: atOnce, arrives: atOnce}); strings.Count(log, "use --realtime") != 1 {
			t.Errorf("the log has %q", log)
		}
	})
}

func TestLargeWritesAreHandedOutEvenlyAndOnTime(t *testing.T) {
	for _, length := range []time.Duration{200 * time.Millisecond, 780 * time.Millisecond, 2 * time.Second} {
		synctest.Test(t, func(t *testing.T) {
			start := time.Now()
			player := &writer{start: start, last: start, arrives: func(audio time.Duration) time.Duration { return (audio - chunk).Truncate(length) }}
			var heard, stalest, mistimed time.Duration
			err := stream.Each(pace.Follow(t.Context(), player), func(block stream.Block) error {
				audio := mono.Duration(int64(len(block.Samples)))
				if heard += audio; heard > 10*time.Second && heard < 55*time.Second {
					if block.Lost > 0 {
						t.Errorf("writes of %v: a gap at %v", length, heard)
					}
					stalest, mistimed = max(stalest, time.Since(block.Heard)+audio), max(mistimed, (block.Heard.Sub(start)-heard).Abs())
				}
				return nil
			})
			if err != nil || heard != time.Minute || stalest > tracker.Notice || mistimed > 40*time.Millisecond {
				t.Errorf("writes of %v: heard %v, up to %v old and %v off the player's time; %v", length, heard, stalest, mistimed, err)
			}
		})
	}
}

func TestAWrongRateIsNamedOnce(t *testing.T) {
	for speed, says := range map[float64]string{11025.0 / 8000: "seems to be 11025 Hz, not 8000", 2: "16000 Hz", 44100.0 / 48000: "0.92 times", 1.002: ""} {
		arrives := func(audio time.Duration) time.Duration { return time.Duration(float64(audio) / speed) }
		synctest.Test(t, func(t *testing.T) {
			_, _, log := follow(t, &writer{sounds: arrives, arrives: arrives})
			if !strings.Contains(log, says) || strings.Count(log, "--rate") != min(len(says), 1) {
				t.Errorf("at %.3f times, the log has %q", speed, log)
			}
		})
	}
}
