package wav

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/entrain/entrain/stream"
)

// level is a second of 16-bit WAV at one level. Its header states the length only if sized.
func level(format stream.Format, value int16, sized bool) []byte {
	header := Header{Format: format, Encoding: Int16}
	if sized {
		header.DataBytes = int64(2 * format.Rate * format.Channels)
	}
	data, _ := binary.Append(header.append(nil), binary.LittleEndian, slices.Repeat([]int16{value}, format.Rate*format.Channels))
	return data
}

// readSequence returns the samples, and then the warnings and the error as text.
func readSequence(r io.Reader) (samples []float32, said string) {
	header, err := ReadHeader(r)
	if err == nil {
		err = stream.Each(NewSequence(r, header, func(problem error) { said += problem.Error() + ". " }), func(block stream.Block) error {
			samples = append(samples, block.Samples...)
			return nil
		})
	}
	if err != nil {
		said += "error: " + err.Error()
	}
	return samples, said
}

func TestWAVsInARowAreAllRead(t *testing.T) {
	const quarter, half = 1 << 13, 1 << 14
	sized, unsized, second := level(stereo, quarter, true), level(stereo, quarter, false), level(stereo, half, true)
	tagged := append(slices.Clone(sized), make([]byte, 50_000)...)
	binary.LittleEndian.PutUint32(tagged[4:], uint32(len(tagged)-8))
	for name, c := range map[string]struct {
		parts        [][]byte
		first, later int // frames
		says         string
	}{
		"with lengths":        {[][]byte{sized, second, second}, 8000, 16000, ""},
		"without lengths":     {[][]byte{unsized, level(stereo, half, false)}, 8000, 8000, ""},
		"with cover art":      {[][]byte{tagged, []byte("TAG"), second}, 8000, 8000, ""},
		"with an empty one":   {[][]byte{Header{Format: stereo, Encoding: Int16}.append(nil), sized, second}, 8000, 8000, ""},
		"in another format":   {[][]byte{sized, level(stream.Format{Rate: 11025, Channels: 1}, half, true)}, 8000, 8000, ""},
		"cut inside a frame":  {[][]byte{sized[:len(sized)-15999], second}, 4000, 8000, "the audio is cut off after 0.5 s of 1.0 s. "},
		"the last one cut":    {[][]byte{sized, second[:len(second)-16000]}, 8000, 4000, "error: WAV number 2: the audio is cut off"},
		"with something else": {[][]byte{sized, make([]byte, 50_000), second}, 8000, 8000, "it is skipped"},
		"past the limits":     {[][]byte{sized, level(stream.Format{Rate: 10, Channels: 1}, half, true)}, 8000, 0, "error: WAV number 2: a sample rate of 10 Hz"},
	} {
		data := slices.Concat(c.parts...)
		for _, r := range []io.Reader{bytes.NewReader(data), iotest.OneByteReader(iotest.DataErrReader(bytes.NewReader(data)))} {
			samples, said := readSequence(r)
			if len(samples) != 2*(c.first+c.later) || !strings.Contains(said, c.says) || c.says == "" && said != "" {
				t.Fatalf("%s: %d frames, and %q", name, len(samples)/2, said)
			}
			if slices.ContainsFunc(samples[:2*c.first], func(x float32) bool { return x != 0.25 }) ||
				c.later > 0 && fmt.Sprintf("%.2f", samples[2*c.first+c.later]) != "0.50" {
				t.Errorf("%s: the levels are wrong", name)
			}
		}
	}
}

func FuzzSequence(f *testing.F) {
	one := written(f, Int16, stream.Block{Samples: []float32{0.5, 0.25}})
	f.Add(slices.Concat(one, []byte("RIF"), one, []byte("RIFF....WAV")))
	f.Add(slices.Concat(Header{Format: stereo, Encoding: Int16}.append(nil), []byte("....WAVERIFFR"), one))
	f.Fuzz(func(t *testing.T, data []byte) {
		whole, said := readSequence(bytes.NewReader(data))
		byByte, saidByByte := readSequence(iotest.OneByteReader(bytes.NewReader(data)))
		if len(whole) != len(byByte) || said != saidByByte {
			t.Errorf("read whole: %d samples, %q; byte by byte: %d samples, %q", len(whole), said, len(byByte), saidByByte)
		}
	})
}
