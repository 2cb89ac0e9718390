package pipe_test

import (
	"encoding/binary"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/pipe"
	"github.com/entrain/entrain/stream/synth"
)

var silenceAndMusic = sync.OnceValue(func() []float32 {
	return append(make([]float32, 44100), synth.Render(synth.Spec{Style: synth.Rock, BPM: 120, Seconds: 2, Rate: 44100}).Samples...)
})

// encode returns silenceAndMusic in stereo.
func encode(encoding string, gain float32) (data []byte) {
	order := map[string][]int{"s16le": {1, 0}, "s16be": {0, 1}, "s24le": {2, 1, 0}, "s32le": {3, 2, 1, 0}}[encoding]
	for _, x := range silenceAndMusic() {
		for range 2 {
			if encoding == "f32le" {
				data, _ = binary.Append(data, binary.LittleEndian, gain*x) // a float has a fixed size
				continue
			}
			var word [4]byte
			binary.BigEndian.PutUint32(word[:], uint32(int32(float64(gain*x)*(1<<31-1))))
			for _, at := range order {
				data = append(data, word[at])
			}
		}
	}
	return data
}

func warningsOf(t *testing.T, data []byte, given string) string {
	t.Helper()
	var log strings.Builder
	ctx := zerolog.New(&log).WithContext(t.Context())
	if _, err := samplesOf(pipe.OpenRaw(ctx, "test", dribble(data), given, stream.Format{Rate: 44100, Channels: 2})); err != nil {
		t.Fatal(err)
	}
	return log.String()
}

func TestAWrongEncodingIsNamedOnceAndARightOneNever(t *testing.T) {
	for _, sent := range pipe.Encodings() {
		for _, gain := range []float32{1, 0.03} {
			data := encode(sent, gain)
			for _, given := range pipe.Encodings() {
				log := warningsOf(t, data, given)
				if given == sent && log != "" || given != sent && (strings.Count(log, "\n") != 1 || !strings.Contains(log, "--raw "+sent)) {
					t.Errorf("%s at a gain of %g, given as %s: %q", sent, gain, given, log)
				}
			}
		}
	}
	for _, given := range []string{"s16le", "s32le"} {
		for _, zeroed := range []int{0, 2} { // a dead channel, or 16 bits padded to 32
			data := encode(given, 1)
			for at := zeroed; at < len(data) && (given == "s16le" || zeroed == 0); at += 4 {
				data[at], data[at+1] = 0, 0
			}
			if log := warningsOf(t, data, given); log != "" {
				t.Errorf("%s with zeros at %d: %q", given, zeroed, log)
			}
		}
	}
	bursts, random := make([]byte, 1<<20), rand.NewChaCha8([32]byte{})
	for at := 0; at < len(bursts); at += 1 << 13 {
		_, _ = random.Read(bursts[at:][:1200]) // it never fails
	}
	if log := warningsOf(t, bursts, "s32le"); log != "" {
		t.Errorf("clicks in silence: %q", log)
	}
	if log := warningsOf(t, encode("s16be", 1), "s16le"); !strings.Contains(log, "--raw") {
		t.Errorf("big-endian samples: %q", log)
	}
}

func TestUnscaledFloatsAreNamedOnceButLoudOnesAreNot(t *testing.T) {
	for gain, warnings := range map[float32]int{3: 0, 1 << 15: 1, 1 << 31: 1} {
		if log := warningsOf(t, encode("f32le", gain), "f32le"); strings.Count(log, "\n") != warnings || strings.Count(log, "full scale") != warnings {
			t.Errorf("at a gain of %g: %q", gain, log)
		}
	}
}
