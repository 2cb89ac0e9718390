package run

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/pace"
	"github.com/entrain/entrain/stream/ring"
	"github.com/entrain/entrain/stream/synth"
	"github.com/entrain/entrain/tracker"
)

const (
	period    = 60.0 / 124
	cardBlock = 20 * time.Millisecond
)

// A timed is an event, with when it was published and when it sounds, in seconds of the run.
type timed struct {
	tracker.Event
	published, sounds float64
}

type timeline struct {
	start  time.Time
	events []timed
	last   stream.Snapshot
	frames int64 // that the observers were given
}

func (l *timeline) Publish(events []tracker.Event, now stream.Snapshot) error {
	for _, e := range events {
		l.events = append(l.events, timed{e, time.Since(l.start).Seconds(), now.WallTime(e.T).Sub(l.start).Seconds()})
	}
	l.last = now
	return nil
}

func (l *timeline) observe(block stream.Block, _ []tracker.Event) {
	l.frames += block.Lost + int64(len(block.Samples))
}

// follow tracks src, and holds the beat from one time of the run to another.
func follow(t *testing.T, src stream.Source, holdFrom, holdTo float64) *timeline {
	t.Helper()
	out := &timeline{start: time.Now()}
	loop := newLoop(t, src, out, out.observe)
	loop.Control = func() {
		now := time.Since(out.start).Seconds()
		loop.Tracker.Hold(now >= holdFrom && now < holdTo)
	}
	if err := errors.Join(loop.Run(), src.Close()); err != nil {
		t.Fatal(err)
	}
	if heard := mono.Duration(out.frames).Seconds(); math.Abs(heard-out.last.Timeline.Now) > 0.001 {
		t.Errorf("the tracker is at %.3f s, and a recording at %.3f s", out.last.Timeline.Now, heard)
	}
	return out
}

// wantUnbrokenBeats checks for every beat between two times, each in time to be sent.
func (l *timeline) wantUnbrokenBeats(t *testing.T, from, to float64) {
	t.Helper()
	var before timed
	for _, e := range l.events {
		if e.Type != tracker.BeatEvent || e.sounds < from || e.sounds > to {
			continue
		}
		if before.N > 0 && (e.N != before.N+1 || math.Abs(e.sounds-before.sounds-period) > 0.015) || e.published > e.sounds+0.045 {
			t.Errorf("after %+v came %+v", before, e)
		}
		before = e
	}
	if before.sounds < to-1.1*period {
		t.Errorf("the last beat is %+v", before)
	}
}

// whenIn returns when a state was first published after some time, or +Inf.
func (l *timeline) whenIn(state tracker.State, after float64) float64 {
	at := slices.IndexFunc(l.events, func(e timed) bool { return e.Type == tracker.StateEvent && e.State == state && e.published > after })
	if at < 0 {
		return math.Inf(1)
	}
	return l.events[at].published
}

// A failingCard stalls at 12 s, as a sound card can. If it is back within a second, it delivers what it kept.
type failingCard struct {
	script
	start, back time.Time
	frames      int64
	away        bool
}

func newFailingCard(outage time.Duration) *failingCard {
	c := &failingCard{script: script{format: mono}, start: time.Now(), back: time.Now().Add(12*time.Second + outage)}
	for samples := range slices.Chunk(synth.Render(synth.Spec{BPM: 124, Seconds: 25, Rate: mono.Rate}).Samples, int(mono.Frames(cardBlock))) {
		c.blocks = append(c.blocks, stream.Block{Samples: samples})
	}
	return c
}

func (c *failingCard) Read() (stream.Block, error) {
	end := c.start.Add(mono.Duration(c.frames))
	stalled := mono.Duration(c.frames) >= 12*time.Second && time.Now().Before(c.back)
	if stalled && !c.away && time.Since(end) < time.Second {
		time.Sleep(cardBlock)
		return stream.Block{Heard: end}, nil
	}
	time.Sleep(time.Until(end.Add(cardBlock)))
	block, err := c.script.Read()
	if stalled {
		missed := int(time.Since(end) / cardBlock)
		c.blocks, block = c.blocks[missed-1:], stream.Block{Disconnected: !c.away, Lost: int64(missed * len(block.Samples))}
	}
	c.away, c.frames = stalled, c.frames+block.Lost+int64(len(block.Samples))
	block.Heard = c.start.Add(mono.Duration(c.frames))
	return block, err
}

func TestAHeldBeatRunsOnByTheClockWhileTheCardIsAway(t *testing.T) {
	for _, outage := range []time.Duration{700 * time.Millisecond, 6 * time.Second} {
		synctest.Test(t, func(t *testing.T) {
			out := follow(t, newFailingCard(outage), 10, 99)
			out.wantUnbrokenBeats(t, 10, 24)
			if at := out.whenIn(tracker.Disconnected, 0); at < 99 || out.last.Timeline.Now != 25 {
				t.Errorf("disconnected at %v s, and ended at %v s", at, out.last.Timeline.Now)
			}
		})
	}
}

func TestTheBeatStopsWhenHoldIsReleasedWithTheCardAway(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		out := follow(t, newFailingCard(6*time.Second), 10, 15)
		out.wantUnbrokenBeats(t, 10, 15)
		if at := out.whenIn(tracker.Disconnected, 0); at < 15 || at > 15.1 || out.whenIn(tracker.Locked, 18) > 25 {
			t.Errorf("got %+v", out.events)
		}
	})
}

