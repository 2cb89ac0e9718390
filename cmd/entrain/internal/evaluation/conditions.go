package evaluation

import (
	"cmp"
	"context"
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"

	"github.com/entrain/entrain/cmd/entrain/internal/recording"
	"github.com/entrain/entrain/dsp/resample"
	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/record"
	"github.com/entrain/entrain/stream/synth"
)

const (
	shortestReverbSeconds = 0.5
	longestReverbSeconds  = 1.2
	roomNoiseDecibels     = -10
	joinedRate            = 44100
)

// Conditions say how the recordings reach the trackers. The zero value is each alone, as it is.
type Conditions struct {
	Room   bool   // each through a simulated room of its own
	Joined bool   // all of them in one stream, shuffled
	Whole  bool   // scored from the first beat, where a live tracker is given 5 s
	Seed   uint64 // picks the rooms and the order
}

// chance goes by a clip's name, so that neither its folder's place nor the other clips change its lot.
func (c Conditions) chance(of clip) *rand.Rand {
	name := fnv.New64a()
	_, _ = name.Write([]byte(stem(filepath.Base(of.path)))) // a hash never fails
	return rand.New(rand.NewPCG(c.Seed, name.Sum64()))
}

// hear returns a clip in mono, through its room if it has one.
func (c Conditions) hear(ctx context.Context, of clip) (samples []float32, rate int, err error) {
	samples, rate, err = recording.Mono(ctx, of.path)
	if err != nil || !c.Room {
		return samples, rate, err
	}
	random := c.chance(of)
	room := synth.Room{
		Seed:          random.Uint64(),
		ReverbSeconds: shortestReverbSeconds + (longestReverbSeconds-shortestReverbSeconds)*random.Float64(),
		Noise:         math.Pow(10, roomNoiseDecibels/20.0),
	}
	return room.Hear(samples, rate), rate, nil
}

func (r run) saveThroughRoom(ctx context.Context, c clip) (path string, err error) {
	samples, rate, err := r.hear(ctx, c)
	if err != nil {
		return "", err
	}
	return saveScratch(r.scratch, rate, func(write func([]float32) error) error { return write(samples) })
}

// saveScratch makes a WAV file in folder from all that fill writes, and returns its path. It is 16-bit
// mono, which every tracker reads.
func saveScratch(folder string, rate int, fill func(write func([]float32) error) error) (path string, err error) {
	path = filepath.Join(folder, fmt.Sprintf("%016x.wav", rand.Uint64()))
	file, err := record.Create16(path, stream.Format{Rate: rate, Channels: 1})
	if err != nil {
		return "", err
	}
	err = fill(func(samples []float32) error { return file.Write(stream.Block{Samples: samples}) })
	return path, cmp.Or(err, file.Close())
}

// A span is where a clip lies in the joined stream, in seconds.
type span struct{ start, end float64 }

func (r run) trackJoined(ctx context.Context, entries []entry) error {
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(r.chance(a.clip).Uint64(), r.chance(b.clip).Uint64()) })
	var spans []span
	path, err := saveScratch(r.scratch, joinedRate, func(write func([]float32) error) error {
		written := 0
		for _, e := range entries {
			samples, rate, err := r.hear(ctx, e.clip)
			if err != nil {
				return err
			}
			if rate != joinedRate {
				resampler := resample.New(rate, joinedRate, 1)
				samples = resampler.Flush(resampler.Process(nil, samples))
			}
			spans = append(spans, span{float64(written) / joinedRate, float64(written+len(samples)) / joinedRate})
			if written += len(samples); float64(written)/joinedRate > recording.Longest.Seconds() {
				return fmt.Errorf("the joined stream passes the limit of %g hours; name fewer folders", recording.Longest.Hours())
			}
			if err := write(samples); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return onAllCores(ctx, len(r.trackers), func(ctx context.Context, t int) error {
		found, err := r.trackers[t].track(ctx, path)
		for i, e := range entries {
			*e.results[t] = spans[i].judge(e.clip, found)
		}
		return err
	})
}

// judge picks a clip's beats out of the whole stream's, less those just after the cut.
func (s span) judge(c clip, all []beat) clipResult {
	var found []beat
	for _, b := range all {
		if b.T >= s.start+c.warmUp() && b.T < s.end {
			b.T -= s.start
			found = append(found, b)
		}
	}
	return judge(c, found, max(s.end-s.start-c.warmUp(), 0))
}
