package ring_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/ring"
)

var stereo = stream.Format{Rate: 8000, Channels: 2}

func Example() {
	r := ring.New(context.Background(), stereo, 10*time.Millisecond)
	for range 3 {
		r.Write(stream.Block{Samples: make([]float32, 2*40)})
	}
	r.End()
	_ = stream.Each(r, func(block stream.Block) error {
		fmt.Println("lost", block.Lost, "got", len(block.Samples)/2)
		return nil
	})
	// Output:
	// lost 0 got 40
	// lost 0 got 40
	// lost 40 got 0
}

// counter writes frames that hold their own number, and checks those that come out.
type counter struct{ written, read int64 }

func (c *counter) write(r *ring.Ring, frames int) bool {
	var samples []float32
	for range frames {
		samples = append(samples, float32(c.written), -float32(c.written))
		c.written++
	}
	return r.Write(stream.Block{Samples: samples})
}

func (c *counter) check(block stream.Block) error {
	c.read += block.Lost
	for i := 0; i < len(block.Samples); i, c.read = i+2, c.read+1 {
		if block.Samples[i] != float32(c.read) || block.Samples[i+1] != -float32(c.read) {
			return fmt.Errorf("frame %d holds %v", c.read, block.Samples[i:i+2])
		}
	}
	return nil
}

func TestEveryFrameIsReadInItsPlaceOrCounted(t *testing.T) {
	property := rapid.Custom(func(t *rapid.T) error {
		r, c, waiting := ring.New(context.Background(), stereo, 10*time.Millisecond), new(counter), 0
		for _, frames := range rapid.SliceOfN(rapid.IntRange(-40, 40), 50, 200).Draw(t, "writes, or reads if negative") {
			if frames >= 0 && c.write(r, frames) {
				waiting++
			} else if frames < 0 && waiting > 0 {
				waiting--
				block, err := r.Read()
				if err := errors.Join(err, c.check(block)); err != nil {
					return err
				}
			}
		}
		r.End()
		if err := stream.Each(r, c.check); err != nil || c.read != c.written {
			return fmt.Errorf("%d frames of %d: %w", c.read, c.written, err)
		}
		return nil
	})
	for seed := range 200 {
		if err := property.Example(seed); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

func TestWriterAndReaderRunAtOnce(t *testing.T) {
	r, c := ring.New(t.Context(), stereo, 50*time.Millisecond), new(counter)
	go func() {
		for i := range 20000 {
			if !c.write(r, i%37) {
				runtime.Gosched()
			}
		}
		r.End()
	}()
	if err := stream.Each(r, c.check); err != nil || c.read != c.written {
		t.Errorf("%d frames of %d: %v", c.read, c.written, err)
	}
}

func TestManyTinyBlocksRunOutOfSlotsWithoutHarm(t *testing.T) {
	r, c := ring.New(t.Context(), stereo, time.Minute), new(counter)
	for c.write(r, 1) {
	}
	r.End()
	if err := stream.Each(r, c.check); err != nil || c.read != c.written {
		t.Errorf("%d frames of %d: %v", c.read, c.written, err)
	}
}

func TestADisconnectionIsNotLostWithItsBlock(t *testing.T) {
	r := ring.New(t.Context(), stereo, time.Millisecond)
	r.Write(stream.Block{Disconnected: true, Lost: 5, Samples: make([]float32, 200)})
	r.Write(stream.Block{Lost: 1, Samples: make([]float32, 2)})
	if block, err := r.Read(); err != nil || !block.Disconnected || block.Lost != 106 {
		t.Errorf("got %+v, %v", block, err)
	}
}

func TestReadGivesUpWithItsContext(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	if _, err := ring.New(ctx, stereo, time.Second).Read(); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}
