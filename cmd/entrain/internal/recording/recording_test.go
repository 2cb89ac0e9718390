package recording

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"testing"

	"github.com/entrain/entrain/stream"
)

func TestEachWorksInParallelAndDeliversInOrder(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	lastBegan := make(chan struct{})
	var order []string
	err := Each(t.Context(), []Entry{{Path: "a"}, {Path: "b"}, {Path: "c"}}, func(_ context.Context, e Entry) string {
		switch e.Path {
		case "a":
			<-lastBegan
		case "c":
			close(lastBegan)
		}
		return e.Path
	}, func(path string) error {
		order = append(order, path)
		return nil
	})
	if err != nil || !slices.Equal(order, []string{"a", "b", "c"}) {
		t.Errorf("got %v, %v", order, err)
	}
}

func TestEachCancelsTheWorkWhenAResultCannotBeUsed(t *testing.T) {
	full := errors.New("the disk is full")
	err := Each(t.Context(), []Entry{{Path: "a"}, {Path: "b"}, {Path: "c"}}, func(ctx context.Context, e Entry) string {
		if e.Path != "a" {
			<-ctx.Done()
		}
		return e.Path
	}, func(string) error { return full })
	if !errors.Is(err, full) {
		t.Errorf("got %v", err)
	}
}

func TestAGapIsHeardAsSilenceOfItsLength(t *testing.T) {
	var heard []float32
	err := playBlock(stream.Block{Lost: 5000, Samples: []float32{1, 2}}, 2, func(samples []float32) error {
		heard = append(heard, samples...)
		return nil
	})
	if want := append(make([]float32, 10000), 1, 2); err != nil || !slices.Equal(heard, want) {
		t.Errorf("heard %d samples, %v", len(heard), err)
	}
}
