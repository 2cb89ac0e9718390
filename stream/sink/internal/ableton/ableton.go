// Package ableton leads an Ableton Link session. The Link library is under the GPL, so it runs in a
// program of its own, entrain-link, which this package starts and steers.
package ableton

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/entrain/entrain/stream/internal/child"
	"github.com/entrain/entrain/stream/sink/internal/hub"
)

const (
	// steerEvery is slower than Link's own limit on broadcasts, which is one in 50 ms.
	steerEvery = 100 * time.Millisecond
	// idleEvery is how often the peers are counted while there is no beat.
	idleEvery = time.Second
	// warningTime is how long the monitors show a tempo that was overridden, and the least between two in the log.
	warningTime = 10 * time.Second
)

type sender struct {
	link    *hub.Link
	leading *atomic.Bool

	peers      int
	led        bool      // as last logged
	overridden float64   // the peers' own tempo
	warnedAt   time.Time // of that
}

// Open returns a sink that joins the session, and steers it while leading is true. It starts
// entrain-link again whenever that ends or hangs.
func Open(link *hub.Link, leading *atomic.Bool) (hub.Sink, error) {
	program, err := findProgram()
	if err != nil {
		return nil, err
	}
	start := func(ctx context.Context) (*child.Process, error) { return startPeer(ctx, program) }
	p, err := start(context.Background())
	if err != nil {
		return nil, err
	}
	s := &sender{link: link, leading: leading, led: leading.Load()}
	return hub.Background(func(ctx context.Context) { child.Supervise(ctx, p, start, s.use) }), nil
}

func (s *sender) use(ctx context.Context, p *child.Process) {
	if err := s.lead(ctx, peer{p}); ctx.Err() == nil {
		s.link.Describe("")
		s.link.Down(fmt.Sprintf("%s %v", programName, err))
	}
}

// lead steers the session until the peer fails or the sink closes.
func (s *sender) lead(ctx context.Context, p peer) error {
	var steering steering
	for {
		view := s.link.View()
		quantum := quantumOf(view)
		now, err := p.session(ctx, quantum)
		if err != nil {
			return err
		}
		s.link.Up()
		leading, followed := s.leading.Load(), view
		if !leading {
			followed = hub.View{}
		}
		c := steering.correct(now, followed, s.link.Lead())
		if err := p.apply(c, quantum, now.at); err != nil {
			return err
		}
		s.report(now, leading, c.overrides, view.Timeline.BPM())
		wait := idleEvery
		if view.Beating() {
			wait = steerEvery
		}
		select {
		case <-ctx.Done():
			// The others play on at the session's last tempo, which should not be one of a correction.
			return p.apply(steering.correct(now, hub.View{}, 0), quantum, now.at)
		case <-s.link.BeatingChanged():
		case <-time.After(wait):
		}
	}
}

// report keeps the log and the row of health up to date.
func (s *sender) report(now session, leading, overrides bool, ourBPM float64) {
	log := s.link.Log()
	if now.peers != s.peers {
		s.peers = now.peers
		log.Info().Int("peers", now.peers).Msg("the Link session's peers have changed")
	}
	if leading != s.led {
		s.led = leading
		log.Info().Bool("leading", leading).Msg("leading the Link session was switched")
	}
	if overrides && now.at.Sub(s.warnedAt) > warningTime {
		s.overridden, s.warnedAt = now.bpm, now.at
		log.Warn().Msgf("Link's peers were at %.1f BPM, and are now led at %.1f; to stop leading, press l or send the command link 0", now.bpm, ourBPM)
	}
	detail := fmt.Sprintf("%d peers", now.peers)
	if now.peers == 1 {
		detail = "1 peer"
	}
	switch {
	case !leading && now.peers > 0:
		detail += fmt.Sprintf(" at %.1f BPM, not leading", now.bpm)
	case !leading:
		detail += ", not leading"
	case now.at.Sub(s.warnedAt) < warningTime:
		detail += fmt.Sprintf(", taken over from %.1f BPM", s.overridden)
	}
	s.link.Describe(detail)
}
