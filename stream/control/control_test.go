package control

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/entrain/entrain/stream/synth"
	"github.com/entrain/entrain/tracker"
)

func TestTheOffsetIsSetSteppedAndBounded(t *testing.T) {
	earlier, later := Command{Name: Earlier}, Command{Name: Later}
	offset := func(seconds float64) Command { return Command{Name: Offset, Value: &seconds} }
	for name, c := range map[string]struct {
		commands []Command
		want     float64
	}{
		"steps":             {[]Command{later, later, later, earlier}, 0.02},
		"steps that cancel": {[]Command{later, later, later, earlier, earlier, earlier}, 0},
		"a fader":           {[]Command{later, offset(0.3), offset(0.25), offset(0.25)}, 0.25},
		"end to end":        {[]Command{offset(2), offset(-2)}, -2},
		"back to none":      {[]Command{earlier, offset(0)}, 0},
		"past the end":      {[]Command{offset(-2), earlier, later}, -1.99},
		"a sweep of nudges": {slices.Repeat([]Command{{Name: Nudge, Value: new(0.5)}}, 50), 2},
	} {
		beats := newTracker(t)
		for _, command := range c.commands {
			_ = command.Apply(beats)
		}
		if got := beats.Timeline().Overrides.Nudge; got != c.want {
			t.Errorf("%s: the offset is %g, want %g", name, got, c.want)
		}
	}
	for _, command := range []Command{{Name: Offset}, offset(2.1), offset(-25)} {
		if err := command.Validate(); err == nil || !strings.Contains(err.Error(), "offset needs a value in seconds, from -2 to 2") {
			t.Errorf("%+v gave %v", command, err)
		}
	}
}

func TestLinkIsSwitchedAtOnceOrRefusedWithTheWayOut(t *testing.T) {
	q := NewQueue()
	q.Link = new(atomic.Bool)
	for i, c := range []struct {
		value *float64
		want  bool
	}{{nil, true}, {new(1.0), true}, {nil, false}, {new(0.0), false}} {
		if err := <-q.Offer(Command{Name: Link, Value: c.value}, time.Now()); err != nil || *q.Leading() != c.want {
			t.Errorf("command %d gave %v, and leading is %t", i, err, *q.Leading())
		}
	}
	if err := <-NewQueue().Offer(Command{Name: Link}, time.Now()); err == nil || !strings.Contains(err.Error(), "--link") {
		t.Errorf("without Link: %v", err)
	}
}

func TestOnlyAChangeIsAnAction(t *testing.T) {
	const frame = time.Second / 60
	// A digit is a value, "n" a message without one, and "." a frame in which nothing comes.
	for name, c := range map[string]struct {
		command, frames string
		gap             time.Duration
		actions         int
	}{
		"a held button":          {Halve, "000111111111000", frame, 1},
		"two presses":            {Halve, "0011100111", frame, 2},
		"a slow sender":          {Halve, "00111100", 300 * time.Millisecond, 1},
		"a stall in the press":   {Halve, "0011" + strings.Repeat(".", 30) + "110", frame, 1},
		"a pad's pressure":       {Later, "0259640", frame, 1},
		"held, with no release":  {Halve, "1111" + strings.Repeat(".", 20) + "1111", frame, 2},
		"taps with no release":   {Tap, "11111", 150 * time.Millisecond, 5},
		"taps with no value":     {Tap, "nnnnn", frame, 5},
		"a lost release":         {One, "101....1", 300 * time.Millisecond, 3},
		"a jog wheel":            {Nudge, "01111", frame, 4},
		"a fader that has moved": {Offset, "1111111122222222", frame, 2 * steadyRepeats},
		"a toggle left off":      {Hold, "00000000" + strings.Repeat(".", 30) + "00", frame, steadyRepeats},
		"a script's toggle":      {Link, "1111", 300 * time.Millisecond, 4},
	} {
		var r Repeats
		actions := 0
		for i, char := range c.frames {
			command := Command{Name: c.command}
			if char != 'n' {
				command.Value = new(float64(char - '0'))
			}
			now := time.Unix(1e9, 0).Add(time.Duration(i) * c.gap)
			r.IsRepeat("another sender", c.command, new(0.0), now)
			if char != '.' && !r.IsRepeat("sender", command.Name, command.Value, now) && !command.AtRest() {
				actions++
			}
		}
		if actions != c.actions {
			t.Errorf("%s: %d actions, want %d", name, actions, c.actions)
		}
	}
}

