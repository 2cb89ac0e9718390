// Package os2l sends beats to lighting software, such as QLC+, as an OS2L client.
package os2l

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"sync"
	"time"

	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/stream/sink/internal/plain"
	"github.com/entrain/entrain/tracker"
)

const (
	redialEvery = 500 * time.Millisecond
	dialLimit   = 3 * time.Second
	// sendBufferBytes is small so that a desk that stops reading is found out soon.
	sendBufferBytes = 4096
	// settleTime is how long a connection must last before the desk counts as back. A tunnel or a
	// busy desk accepts and hangs up at once, which would otherwise be logged twice a second.
	settleTime = 200 * time.Millisecond
)

type client struct {
	link     *hub.Link
	stop     context.CancelFunc
	finished chan struct{}
	position position
	sent     *net.TCPConn // the connection that the last beat went to

	mu   sync.Mutex
	conn *net.TCPConn // nil while the desk is away
}

// Open returns a sink that connects to the desk at HOST:PORT, now and whenever it comes back.
func Open(link *hub.Link, target string) hub.Sink {
	ctx, stop := context.WithCancel(context.Background())
	c := &client{link: link, stop: stop, finished: make(chan struct{})}
	go c.keepConnected(ctx, target)
	return c
}

func (c *client) keepConnected(ctx context.Context, target string) {
	defer close(c.finished)
	for {
		err := c.connect(ctx, target)
		if ctx.Err() != nil {
			return
		}
		c.link.Down(plain.Cause(err))
		select {
		case <-ctx.Done():
			return
		case <-time.After(redialEvery):
		}
	}
}

// connect holds one connection, and returns why it ended.
func (c *client) connect(ctx context.Context, target string) error {
	dialer := net.Dialer{Timeout: dialLimit}
	dialed, err := dialer.DialContext(ctx, "tcp", target)
	if err != nil {
		return err
	}
	conn := dialed.(*net.TCPConn)
	hangUp := func() { _ = conn.Close() }
	defer hangUp()
	defer context.AfterFunc(ctx, hangUp)()
	_ = conn.SetWriteBuffer(sendBufferBytes) // a larger one works too
	c.setConn(conn)
	defer c.setConn(nil)

	// The desk's feedback on its buttons is of no use to us, but reading shows when it hangs up.
	_ = conn.SetReadDeadline(time.Now().Add(settleTime))
	if _, err = io.Copy(io.Discard, conn); errors.Is(err, os.ErrDeadlineExceeded) {
		c.link.Up()
		_ = conn.SetReadDeadline(time.Time{})
		_, err = io.Copy(io.Discard, conn)
	}
	switch {
	case err == nil:
		return errors.New("the desk hung up")
	case errors.Is(err, net.ErrClosed):
		return errors.New("the desk takes no more beats")
	}
	return err
}

func (c *client) setConn(conn *net.TCPConn) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.conn = conn
}

func (*client) Wants(t tracker.EventType) bool { return t == tracker.BeatEvent }

func (c *client) Send(m hub.Message) {
	jumped := c.position.advance(m.Event)
	c.mu.Lock()
	conn := c.conn
	c.mu.Unlock()
	if conn == nil {
		c.link.Drop()
		return
	}
	changed := m.Changed || jumped || conn != c.sent
	c.sent = conn

	_ = conn.SetWriteDeadline(time.Now().Add(hub.StaleAfter))
	_, err := fmt.Fprintf(conn, `{"evt":"beat","change":%t,"pos":%d,"bpm":%.2f,"strength":%.2f}`,
		changed, c.position.pos, m.BPM, m.Confidence)
	if err != nil {
		c.link.Drop()
		_ = conn.SetLinger(0) // what is still unsent is stale
		_ = conn.Close()
	}
}

func (c *client) Close() {
	c.stop()
	<-c.finished
}
