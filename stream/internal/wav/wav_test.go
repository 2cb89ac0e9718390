package wav

import (
	"bytes"
	"errors"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/entrain/entrain/stream"
)

var stereo = stream.Format{Rate: 8000, Channels: 2}

func newFile(t testing.TB, encoding Encoding) (*Writer, string) {
	t.Helper()
	f, err := os.Create(filepath.Join(t.TempDir(), "test.wav"))
	if err != nil {
		t.Fatal(err)
	}
	return NewWriter(f, stereo, encoding), f.Name()
}

func written(t testing.TB, encoding Encoding, blocks ...stream.Block) []byte {
	t.Helper()
	w, path := newFile(t, encoding)
	for _, block := range blocks {
		if err := w.Write(block); err != nil {
			t.Fatal(err)
		}
	}
	closeErr := w.Close()
	data, err := os.ReadFile(path)
	if err := errors.Join(closeErr, err); err != nil {
		t.Fatal(err)
	}
	return data
}

// readAll joins the blocks that differ only in how they were cut.
func readAll(r io.Reader) (blocks []stream.Block, err error) {
	header, err := ReadHeader(r)
	if err != nil {
		return nil, err
	}
	for reader := NewReader(r, header); ; {
		block, err := reader.Read()
		if err != nil {
			return blocks, err
		}
		last := len(blocks) - 1
		if last >= 0 && !block.Disconnected && (block.Lost == 0 || blocks[last].Disconnected && len(blocks[last].Samples) == 0) {
			blocks[last].Lost += block.Lost
			blocks[last].Samples = append(blocks[last].Samples, block.Samples...)
		} else {
			block.Samples = append([]float32(nil), block.Samples...)
			blocks = append(blocks, block)
		}
	}
}

func sameBlock(a, b stream.Block) bool {
	return a.Disconnected == b.Disconnected && a.Lost == b.Lost && slices.Equal(a.Samples, b.Samples)
}

func TestARecordingGivesBackItsSamplesAndGaps(t *testing.T) {
	minusZero := float32(math.Copysign(0, -1))
	blocks := []stream.Block{
		{Samples: []float32{0.1, -7, minusZero, minusZero, 0, 0}},
		{Lost: 50000, Samples: []float32{1, 2}},
		{Disconnected: true, Lost: 20000, Samples: []float32{3, 4}},
		{Lost: 1, Samples: []float32{5, 6}},
		{Lost: 9},
	}
	data := written(t, Float32, blocks...)
	for _, r := range []io.Reader{bytes.NewReader(data), iotest.OneByteReader(bytes.NewReader(data))} {
		if got, err := readAll(r); !errors.Is(err, io.EOF) || !slices.EqualFunc(got, blocks, sameBlock) {
			t.Errorf("got %+v, %v", got, err)
		}
	}
}

// The first release wrote these bytes. Every later one must read them.
func TestAnOldRecordingOpens(t *testing.T) {
	const old = "RIFF\x74\x00\x00\x00WAVEJUNK\x1c\x00\x00\x00" + "\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00" + "\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00" +
		"fmt \x12\x00\x00\x00\x03\x00\x01\x00\x40\x1f\x00\x00\x00\x7d\x00\x00\x04\x00\x20\x00\x00\x00gaps\x02\x00\x00\x00\x01\x00data\x20\x00\x00\x00" +
		"\x00\x00\x00\x3f\x00\x00\x00\x80\x00\x00\x00\x80\x00\x00\x80\x3f\x01\x00\x00\x80\x00\x00\x00\x80\x00\x00\x00\x80\x00\x00\x80\xbf"
	want := []stream.Block{{Samples: []float32{0.5}}, {Lost: 2, Samples: []float32{1}}, {Disconnected: true, Lost: 3, Samples: []float32{-1}}}
	if got, err := readAll(strings.NewReader(old)); !errors.Is(err, io.EOF) || !slices.EqualFunc(got, want, sameBlock) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestSixteenBitsClip(t *testing.T) {
	data := written(t, Int16, stream.Block{Lost: 1, Samples: []float32{9, -9, float32(math.NaN()), 0.25}})
	want := []float32{0, 0, 32767.0 / 32768, -1, 0, 0.25}
	if got, _ := readAll(bytes.NewReader(data)); len(got) != 1 || !slices.Equal(got[0].Samples, want) {
		t.Errorf("got %+v", got)
	}
}

// The first 4 GB are a hole in the file, which takes neither time nor room.
func TestARecordingPasses4GB(t *testing.T) {
	const hole, seconds = 1<<32 - 64000, "67109.864"
	w, path := newFile(t, Float32)
	w.flush()
	if _, err := w.file.Seek(hole, io.SeekCurrent); err != nil {
		t.Fatal(err)
	}
	w.header.DataBytes = hole
	if err := errors.Join(w.Write(stream.Block{Samples: slices.Repeat([]float32{0.5}, 2*2*8000)}), w.Close()); err != nil {
		t.Fatal(err)
	}

	f, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = f.Close() }()
	if header, err := ReadHeader(f); err != nil || header.DataBytes != hole+128000 {
		t.Errorf("got %+v, %v", header, err)
	}
	out, err := exec.Command("ffprobe", "-v", "warning", "-show_entries", "stream=duration", "-of", "csv=p=0", path).CombinedOutput()
	if err != nil || !strings.HasPrefix(string(out), seconds) {
		t.Errorf("ffprobe says %s (%v), want %s seconds", out, err, seconds)
	}
}

func TestLengthsThatMeanUnknownAreNotBelieved(t *testing.T) {
	data := written(t, Int16, stream.Block{Samples: []float32{0.5, 0.5}})
	for size, want := range map[string]error{
		"\x00\x00\x00\x00": io.EOF, "\xff\xff\xff\xff": io.EOF, "\x00\xf0\xff\x7f": io.EOF, "\x00\x00\x00\x80": io.EOF,
		"\x00\x00\x01\x00": stream.ErrCutOff,
	} {
		copy(data[len(data)-8:], size)
		if got, err := readAll(bytes.NewReader(data)); !errors.Is(err, want) || len(got) != 1 {
			t.Errorf("size %q: got %+v, %v", size, got, err)
		}
	}
}

func Test24BitsAreFoundAtEitherEndOfTheirWord(t *testing.T) {
	for _, words := range []string{"\x00\x01\x00\x40\x00\x00\x00\xc0", "\x01\x00\x40\x00\x00\x00\xc0\xff"} {
		got, d := make([]float32, 2), decoder{encoding: Int24In32}
		if d.decode(got, []byte(words)); !slices.Equal(got, []float32{0.5 + 1.0/(1<<23), -0.5}) {
			t.Errorf("%q gives %v", words, got)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(written(f, Int16, stream.Block{Samples: []float32{0.5, 0.25}}))
	f.Add(written(f, Float32, stream.Block{Disconnected: true, Lost: 2, Samples: []float32{0.5, 0.25}}))
	f.Add(Header{Format: stereo, Encoding: Int16, DataBytes: 1 << 33}.append(nil))
	f.Fuzz(func(t *testing.T, data []byte) {
		whole, _ := readAll(bytes.NewReader(data))
		byByte, _ := readAll(iotest.OneByteReader(bytes.NewReader(data)))
		if !slices.EqualFunc(whole, byByte, func(a, b stream.Block) bool { return a.Lost == b.Lost && len(a.Samples) == len(b.Samples) }) {
			t.Errorf("read whole: %+v; byte by byte: %+v", whole, byByte)
		}
	})
}
