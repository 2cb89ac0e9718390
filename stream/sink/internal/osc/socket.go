package osc

import (
	"errors"
	"net"

	"github.com/entrain/entrain/stream/sink/internal/plain"
)

// maxDatagramBytes holds any datagram. Windows fails a read whose buffer is too short.
const maxDatagramBytes = 1 << 16

// A socket sends datagrams to one target, and tells of those that the network refuses.
type socket struct {
	target    *net.UDPAddr
	onRefusal func(problem string) // called from any goroutine
	conn      *net.UDPConn         // nil while there is no route
}

func (s *socket) send(p packet) {
	if err := s.write(p); err != nil {
		// A refusal answers an earlier packet, and costs this one its turn.
		_ = s.write(p)
		s.onRefusal(plain.Cause(err))
	}
}

func (s *socket) write(p packet) error {
	if s.conn == nil {
		conn, err := net.DialUDP("udp", nil, s.target)
		if err != nil {
			return err
		}
		s.conn = conn
		reportRefusals(conn)
		go s.awaitRefusals(conn)
	}
	_, err := s.conn.Write(p)
	if err != nil && !errors.Is(err, errRefused) {
		s.close() // it is tied to our own address, which may have changed with the network
	}
	return err
}

// awaitRefusals reads until conn closes, since Windows reports a refusal to a reader only.
func (s *socket) awaitRefusals(conn *net.UDPConn) {
	reply := make([]byte, maxDatagramBytes)
	for {
		switch _, err := conn.Read(reply); {
		case errors.Is(err, errRefused):
			s.onRefusal("connection refused")
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil:
			s.onRefusal(plain.Cause(err))
			return // a lasting fault shows in the writes too
		}
	}
}

func (s *socket) close() {
	if s.conn != nil {
		_ = s.conn.Close()
		s.conn = nil
	}
}