// dryPipe is a live pipe whose writer pauses after 12 s of music.
func dryPipe(ctx context.Context, pause time.Duration) stream.Source {
	music, src := synth.Render(synth.Spec{BPM: 124, Seconds: 24, Rate: mono.Rate}).Samples, ring.New(ctx, mono, time.Minute)
	go func() {
		src.Write(stream.Block{Samples: music[:len(music)/2]})
		time.Sleep(12*time.Second + pause)
		src.Write(stream.Block{Samples: music[len(music)/2:]})
		src.End()
	}()
	return pace.New(ctx, Watch(src))
}

func TestALivePipeThatRunsDryIsDisconnectedAfterASecondAndRecovers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		out := follow(t, dryPipe(t.Context(), 5*time.Second), 0, 0)
		if at := out.whenIn(tracker.Disconnected, 0); at < 12.95 || at > 13.05 {
			t.Errorf("disconnected at %v s", at)
		}
		out.wantUnbrokenBeats(t, 24, 28)

		short := follow(t, dryPipe(t.Context(), 900*time.Millisecond), 0, 0)
		if at := short.whenIn(tracker.Disconnected, 0); at < 99 || short.last.Timeline.Now != 24 {
			t.Errorf("after a short pause: disconnected at %v s, and ended at %v s", at, short.last.Timeline.Now)
		}
	})
}

func TestAHeldBeatRunsOnWhileAPipeIsDry(t *testing.T) {
	for _, beats := range []float64{1, 10} { // whole beats, so that the music comes back in step
		synctest.Test(t, func(t *testing.T) {
			out := follow(t, dryPipe(t.Context(), time.Duration(beats*period*float64(time.Second))), 10, 99)
			out.wantUnbrokenBeats(t, 10, 23)
		})
	}
}

// livePipe is a pipe whose writer keeps time for 12 s, and is then held up.
func livePipe(ctx context.Context, holdUp time.Duration) stream.Source {
	music, src := synth.Render(synth.Spec{BPM: 124, Seconds: 12 + holdUp.Seconds() + 4, Rate: mono.Rate}).Samples, ring.New(ctx, mono, time.Minute)
	go func() {
		start, sent := time.Now(), time.Duration(0)
		for samples := range slices.Chunk(music, int(mono.Frames(cardBlock))) {
			due := sent + cardBlock
			if sent = due; due > 12*time.Second {
				due = max(due, 12*time.Second+holdUp)
			}
			time.Sleep(time.Until(start.Add(due)))
			src.Write(stream.Block{Samples: samples})
		}
		src.End()
	}()
	return pace.Follow(ctx, Watch(src))
}

func TestALongHoldUpOfAPipeLosesNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		out := follow(t, livePipe(t.Context(), 5*time.Second), 0, 0)
		if at := out.whenIn(tracker.Disconnected, 0); at < 12.95 || at > 13.1 || math.Abs(out.last.Timeline.Now-21) > 0.001 {
			t.Errorf("disconnected at %v s, and ended at %v s", at, out.last.Timeline.Now)
		}
		out.wantUnbrokenBeats(t, 17.1, 20.5)
	})
}

func TestTapsAndATypedTempoGiveBeatsWhileTheInputIsAway(t *testing.T) {
	inputs := map[string]func(context.Context) stream.Source{
		"a card": func(context.Context) stream.Source { return newFailingCard(12800 * time.Millisecond) },
		"a pipe": func(ctx context.Context) stream.Source { return livePipe(ctx, 13*time.Second) },
	}
	for name, open := range inputs {
		for _, times := range [][]float64{{15}, {15 - 2*period, 15 - period, 15}} {
			synctest.Test(t, func(t *testing.T) {
				out, due := &timeline{start: time.Now()}, times
				src := open(t.Context())
				loop := newLoop(t, src, out)
				loop.HasCommands = func() bool { return len(due) > 0 && time.Since(out.start).Seconds() >= due[0] }
				loop.Control = func() {
					if !loop.HasCommands() {
						return
					}
					if len(times) > 1 {
						loop.Tracker.Tap(due[0])
					} else if err := loop.Tracker.SetBPM(60 / period); err != nil {
						t.Error(err)
					}
					due = due[1:]
				}
				if err := errors.Join(loop.Run(), src.Close()); err != nil {
					t.Fatal(err)
				}
				out.wantUnbrokenBeats(t, 15.1, 22.9)
				first := slices.IndexFunc(out.events, func(e timed) bool { return e.Type == tracker.BeatEvent && e.sounds > 15.1 })
				if at := out.whenIn(tracker.Disconnected, 15); first < 0 || out.events[first].sounds > 15.15+period || at < 22.9 || at > 23.2 {
					t.Errorf("%s, %d commands: disconnected again at %v s, in %+v", name, len(times), at, out.events[max(first, 0):])
				}
			})
		}
	}
}

func TestTheDurationEndsWhileAPipeIsAway(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		out := follow(t, Limit(livePipe(t.Context(), 6*time.Second), 15*time.Second), 0, 0)
		if last := out.last; math.Abs(last.Timeline.Now-15) > 0.03 || last.Timeline.State != tracker.Disconnected {
			t.Errorf("it ended at %+v", last)
		}
		time.Sleep(time.Minute) // for the writer to finish
	})
}
