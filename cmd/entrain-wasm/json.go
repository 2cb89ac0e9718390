//go:build wasip1

package main

import (
	"math"
	"strconv"

	"github.com/entrain/entrain/tracker"
)

// An object is JSON text that ends inside an object. Unlike encoding/json, it allocates nothing and
// adds nothing to the download.
type object []byte

func (o object) key(name string) object {
	if o[len(o)-1] != '{' {
		o = append(o, ',')
	}
	return append(append(append(o, '"'), name...), `":`...)
}

func (o object) number(name string, value float64) object {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		value = 0 // JSON has no word for these
	}
	return strconv.AppendFloat(o.key(name), value, 'g', -1, 64)
}

// place leaves out a place in a bar or a phrase while it is unknown.
func (o object) place(name string, value int) object {
	if value == 0 {
		return o
	}
	return o.number(name, float64(value))
}

// word is for text that needs no escapes.
func (o object) word(name, value string) object {
	return append(append(append(o.key(name), '"'), value...), '"')
}

func (o object) flag(name string, value bool) object { return strconv.AppendBool(o.key(name), value) }

func (o object) levels(l tracker.Levels) object {
	return o.number("bass", l.Bass).number("mid", l.Mid).number("high", l.High)
}

func (o object) open() object  { return append(o, '{') }
func (o object) close() object { return append(o, '}') }

func appendEvents(dst []byte, events []tracker.Event) []byte {
	if len(events) == 0 {
		return dst
	}
	separator := byte('[')
	for _, e := range events {
		dst, separator = appendEvent(append(dst, separator), e), ','
	}
	return append(dst, ']')
}

// appendEvent uses the field names that the program prints.
func appendEvent(dst []byte, e tracker.Event) []byte {
	o := object(dst).open().word("type", e.Type.String()).number("t", e.T)
	switch e.Type {
	case tracker.BeatEvent:
		o = o.number("n", float64(e.N)).number("bpm", e.BPM).number("confidence", e.Confidence).number("kappa", e.Kappa)
		if e.BeatInBar > 0 {
			o = o.place("beat_in_bar", e.BeatInBar).place("beats_per_bar", e.BeatsPerBar)
		}
		o = o.place("bar_in_phrase", e.BarInPhrase).flag("changed", e.Changed)
	case tracker.TempoEvent:
		o = o.number("bpm", e.BPM).number("confidence", e.Confidence)
	case tracker.StateEvent:
		o = o.word("state", e.State.String())
	case tracker.OnsetEvent:
		o = o.number("strength", e.Strength)
	case tracker.SectionEvent:
		o = o.word("section", e.Section.String())
	case tracker.LevelsEvent:
		o = o.levels(e.Levels)
	}
	return o.close()
}

func appendTimeline(dst []byte, l tracker.Timeline) []byte {
	return object(dst).open().
		number("now", l.Now).word("state", l.State.String()).flag("beating", l.State.Beating()).
		number("nextN", float64(l.NextN)).number("nextT", l.NextT).number("period", l.Period).number("bpm", l.BPM()).
		place("beatInBar", l.BeatInBar).place("beatsPerBar", l.BeatsPerBar).place("barInPhrase", l.BarInPhrase).
		number("confidence", l.Confidence).number("kappa", l.Kappa).number("novelty", l.Novelty).
		word("section", l.Section.String()).key("levels").open().levels(l.Levels).close().
		key("overrides").open().flag("held", l.Held).
		number("tempoFactor", l.Overrides.TempoFactor).number("nudge", l.Overrides.Nudge).flag("tapped", l.Overrides.Tapped).
		flag("barMarked", l.Overrides.BarMarked).flag("phraseMarked", l.Overrides.PhraseMarked).close().
		close()
}
