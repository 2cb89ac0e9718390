package record_test

import (
	"errors"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/file"
	"github.com/entrain/entrain/stream/record"
)

// The first release's record.Create wrote this file from these blocks. It must never be written anew.
const firstRelease = "testdata/first-release.wav"

var (
	stereo = stream.Format{Rate: 8000, Channels: 2}
	blocks = []stream.Block{
		{Samples: []float32{0.5, -0.5, 0, 0}},
		{Lost: 3, Samples: []float32{0.25, 0}},
		{Disconnected: true, Lost: 5, Samples: []float32{-1, 1}},
		{Lost: 2},
	}
)

func readAll(t *testing.T, path string) (got []stream.Block) {
	t.Helper()
	src, err := file.Open(t.Context(), path)
	if err != nil || src.Format() != stereo {
		t.Fatalf("%s: %v", path, err)
	}
	if err := errors.Join(stream.Each(src, func(block stream.Block) error {
		block.Samples = append([]float32(nil), block.Samples...)
		got = append(got, block)
		return nil
	}), src.Close()); err != nil {
		t.Fatal(err)
	}
	return got
}

func write(t *testing.T, create func(string, stream.Format) (*record.File, error)) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "set.wav")
	f, err := create(path, stereo)
	if err != nil {
		t.Fatal(err)
	}
	for _, block := range blocks {
		err = errors.Join(err, f.Write(block))
	}
	if err := errors.Join(err, f.Close()); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestOldAndNewRecordingsOpenWithTheirGaps(t *testing.T) {
	for _, path := range []string{firstRelease, write(t, record.Create)} {
		if got := readAll(t, path); !reflect.DeepEqual(got, blocks) {
			t.Errorf("%s: got %+v, want %+v", path, got, blocks)
		}
	}
}

func TestOnlyAClickTrackIsKnownAsOne(t *testing.T) {
	clicks, plain := write(t, record.CreateClickTrack), write(t, record.Create16)
	if !record.IsClickTrack(clicks) || slices.ContainsFunc([]string{plain, firstRelease, "missing", "."}, record.IsClickTrack) {
		t.Error("a file is mistaken")
	}
	if got, want := readAll(t, clicks), readAll(t, plain); !reflect.DeepEqual(got, want) {
		t.Errorf("the click track holds %+v, want %+v", got, want)
	}
}
