// Package wire writes events as JSON, for stdout and for browsers alike.
package wire

import (
	"bytes"
	"math"
	"strconv"

	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/tracker"
)

const (
	// TimeDecimals gives seconds to a tenth of a millisecond.
	TimeDecimals  = 4
	valueDecimals = 2
	wallLayout    = "2006-01-02T15:04:05.000000Z07:00"
)

// AppendEvent appends a message as one JSON object, without allocating.
func AppendEvent(dst []byte, m hub.Message) []byte {
	dst = append(append(append(dst, `{"type":"`...), m.Type.String()...), '"')
	dst = appendFloat(dst, "t", m.T, TimeDecimals)
	switch m.Type {
	case tracker.BeatEvent:
		dst = appendInt(dst, "n", m.N)
		dst = appendFloat(dst, "bpm", m.BPM, valueDecimals)
		dst = appendFloat(dst, "confidence", m.Confidence, valueDecimals)
		dst = appendFloat(dst, "kappa", m.Kappa, valueDecimals)
		if m.BeatInBar > 0 {
			dst = appendInt(dst, "beat_in_bar", int64(m.BeatInBar))
			dst = appendInt(dst, "beats_per_bar", int64(m.BeatsPerBar))
		}
		if m.BarInPhrase > 0 {
			dst = appendInt(dst, "bar_in_phrase", int64(m.BarInPhrase))
		}
	case tracker.TempoEvent:
		dst = appendFloat(dst, "bpm", m.BPM, valueDecimals)
		dst = appendFloat(dst, "confidence", m.Confidence, valueDecimals)
	case tracker.StateEvent:
		dst = appendWord(dst, "state", m.State.String())
	case tracker.OnsetEvent:
		dst = appendFloat(dst, "strength", m.Strength, valueDecimals)
	case tracker.SectionEvent:
		dst = appendWord(dst, "section", m.Section.String())
	case tracker.LevelsEvent:
		dst = appendFloat(dst, "bass", m.Levels.Bass, valueDecimals)
		dst = appendFloat(dst, "mid", m.Levels.Mid, valueDecimals)
		dst = appendFloat(dst, "high", m.Levels.High, valueDecimals)
	}
	if !m.Time.IsZero() {
		dst = append(m.Time.UTC().AppendFormat(append(dst, `,"time":"`...), wallLayout), '"')
	}
	return append(dst, '}')
}

func appendKey(dst []byte, key string) []byte {
	return append(append(append(dst, `,"`...), key...), `":`...)
}

// appendWord is for text that needs no escapes.
func appendWord(dst []byte, key, word string) []byte {
	return append(append(append(appendKey(dst, key), '"'), word...), '"')
}

func appendInt(dst []byte, key string, value int64) []byte {
	return strconv.AppendInt(appendKey(dst, key), value, 10)
}

// appendFloat keeps one decimal at least, so that typed readers always see a float.
func appendFloat(dst []byte, key string, value float64, decimals int) []byte {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		value = 0 // JSON has no word for these
	}
	dst = bytes.TrimRight(strconv.AppendFloat(appendKey(dst, key), value, 'f', decimals, 64), "0")
	if dst[len(dst)-1] == '.' {
		dst = append(dst, '0')
	}
	return dst
}
