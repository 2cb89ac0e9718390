package pipe_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/pipe"
)

var stereo = stream.Format{Rate: 8000, Channels: 2}

func ExampleOpenRaw() {
	bare := io.NopCloser(strings.NewReader("\x00\x40\x00\xc0"))
	src, err := pipe.OpenRaw(context.Background(), "example", bare, "s16le", stereo)
	if err != nil {
		panic(err)
	}
	block, err := src.Read()
	fmt.Println(block.Samples, err, src.Close())
	// Output: [0.5 -0.5] <nil> <nil>
}

func ffmpeg(t *testing.T, input []byte, args string) []byte {
	t.Helper()
	cmd := exec.Command("ffmpeg", strings.Fields("-v error "+args+" -")...)
	cmd.Stdin = bytes.NewReader(input)
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("ffmpeg %s: %v", args, err)
	}
	return out
}

func dribble(data []byte) io.ReadCloser {
	return io.NopCloser(iotest.HalfReader(iotest.DataErrReader(bytes.NewReader(data))))
}

func samplesOf(src stream.Source, err error) (samples []float32, _ error) {
	if err != nil {
		return nil, err
	}
	err = stream.Each(src, func(block stream.Block) error {
		samples = append(samples, block.Samples...)
		return nil
	})
	return samples, errors.Join(err, src.Close())
}

func TestEveryEncodingIsDecodedAsFFmpegDoes(t *testing.T) {
	for _, encoding := range []string{"u8", "s16le", "s24le", "s32le", "f32le", "f64le", "alaw", "mulaw"} {
		t.Run(encoding, func(t *testing.T) {
			t.Parallel()
			wav := ffmpeg(t, nil, "-f lavfi -i aevalsrc=sin(900*t)*t|1-2*t:s=8000:d=1 -f wav -c:a pcm_"+encoding)
			want, err := samplesOf(pipe.OpenRaw(t.Context(), "test", dribble(ffmpeg(t, wav, "-i - -f f32le")), "f32le", stereo))
			if err != nil || len(want) != 16000 || want[1] < 0.9 {
				t.Fatalf("got %d samples, %v", len(want), err)
			}
			if got, err := samplesOf(pipe.Open(t.Context(), "test", dribble(wav))); err != nil || !slices.Equal(got, want) {
				t.Errorf("as WAV: %d samples that differ, %v", len(got), err)
			}
			if !slices.Contains(pipe.Encodings(), encoding) {
				return
			}
			bare := wav[bytes.Index(wav, []byte("data"))+8:]
			if got, err := samplesOf(pipe.OpenRaw(t.Context(), "test", dribble(bare), encoding, stereo)); err != nil || !slices.Equal(got, want) {
				t.Errorf("bare: %d samples that differ, %v", len(got), err)
			}
		})
	}
}

func TestAWaitingReadGivesUpWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	r, w := io.Pipe()
	src, err := pipe.OpenRaw(ctx, "test", r, "s16le", stereo)
	go func() {
		_, _ = w.Write([]byte{1}) // returns once Read has it, and waits for the rest of the frame
		cancel()
	}()
	if _, err := samplesOf(src, err); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
