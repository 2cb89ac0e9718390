package control

import (
	"maps"
	"time"
)

const (
	// frameGap is longer than a frame at 10 a second, and shorter than a tap at 400 BPM.
	frameGap = 130 * time.Millisecond
	// forgetAfter outlasts a sender's stall, and bounds the harm of a release that the network lost.
	forgetAfter = time.Second
	// steadyRepeats is how often a toggle or a fader must repeat to be ignored. Obeying a repeat is
	// harmless, and a script may well send one value twice, around a reset.
	steadyRepeats = 2
)

// Repeats tells a user's actions from the copies that some controllers, such as TouchDesigner, send of
// each value at every frame. The zero value is ready for use, by one goroutine.
type Repeats struct {
	last  map[source]history
	swept time.Time
}

type source struct{ sender, command string }

type history struct {
	value    float64
	at       time.Time
	repeats  int  // of that value, each within a frame
	releases bool // the sender has sent 0, so it will end a press
}

// IsRepeat notes a command, and reports whether it only restates what its sender last said. A command
// without a value never does, nor does a wheel's step.
func (r *Repeats) IsRepeat(sender, name string, value *float64, now time.Time) bool {
	command, err := Find(name)
	if value == nil || err != nil || command.Kind == Wheel {
		return false
	}
	r.sweep(now)
	key := source{sender, name}
	last, known := r.last[key]
	if known = known && now.Sub(last.at) <= forgetAfter; !known {
		last = history{}
	}
	next := history{value: *value, at: now, releases: last.releases || *value == 0}
	if command.Kind != Number && *value != 0 {
		next.value = 1 // a pad's pressure varies within one press
	}
	same, sameFrame := known && next.value == last.value, now.Sub(last.at) < frameGap
	if same {
		if next.repeats = last.repeats; sameFrame {
			next.repeats++
		}
	}
	r.last[key] = next
	if command.Kind == Button {
		return same && (sameFrame || last.releases)
	}
	return next.repeats >= steadyRepeats
}

// sweep forgets the senders that have gone. A script has a new port for each message.
func (r *Repeats) sweep(now time.Time) {
	if r.last == nil {
		r.last = map[source]history{}
	}
	if now.Sub(r.swept) > forgetAfter {
		r.swept = now
		maps.DeleteFunc(r.last, func(_ source, h history) bool { return now.Sub(h.at) > forgetAfter })
	}
}
