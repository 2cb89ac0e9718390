package file

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/entrain/entrain/stream"
)

// mp3Frame is silence at 128 kbit/s and 44.1 kHz.
var mp3Frame = "\xff\xfb\x90\x00" + strings.Repeat("\x00", 413)

func inputFrom(data string) *input { return newInput(strings.NewReader(data), int64(len(data))) }

func TestTagsAreLeftOutOfAnMP3(t *testing.T) {
	id3v2 := "ID3\x04\x00\x00\x00\x00\x01\x00" + strings.Repeat("t", 128)
	ape := "APETAGEX\xd0\x07\x00\x00\x20\x00\x00\x00" + strings.Repeat("\x00", 16)
	m := findMP3(inputFrom(id3v2 + id3v2 + mp3Frame + mp3Frame + ape + "TAG" + strings.Repeat(" ", 125)))
	if m == nil || m.frames != 2 || m.trailing || m.runs[0].kind.Format != (stream.Format{Rate: 44100, Channels: 2}) {
		t.Errorf("got %+v", m)
	}
}

type failingDisk struct{ io.ReaderAt }

func (d failingDisk) ReadAt(dst []byte, at int64) (int, error) {
	if at > 0 {
		return 0, iotest.ErrTimeout
	}
	return d.ReaderAt.ReadAt(dst, at)
}

func TestAFailureToReadIsNotTakenForTheEnd(t *testing.T) {
	data := strings.Repeat(mp3Frame, 1000)
	in := newInput(failingDisk{strings.NewReader(data)}, int64(len(data)))
	m, err := openNative(in)
	if err == nil {
		defer m.Close()
		err = stream.Each(&source{current: m, format: m.Format(), ctx: t.Context(), whole: in}, func(stream.Block) error { return nil })
	}
	if !errors.Is(err, iotest.ErrTimeout) {
		t.Errorf("got %v", err)
	}
}

func FuzzContainers(f *testing.F) {
	f.Add([]byte("ID3\x04\x00\x00\x00\x00\x00\x00\xff\xfb\x90\x00Xing\x00\x00\x00\x03\x00\x00\x00\x01\x00\x00\x00\x01"))
	f.Add([]byte(strings.Repeat(mp3Frame, 4) + "hole" + mp3Frame))
	f.Add([]byte("caff\x00\x01\x00\x00data\x00\x00\x00\x00\x00\x00\x00\x09x"))
	f.Add([]byte("OggS\x00\x02........1111........\x01\x02..OggS\x00\x04........2222...."))
	f.Add([]byte("fLaC\x80\x00\x00\x22\x10\x00\x10\x00\x00\x00\x00\x00\x00\x00\x0a\xc4\x42\xf0\x00\x00\x10\x00................\xff\xf8\xc9\x18\x00\xc2"))
	f.Fuzz(func(t *testing.T, data []byte) {
		in := newInput(bytes.NewReader(data), int64(len(data)))
		if end, _ := statedEnd(in); end < 0 || end > in.size || findStart(in, end, sureFrames) < end {
			t.Errorf("a stated end of %d", end)
		}
		if at, sample := (&flacParts{rest: in}).findFrame(0); at >= in.size || at >= 0 && sample < 0 {
			t.Errorf("a FLAC frame of sample %d at %d", sample, at)
		}
		for _, link := range scanOgg(in) {
			if link.from >= link.headersEnd || link.headersEnd > in.size {
				t.Errorf("an Ogg link of %+v", link)
			}
		}
		m := findMP3(in)
		if m == nil {
			return
		}
		lost, _ := m.lostFrames()
		for i, run := range m.runs {
			if run.from > run.to || run.frames > 0 && run.to > m.in.size || i > 0 && run.from < m.runs[i-1].to || !(lost[i] >= 0) {
				t.Errorf("run %d of %+v, after %g lost frames", i, m.runs, lost[i])
			}
		}
	})
}

func FuzzFFmpegLog(f *testing.F) {
	f.Add("[h264 @ 0x1] [error] no frame!\n[info] Input #0, mpegts, from 'x':\n[info]   Duration: 00:01:02.50, start: 1.4\n[info] Stream mapping:\n[aac @ 0x2] [error] bad\n", 7)
	f.Fuzz(func(t *testing.T, text string, cut int) {
		cut = min(max(cut, 0), len(text))
		whole, pieces := newFFmpegLog(), newFFmpegLog()
		_, _ = whole.Write([]byte(text))
		_, _ = pieces.Write([]byte(text[:cut]))
		_, _ = pieces.Write([]byte(text[cut:]))
		if whole.reason() != pieces.reason() || whole.container != pieces.container {
			t.Errorf("whole it gives %q, and in two pieces %q", whole.reason(), pieces.reason())
		}
	})
}
