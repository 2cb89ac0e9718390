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

// A beat is one OS2L message.
type beat struct {
	change        bool
	pos           int64
	bpm, strength float64
}

// A connection is the line to one desk. One goroutine holds it, another sends beats, and a third buttons.
type connection struct {
	conn atomic.Pointer[net.TCPConn] // nil while the desk is away
	sent *net.TCPConn                // the one that the last beat went to

	pressed   tracker.Section // the button that is down, even while the desk is away
	pressedOn *net.TCPConn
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

// sendBeat reports whether the desk took the beat.
func (c *connection) sendBeat(b beat) bool {
	conn := c.conn.Load()
	b.change, c.sent = b.change || conn != c.sent, conn
	return write(conn, `{"evt":"beat","change":%t,"pos":%d,"bpm":%.2f,"strength":%.2f}`, b.change, b.pos, b.bpm, b.strength)
}

// stepTowards releases or presses one button, so that only a section's is left down, and reports whether it did.
func (c *connection) stepTowards(section tracker.Section) bool {
	const button = `{"evt":"btn","name":"%s","state":"%s"}`
	switch conn := c.conn.Load(); {
	case c.pressed != section && c.pressed != tracker.NoSection && write(conn, button, c.pressed, "off"):
		c.pressed, c.pressedOn = tracker.NoSection, nil
	case section != tracker.NoSection && c.pressedOn != conn && write(conn, button, section, "on"):
		c.pressed, c.pressedOn = section, conn
	default:
		return false
	}
	return true
}

func write(conn *net.TCPConn, format string, values ...any) bool {
	if conn == nil {
		return false
	}
	_ = conn.SetWriteDeadline(time.Now().Add(hub.StaleAfter))
	_, err := fmt.Fprintf(conn, format, values...)
	if err != nil {
		_ = conn.SetLinger(0) // what is still unsent is stale
		_ = conn.Close()
	}
	return err == nil
}