func newTracker(t *testing.T) *tracker.Tracker {
	t.Helper()
	beats, err := tracker.New(16000, 1, tracker.DefaultConfig())
	if err != nil {
		t.Fatal(err)
	}
	return beats
}

func TestACommandSaysWhyNothingHappened(t *testing.T) {
	beats := newTracker(t)
	for name, want := range map[string]string{
		Halve: "no beat", Double: "no beat", One: "no beat", Phrase: "no beat", Start: "--midi", Stop: "--midi", Next: "--set-list",
	} {
		if err := (Command{Name: name}).Apply(beats); !errors.Is(err, ErrNoEffect) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v", name, err)
		}
	}
	if err := cmp.Or(Command{Name: Offset, Value: new(2.0)}.Apply(beats), Command{Name: Later}.Apply(beats)); !errors.Is(err, ErrNoEffect) {
		t.Errorf("a step past the limit gave %v", err)
	}
	if err := (Command{Name: BPM, Value: new(1000.0)}).Apply(beats); err == nil || errors.Is(err, ErrNoEffect) {
		t.Errorf("a bad value gave %v", err)
	}
}

func TestAStaleCommandIsDroppedAndNeverRuns(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		beats, q := newTracker(t), NewQueue()
		for _, age := range []time.Duration{0, 7 * time.Second} {
			err := <-q.Offer(Command{Name: Later}, time.Now().Add(-age))
			if q.Run(beats); !errors.Is(err, ErrStale) || beats.Timeline().Overrides.Nudge != 0 {
				t.Errorf("at an age of %v: %v, %+v", age, err, beats.Timeline().Overrides)
			}
		}
		answer := q.Offer(Command{Name: Later}, time.Now())
		if q.Run(beats); <-answer != nil || beats.Timeline().Overrides.Nudge != Step.Seconds() {
			t.Error("a fresh command was not obeyed")
		}
	})
}

func TestTheSetListGivesTheTrackerEachSongsMetre(t *testing.T) {
	beats, q := newTracker(t), NewQueue()
	q.SetList = []Song{{Name: "Five", BPM: 120, BeatsPerBar: 5}, {Name: "Seven", BeatsPerBar: 7}}
	music := synth.Render(synth.Spec{Seconds: 40, Rate: 16000, BPM: 120, Seed: 1}).Samples
	for i, c := range []struct {
		command, song string
		obeyed        bool
		beatsPerBar   int
	}{{Previous, "1/2 Five (120 BPM)", false, 5}, {Next, "2/2 Seven", true, 7}, {Next, "2/2 Seven", false, 7}} {
		answer := q.Offer(Command{Name: c.command}, time.Now())
		q.Run(beats)
		beats.Process(nil, music[i*len(music)/3:(i+1)*len(music)/3])
		if err := <-answer; (err == nil) != c.obeyed || q.Song() != c.song || beats.Timeline().BeatsPerBar != c.beatsPerBar {
			t.Errorf("step %d: %v, %q, bars of %d", i, err, q.Song(), beats.Timeline().BeatsPerBar)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(" BPM 120")
	f.Fuzz(func(t *testing.T, typed string) {
		if c, err := Parse(typed); err == nil && c.Value != nil && c.Validate() != nil {
			t.Errorf("%q gave %+v", typed, c)
		}
	})
}
