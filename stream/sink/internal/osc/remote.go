package osc

import (
	"context"
	"errors"
	"fmt"
	"net"
	"strings"
	"time"

	"github.com/entrain/entrain/stream/control"
	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/stream/sink/internal/plain"
)

const (
	// commandsPerSecond leaves room for a jog wheel that sends nudges.
	commandsPerSecond = 200
	// retryAfter keeps a socket whose reads fail from spinning.
	retryAfter = 100 * time.Millisecond
)

// A Listener takes a remote's commands.
type Listener struct{ conn net.PacketConn }

// Listen takes the port. Nothing is obeyed until Start.
func Listen(address string) (*Listener, error) {
	conn, err := net.ListenPacket("udp", address)
	if err != nil {
		return nil, fmt.Errorf("cannot listen for OSC on %s: %s", address, plain.ListenCause(err))
	}
	return &Listener{conn}, nil
}

// Address returns where it listens.
func (l *Listener) Address() string { return l.conn.LocalAddr().String() }

// Start obeys commands until the hub closes.
func (l *Listener) Start(link *hub.Link) (hub.Sink, error) {
	remote := hub.NewRemote(link, commandsPerSecond)
	link.Log().Info().Msg("listening for OSC commands")
	return hub.Background(func(ctx context.Context) {
		context.AfterFunc(ctx, func() { _ = l.conn.Close() })
		var repeats control.Repeats
		for data := make([]byte, maxDatagramBytes); ; {
			size, from, err := l.conn.ReadFrom(data)
			if errors.Is(err, net.ErrClosed) {
				return
			} else if err != nil {
				link.Down(plain.Cause(err))
				time.Sleep(retryAfter)
				continue
			}
			link.Up()
			obey(remote, &repeats, data[:size], from.String())
		}
	}), nil
}

func obey(remote *hub.Remote, repeats *control.Repeats, data []byte, from string) {
	now := time.Now()
	for _, m := range parse(nil, data) {
		done := func(err error) {
			if err != nil && m.address != "" {
				err = fmt.Errorf("%.80q: %w", m.address, err)
			}
			if err != nil {
				remote.Refuse(from, err)
			}
		}
		if name := strings.TrimPrefix(strings.TrimPrefix(m.address, "/entrain/"), "/"); m.problem != nil {
			done(m.problem)
		} else if !repeats.IsRepeat(from, name, m.value, now) {
			remote.Offer(name, m.value, now, done)
		}
	}
}
