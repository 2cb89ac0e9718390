package pipe

import (
	"encoding/binary"
	"math"

	"github.com/entrain/entrain/stream/internal/wav"
)

const (
	// windowBytes is a whole number of samples in every encoding: about a quarter of a second.
	windowBytes = 12 << 12
	// windowsJudged is how many that are not silent are looked at, so that a quiet start does not decide.
	windowsJudged = 40

	// Roughness is the mean step from one sample of a channel to the next, 1 being full scale. That of
	// music is a few hundredths, and that of random bytes two thirds. Below leastSuspect, a smoother reading
	// that keeps in step with the samples means nothing: it may be that of a dead channel, or of padding.
	leastSuspect = 0.15
	noiseLike    = 0.4
	farSmoother  = 3 // times

	// Floats of audio lie within these magnitudes, and integers that are read as floats hardly ever do.
	faintestFloat, largestUnscaledFloat = 1e-12, 1 << 32
	mostly                              = 0.95
)

// An encodingCheck finds raw samples that make sense only in another encoding than the one that was given.
type encodingCheck struct {
	given    string
	channels int
	window   []byte
	judged   int
	suspect  string // the last window's likely encoding
	found    bool
}

// advice takes the next bytes. Once at most, it returns a warning.
func (c *encodingCheck) advice(data []byte) string {
	for len(data) > 0 && c.judged < windowsJudged && !c.found {
		n := min(len(data), windowBytes-len(c.window))
		if c.window, data = append(c.window, data[:n]...), data[n:]; len(c.window) < windowBytes {
			break
		}
		likely, silent := c.likelyEncoding()
		if c.window = c.window[:0]; silent {
			continue
		}
		c.found = likely != c.given && likely == c.suspect
		c.suspect, c.judged = likely, c.judged+1
		switch {
		case c.found && likely == unknownEncoding:
			return "the samples are loud noise as " + c.given + "; check that the writer sends raw little-endian audio in the encoding of --raw"
		case c.found:
			return "the samples do not look like " + c.given + ", so the beats are probably wrong; the encoding may be --raw " + likely
		}
	}
	return ""
}

const unknownEncoding = "unknown"

func (c *encodingCheck) likelyEncoding() (likely string, silent bool) {
	var words, scaled, floats float64
	for at := 0; at < len(c.window); at += 4 {
		size := math.Abs(float64(math.Float32frombits(binary.LittleEndian.Uint32(c.window[at:]))))
		if size != 0 {
			words++
		}
		if size > faintestFloat && size <= largestUnscaledFloat {
			if floats++; size <= 1 {
				scaled++
			}
		}
	}
	switch {
	case words < windowBytes/4/10:
		return "", true
	case scaled > mostly*words, floats > mostly*words && encodings[c.given] == wav.Float32:
		return "f32le", false
	}
	given := math.Inf(1)
	if encodings[c.given] != wav.Float32 {
		given = c.roughness(encodings[c.given], 0)
	}
	// Pairs of s16le samples also make sense as s32le, but the low half of a true one is noise or padding.
	if encodings[c.given] == wav.Int32 {
		low, sounding := c.roughness(wav.Int32, 2), words/(windowBytes/4)
		if low < leastSuspect*sounding && low < farSmoother*given && given < farSmoother*low {
			return "s16le", false
		}
	}
	likely, least := c.given, min(given, noiseLike)/farSmoother
	if given > noiseLike {
		likely, least = unknownEncoding, noiseLike
	}
	for _, name := range Encodings() {
		inStep := encodings[name] != wav.Int24 && encodings[c.given] != wav.Int24
		if (given > leastSuspect || !inStep) && encodings[name] != wav.Float32 {
			if roughness := c.roughness(encodings[name], 0); roughness < least {
				likely, least = name, roughness
			}
		}
	}
	return likely, false
}

// roughness reads the window as integers, of which 16 bits will do: the top ones, or those some bytes below.
func (c *encodingCheck) roughness(encoding wav.Encoding, below int) float64 {
	sample := func(end int) float64 {
		return float64(int16(binary.LittleEndian.Uint16(c.window[end-below-2:]))) / (1 << 15)
	}
	size := encoding.Bytes()
	var sum, count float64
	for end := size * (1 + c.channels); end <= len(c.window); end += size {
		sum, count = sum+math.Abs(sample(end)-sample(end-size*c.channels)), count+1
	}
	return sum / count
}
