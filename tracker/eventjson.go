package tracker

import (
	"bytes"
	"math"
	"strconv"
)

// AppendJSON appends the event as one JSON object, without allocating. Rounded, its time has four
// decimals and its other numbers have two, as the program prints them.
func (e Event) AppendJSON(dst []byte, rounded bool) []byte {
	timeDecimals, decimals := -1, -1
	if rounded {
		timeDecimals, decimals = 4, 2
	}
	dst = append(append(append(dst, `{"type":"`...), e.Type.String()...), '"')
	dst = appendFloat(dst, "t", e.T, timeDecimals)
	switch e.Type {
	case BeatEvent:
		dst = appendInt(dst, "n", e.N)
		dst = appendFloat(dst, "bpm", e.BPM, decimals)
		dst = appendFloat(dst, "confidence", e.Confidence, decimals)
		dst = appendFloat(dst, "kappa", e.Kappa, decimals)
		if e.BeatInBar > 0 {
			dst = appendInt(dst, "beat_in_bar", int64(e.BeatInBar))
			dst = appendInt(dst, "beats_per_bar", int64(e.BeatsPerBar))
		}
		if e.BarInPhrase > 0 {
			dst = appendInt(dst, "bar_in_phrase", int64(e.BarInPhrase))
		}
		dst = strconv.AppendBool(appendKey(dst, "changed"), e.Changed)
	case TempoEvent:
		dst = appendFloat(dst, "bpm", e.BPM, decimals)
		dst = appendFloat(dst, "confidence", e.Confidence, decimals)
	case StateEvent:
		dst = appendWord(dst, "state", e.State.String())
	case OnsetEvent:
		dst = appendFloat(dst, "strength", e.Strength, decimals)
	case SectionEvent:
		dst = appendWord(dst, "section", e.Section.String())
	case LevelsEvent:
		dst = appendFloat(dst, "bass", e.Levels.Bass, decimals)
		dst = appendFloat(dst, "mid", e.Levels.Mid, decimals)
		dst = appendFloat(dst, "high", e.Levels.High, decimals)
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
	if value == math.Trunc(value) {
		decimals = 1
	}
	dst = bytes.TrimRight(strconv.AppendFloat(appendKey(dst, key), value, 'f', decimals, 64), "0")
	if dst[len(dst)-1] == '.' {
		dst = append(dst, '0')
	}
	return dst
}
