package pace_test

import (
	"context"
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/pace"
	"github.com/entrain/entrain/stream/ring"
)

var mono = stream.Format{Rate: 8000, Channels: 1}

func Example() {
	src := ring.New(context.Background(), mono, time.Second)
	src.Write(stream.Block{Samples: make([]float32, 800)})
	src.End()

	start := time.Now()
	err := stream.Each(pace.New(context.Background(), src), func(stream.Block) error { return nil })
	fmt.Println(time.Since(start) >= 100*time.Millisecond, err)
	// Output: true <nil>
}

// play paces two seconds, and returns when the last of it was heard and when it was handed out.
func play(t *testing.T, sourcePause, readerPause time.Duration) (heard, handed time.Duration) {
	src, start, frames := ring.New(t.Context(), mono, time.Minute), time.Now(), int64(0)
	go func() {
		src.Write(stream.Block{Samples: make([]float32, 8000)})
		time.Sleep(sourcePause)
		src.Write(stream.Block{Lost: 100, Samples: make([]float32, 7900)})
		src.End()
	}()
	err := stream.Each(pace.New(t.Context(), src), func(block stream.Block) error {
		if frames == 0 {
			time.Sleep(readerPause)
		}
		frames += block.Lost + int64(len(block.Samples))
		if heard, handed = block.Heard.Sub(start), time.Since(start); heard > handed || len(block.Samples) > 40 {
			t.Errorf("%d samples, heard at %v, came at %v", len(block.Samples), heard, handed)
		}
		return nil
	})
	if err != nil || frames != 16000 {
		t.Errorf("got %d frames, %v", frames, err)
	}
	return heard, handed
}

func TestTheClockWaitsForTheSourceButNotForTheReader(t *testing.T) {
	const s = time.Second
	for _, c := range []struct{ sourcePause, readerPause, heard, handed time.Duration }{
		{0, 0, 2 * s, 2 * s},
		{0, 5 * s, 2 * s, 5*s + 5*time.Millisecond},
		{5 * s, 0, 6*s - 12500*time.Microsecond, 6*s - 12500*time.Microsecond},
	} {
		synctest.Test(t, func(t *testing.T) {
			if heard, handed := play(t, c.sourcePause, c.readerPause); heard != c.heard || handed != c.handed {
				t.Errorf("%+v: heard at %v, handed out at %v", c, heard, handed)
			}
		})
	}
}
