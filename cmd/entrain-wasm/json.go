//go:build wasip1

package main

import (
	"math"
	"strconv"

	"github.com/entrain/entrain/stream/control"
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

func (o object) open() object  { return append(o, '{') }
func (o object) close() object { return append(o, '}') }

func (o object) words(name string, values []string) object {
	o = append(o.key(name), '[')
	for i, value := range values {
		if i > 0 {
			o = append(o, ',')
		}
		o = append(append(append(o, '"'), value...), '"')
	}
	return append(o, ']')
}

func appendEvents(dst []byte, events []tracker.Event) []byte {
	if len(events) == 0 {
		return dst
	}
	separator := byte('[')
	for _, e := range events {
		dst, separator = e.AppendJSON(append(dst, separator), false), ','
	}
	return append(dst, ']')
}

func appendTimeline(dst []byte, l tracker.Timeline) []byte {
	return object(dst).open().
		number("now", l.Now).word("state", l.State.String()).flag("beating", l.State.Beating()).
		number("nextN", float64(l.NextN)).number("nextT", l.NextT).number("period", l.Period).number("bpm", l.BPM()).
		place("beatInBar", l.BeatInBar).place("beatsPerBar", l.BeatsPerBar).place("barInPhrase", l.BarInPhrase).
		number("confidence", l.Confidence).number("kappa", l.Kappa).number("novelty", l.Novelty).
		word("section", l.Section.String()).key("levels").open().
		number("bass", l.Levels.Bass).number("mid", l.Levels.Mid).number("high", l.Levels.High).close().
		key("overrides").open().flag("held", l.Held).
		number("tempoFactor", l.Overrides.TempoFactor).number("nudge", l.Overrides.Nudge).flag("tapped", l.Overrides.Tapped).
		flag("barMarked", l.Overrides.BarMarked).flag("phraseMarked", l.Overrides.PhraseMarked).
		words("names", control.Overrides(l)).close().
		close()
}
