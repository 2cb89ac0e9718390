// Package ableton leads an Ableton Link session. The Link library is under the GPL, so it runs in a
// program of its own, entrain-link, which this package starts and steers.
package ableton

import (
	"context"
	"fmt"
	"time"

	"github.com/entrain/entrain/stream/sink/internal/hub"
)

const (
	// steerEvery is slower than Link's own limit on broadcasts, which is one in 50 ms.
	steerEvery = 100 * time.Millisecond
	// idleEvery is how often the peers are counted while there is no beat.
	idleEvery    = time.Second
	restartAfter = 500 * time.Millisecond
)

type sender struct {
	link    *hub.Link
	program string
	peers   int
}

// Open returns a sink that joins the session. It starts entrain-link again whenever that ends or hangs.
func Open(link *hub.Link) (hub.Sink, error) {
	program, err := findProgram()
	if err != nil {
		return nil, err
	}
	p, err := startPeer(context.Background(), program)
	if err != nil {
		return nil, err
	}
	s := &sender{link: link, program: program}
	return hub.Background(func(ctx context.Context) { s.run(ctx, p) }), nil
}

func (s *sender) run(ctx context.Context, p peer) {
	for running := true; running; p, running = s.restart(ctx) {
		if err := s.lead(ctx, p); ctx.Err() == nil {
			s.link.Describe("")
			s.link.Down(fmt.Sprintf("%s %v", programName, err))
		}
		p.Stop()
	}
}

// restart reports false if the sink closes first.
func (s *sender) restart(ctx context.Context) (peer, bool) {
	for {
		select {
		case <-ctx.Done():
			return peer{}, false
		case <-time.After(restartAfter):
		}
		if p, err := startPeer(ctx, s.program); err == nil {
			return p, true
		}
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
		s.countPeers(now.peers)
		if err := p.apply(steering.correct(now, view, s.link.Lead()), quantum, now.at); err != nil {
			return err
		}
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

func (s *sender) countPeers(peers int) {
	if peers != s.peers {
		s.peers = peers
		s.link.Log().Info().Int("peers", peers).Msg("the Link session's peers have changed")
	}
	if peers == 1 {
		s.link.Describe("1 peer")
	} else {
		s.link.Describe(fmt.Sprintf("%d peers", peers))
	}
}
