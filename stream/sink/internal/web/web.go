// Package web serves a monitor page, the events as server-sent events and, on request, the controls.
package web

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/net/netutil"

	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/stream/sink/internal/plain"
	"github.com/entrain/entrain/stream/sink/output"
	"github.com/entrain/entrain/tracker"
)

const (
	maxStreams = 32
	// maxConnections leaves room beside the streams for pages, refusals and browsers' spare sockets.
	maxConnections = 8 * maxStreams
	maxHeaderBytes = 32 << 10
	// patience is how long a client may take to ask or to read.
	patience      = 5 * time.Second
	shutdownLimit = 200 * time.Millisecond
)

// A Server is the web monitor.
type Server struct {
	config   output.Web
	input    string
	events   []tracker.EventType
	listener net.Listener
	bound    *net.TCPAddr
	public   *url.URL // nil without a proxy's URL
	http     *http.Server
	link     *hub.Link
	closing  chan struct{}
	started  time.Time

	key     string // empty without controls
	keyUsed atomic.Bool
	remote  *hub.Remote

	mu           sync.Mutex
	streams      map[*stream]bool
	state, tempo hub.Message // the newest, for a client that comes late
}

// Open takes the port of settings that are in their standard form. Nothing is served until Start.
func Open(config output.Web, input string) (*Server, error) {
	listener, err := net.Listen("tcp", config.Address)
	if err != nil {
		return nil, fmt.Errorf("cannot serve the web monitor on %s: %s", config.Address, plain.ListenCause(err))
	}
	s := &Server{
		config: config, input: input, events: config.Events(), listener: listener, bound: listener.Addr().(*net.TCPAddr),
		closing: make(chan struct{}), started: time.Now(), streams: map[*stream]bool{},
	}
	if config.URL != "" {
		s.public, _ = url.Parse(config.URL) // it is in its standard form
	}
	if config.Control {
		s.key = rand.Text()
	}
	return s, nil
}

// URL returns where the page is. If it is on every interface, that is at an address that a phone can reach.
func (s *Server) URL() string {
	ip := s.bound.IP
	if ip.IsUnspecified() {
		ip = outwardIP()
	}
	return "http://" + net.JoinHostPort(ip.String(), strconv.Itoa(s.bound.Port)) + "/"
}

// outwardIP passes over tunnels, and bridges that nothing is connected to.
func outwardIP() net.IP {
	interfaces, _ := net.Interfaces() // without them, loopback will do
	for _, in := range interfaces {
		if in.Flags&net.FlagRunning == 0 || in.Flags&net.FlagPointToPoint != 0 {
			continue
		}
		addrs, _ := in.Addrs()
		for _, addr := range addrs {
			if network, ok := addr.(*net.IPNet); ok && network.IP.To4() != nil && network.IP.IsGlobalUnicast() {
				return network.IP
			}
		}
	}
	return net.IPv4(127, 0, 0, 1)
}

// Start makes the server a sink.
func (s *Server) Start(link *hub.Link) (hub.Sink, error) {
	routes := http.NewServeMux()
	routes.HandleFunc("GET /{$}", s.servePage)
	routes.HandleFunc("GET /events", s.serveEvents)
	routes.HandleFunc("POST /control", s.serveKeyCheck)
	routes.HandleFunc("POST /control/{name}", s.serveControl)
	s.link = link
	s.http = &http.Server{
		Handler:        s.guard(routes),
		ReadTimeout:    patience,
		WriteTimeout:   patience,
		MaxHeaderBytes: maxHeaderBytes,
		ErrorLog:       log.New(io.Discard, "", 0),
	}
	go func() {
		if err := s.http.Serve(netutil.LimitListener(s.listener, maxConnections)); !errors.Is(err, http.ErrServerClosed) {
			link.Down(plain.Cause(err))
		}
	}()
	link.Log().Info().Msg("serving the web monitor")
	return s, nil
}

// Close lets the streams send what they hold, then hangs up.
func (s *Server) Close() {
	close(s.closing)
	ctx, cancel := context.WithTimeout(context.Background(), shutdownLimit)
	defer cancel()
	if s.http.Shutdown(ctx) != nil {
		_ = s.http.Close()
	}
	_ = s.listener.Close() // in case Serve had not begun
}
