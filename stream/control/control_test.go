package control

import (
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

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
		beats, err := tracker.New(16000, 1, tracker.DefaultConfig())
		if err != nil {
			t.Fatal(err)
		}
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
