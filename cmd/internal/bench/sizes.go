package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

const loopSeconds, songSeconds, setHours, folderFiles = 10, 240, 10, 1000

// compareSizes times grid from the smallest job to the largest. The two large ones run once.
func compareSizes(entrain, scratch string, samples []float32, rounds int) error {
	pathFor := func(seconds int) string { return filepath.Join(scratch, fmt.Sprint(seconds, ".wav")) }
	for _, seconds := range []int{loopSeconds, songSeconds} {
		if err := save(pathFor(seconds), samples[:seconds*rate*channels]); err != nil {
			return err
		}
		if err := compare([]contender{
			{name: "entrain track", command: []string{entrain, "track", pathFor(seconds)}, reference: true},
			{name: "entrain grid", command: []string{entrain, "grid", pathFor(seconds)}},
		}, seconds, rounds); err != nil {
			return err
		}
	}

	song, err := os.ReadFile(pathFor(songSeconds))
	if err != nil {
		return err
	}
	set := contender{name: "grid of a pipe", command: []string{entrain, "grid", "-"}, stdin: func() io.Reader { return repeated(song, setHours*3600/songSeconds) }}
	if err := compare([]contender{set}, setHours*3600, 1); err != nil {
		return err
	}

	folder := filepath.Join(scratch, "loops")
	if err := os.Mkdir(folder, 0o777); err != nil {
		return err
	}
	for n := range folderFiles {
		if err := os.Link(pathFor(loopSeconds), filepath.Join(folder, fmt.Sprint(n, ".wav"))); err != nil {
			return err
		}
	}
	return compare([]contender{{name: "grid of a folder", command: []string{entrain, "grid", folder, "--out", folder}}}, folderFiles*loopSeconds, 1)
}

// repeated plays a WAV file some times over, under a header that states no length.
func repeated(wav []byte, times int) io.Reader {
	const noLength = "\xff\xff\xff\xff"
	header, rest, _ := bytes.Cut(wav, []byte("data"))
	parts := []io.Reader{bytes.NewBufferString("RIFF" + noLength + string(header[8:]) + "data" + noLength)}
	for range times {
		parts = append(parts, bytes.NewReader(rest[len(noLength):]))
	}
	return io.MultiReader(parts...)
}
