package device

import (
	"context"
	"time"

	"github.com/rs/zerolog"
)

const (
	retryEvery = 500 * time.Millisecond
	// A sound server that is going to start does so soon after boot. Each look for it costs a process,
	// so the pause between two grows to a tenth of the time so far, within these limits.
	soonestLook = time.Second
	rarestLook  = 30 * time.Second
)

// A search starts workers in the background until one has an input.
type search struct {
	cancel context.CancelFunc
	result chan found // gets one value, which has no worker if the search was cancelled
}

type found struct {
	worker *worker
	greeting
}

// startSearch first ends an earlier search and kills a worker that has failed. Either may be nil.
func startSearch(ctx context.Context, req request, earlier *search, failed *worker) *search {
	s := &search{result: make(chan found, 1)}
	ctx, s.cancel = context.WithCancel(ctx)
	go func() {
		defer s.cancel()
		earlier.end()
		if failed != nil {
			failed.kill()
		}
		s.result <- keepTrying(ctx, req, failed == nil && !req.OnlyBetter)
	}()
	return s
}

func keepTrying(ctx context.Context, req request, atOnce bool) found {
	for began, lastProblem := time.Now(), ""; ; atOnce = false {
		pause := retryEvery
		if atOnce {
			pause = 0
		} else if req.OnlyBetter {
			pause = min(max(soonestLook, time.Since(began)/10), rarestLook)
		}
		select {
		case <-ctx.Done():
			return found{}
		case <-time.After(pause):
		}
		w, hello, err := startWorker(ctx, req)
		if err == nil {
			return found{w, hello}
		}
		if problem := err.Error(); problem != lastProblem && !req.OnlyBetter && ctx.Err() == nil {
			zerolog.Ctx(ctx).Info().Str("device", req.Again.Name).Msg("not back yet: " + problem)
			lastProblem = problem
		}
	}
}

// end cancels a search whose result has not been taken, if there is one, and stops what it has found.
func (s *search) end() {
	if s == nil {
		return
	}
	s.cancel()
	if w := (<-s.result).worker; w != nil {
		w.stop()
	}
}
