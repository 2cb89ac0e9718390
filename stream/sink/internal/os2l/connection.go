package os2l

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"sync/atomic"
	"time"

	"github.com/entrain/entrain/stream/sink/internal/hub"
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

// A beat is one OS2L message.
type beat struct {
	change        bool
	pos           int64
	bpm, strength float64
}

// A connection is the line to one desk. One goroutine holds it, and another sends on it.
type connection struct {
	conn atomic.Pointer[net.TCPConn] // nil while the desk is away
	sent *net.TCPConn                // the one that the last beat went to
}

// hold connects, calls settled once that has lasted, and returns why it ended.
func (c *connection) hold(ctx context.Context, target string, settled func()) error {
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
	c.conn.Store(conn)
	defer c.conn.Store(nil)

	// The desk's feedback on its buttons is of no use to us, but reading shows when it hangs up.
	_ = conn.SetReadDeadline(time.Now().Add(settleTime))
	if _, err = io.Copy(io.Discard, conn); errors.Is(err, os.ErrDeadlineExceeded) {
		settled()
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

// awaitRedial reports false if ctx ends first.
func awaitRedial(ctx context.Context) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(redialEvery):
		return true
	}
}

// send reports whether the desk took the beat.
func (c *connection) send(b beat) bool {
	conn := c.conn.Load()
	if conn == nil {
		return false
	}
	b.change, c.sent = b.change || conn != c.sent, conn
	_ = conn.SetWriteDeadline(time.Now().Add(hub.StaleAfter))
	_, err := fmt.Fprintf(conn, `{"evt":"beat","change":%t,"pos":%d,"bpm":%.2f,"strength":%.2f}`, b.change, b.pos, b.bpm, b.strength)
	if err != nil {
		_ = conn.SetLinger(0) // what is still unsent is stale
		_ = conn.Close()
	}
	return err == nil
}
