// Package web serves a monitor page, the events as server-sent events and, on request, the controls.
package web

import (
	"context"
	"crypto/rand"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/net/netutil"

	"github.com/entrain/entrain/stream/sink/internal/control"
	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/stream/sink/internal/plain"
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

var (
	//go:embed monitor.html
	markup string
	//go:embed monitor.css
	style string
	//go:embed monitor.js
	monitorScript string
	//go:embed controls.js
	controlsScript string
)

// Config sets the server up. Its addresses are in their standard forms.
type Config struct {
	Address   string
	Origins   []string // of other pages that may read the events
	PublicURL string   // where a reverse proxy serves the page, or empty
	Input     string
	Events    []tracker.EventType

	Control  bool // take commands
	Commands control.Queue
}

// A Server is the web monitor.
type Server struct {
	config   Config
	listener net.Listener
	bound    *net.TCPAddr
	public   *url.URL // nil without a PublicURL
	http     *http.Server
	link     *hub.Link
	closing  chan struct{}

	key     string // empty without controls
	keyUsed atomic.Bool
	remote  *control.Remote

	mu           sync.Mutex
	streams      map[*stream]bool
	state, tempo hub.Message // the newest, for a client that comes late
}

// Listen takes the port. Nothing is served until Start.
func Listen(config Config) (*Server, error) {
	listener, err := net.Listen("tcp", config.Address)
	if err != nil {
		return nil, fmt.Errorf("cannot serve the web monitor on %s: %s", config.Address, plain.ListenCause(err))
	}
	s := &Server{
		config: config, listener: listener, bound: listener.Addr().(*net.TCPAddr),
		closing: make(chan struct{}), streams: map[*stream]bool{},
	}
	if config.PublicURL != "" {
		s.public, _ = url.Parse(config.PublicURL) // it is in its standard form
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

// servePage sends one document, which loads nothing else.
func (s *Server) servePage(w http.ResponseWriter, r *http.Request) {
	if s.hasKey(r) {
		s.keyUsed.Store(true)
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Content-Security-Policy",
		"default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; connect-src 'self'")
	parts := strings.NewReplacer("/* style */", style, "/* scripts */", monitorScript+controlsScript)
	_, _ = parts.WriteString(w, markup) // a client that has gone needs no answer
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
