package web

import (
	"cmp"
	"context"
	"crypto/subtle"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/entrain/entrain/stream/control"
	"github.com/entrain/entrain/stream/sink/internal/hub"
)

const (
	// commandsPerSecond is more than two thumbs can give.
	commandsPerSecond = 20
	maxFormBytes      = 1 << 10
)

// How to get the controls, with and without --web-control.
const (
	findKeyHint = "get the address from entrain's terminal (key k), or from the file that its log names"
	turnOnHint  = "start entrain with --web-control"
)

var (
	errControlOff = errors.New("the controls are off; " + turnOnHint)
	errWrongKey   = errors.New("the key is missing or wrong, and each start has a new one; " + findKeyHint)
	errOtherSite  = errors.New("only the monitor's own page may send commands")
	errOtherHost  = errors.New("commands are taken only at an IP address, localhost, this machine's own name or that of --web-url")
)

// ControlURL returns the page's address with the key, or "" without controls.
func (s *Server) ControlURL() string {
	if s.key == "" {
		return ""
	}
	return cmp.Or(s.config.URL, s.URL()) + "?key=" + s.key
}

// KeyUsed reports whether the page has been opened with the key.
func (s *Server) KeyUsed() bool { return s.keyUsed.Load() }

// StartControl gives the controls their own row of health. It comes before Start.
func (s *Server) StartControl(link *hub.Link) (hub.Sink, error) {
	s.remote = hub.NewRemote(link, commandsPerSecond)
	return hub.Background(func(context.Context) {}), nil
}

func (s *Server) hasKey(r *http.Request) bool {
	given, isBearer := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer ")
	if !isBearer {
		given = r.FormValue("key")
	}
	return s.key != "" && subtle.ConstantTimeCompare([]byte(given), []byte(s.key)) == 1
}

// authorize says why a request may give no commands.
func (s *Server) authorize(r *http.Request) error {
	switch {
	case s.remote == nil:
		return errControlOff
	case r.Header.Get("Origin") != "" && !s.isOwnPage(r):
		return errOtherSite
	case !s.isThisMachine(r.Host) && !s.isProxied(r):
		return errOtherHost
	case !s.hasKey(r):
		return errWrongKey
	}
	return nil
}

// serveKeyCheck lets the page find out that its key is an earlier run's before a press is lost.
func (s *Server) serveKeyCheck(w http.ResponseWriter, r *http.Request) {
	r.Body = http.MaxBytesReader(w, r.Body, maxFormBytes)
	if err := s.authorize(r); err != nil {
		http.Error(w, err.Error(), http.StatusForbidden)
		return
	}
	w.WriteHeader(http.StatusNoContent)
}

func (s *Server) serveControl(w http.ResponseWriter, r *http.Request) {
	r.Body = http.MaxBytesReader(w, r.Body, maxFormBytes)
	status, err := s.obey(r)
	if err == nil {
		w.WriteHeader(status)
		return
	}
	if s.remote != nil && !errors.Is(err, control.ErrNoEffect) {
		s.remote.Refuse(r.RemoteAddr, err)
	}
	http.Error(w, err.Error(), status)
}

// obey checks the key before the rate, so that others' requests cannot use up the operator's share.
func (s *Server) obey(r *http.Request) (status int, err error) {
	formErr := r.ParseForm()
	if err := s.authorize(r); err != nil {
		return http.StatusForbidden, err
	}
	if formErr != nil {
		return http.StatusBadRequest, fmt.Errorf("the form is malformed, or longer than %d bytes", maxFormBytes)
	}
	value, err := readValue(r)
	if err != nil {
		return http.StatusBadRequest, err
	}
	switch err := s.remote.Obey(r.PathValue("name"), value, s.givenAt(r)); {
	case err == nil:
		return http.StatusNoContent, nil
	case errors.Is(err, control.ErrUnknown):
		return http.StatusNotFound, err
	case errors.Is(err, control.ErrNoEffect), errors.Is(err, control.ErrStale):
		return http.StatusConflict, err
	case errors.Is(err, control.ErrTooMany):
		return http.StatusTooManyRequests, err
	default:
		return http.StatusBadRequest, err
	}
}

// readValue returns nil if the request has no value.
func readValue(r *http.Request) (*float64, error) {
	if !r.Form.Has("value") {
		if unread, _ := r.Body.Read(make([]byte, 1)); unread > 0 {
			// To pass over it could turn "hold off" into "hold on".
			return nil, errors.New("give the value as value=N, in the query or a form")
		}
		return nil, nil
	}
	number, err := strconv.ParseFloat(strings.TrimSpace(r.Form.Get("value")), 64)
	if err != nil {
		return nil, errors.New("the value must be a number, such as 1 or -0.01")
	}
	return &number, nil
}

// givenAt returns the time of the press, which the page sends as an uptime so that the network's delay
// neither moves a tap nor hides that a command is stale. A script's command is timed by its arrival.
func (s *Server) givenAt(r *http.Request) time.Time {
	now := time.Now()
	if at, err := strconv.ParseFloat(r.Form.Get("at"), 64); err == nil && at < now.Sub(s.started).Seconds() {
		return s.started.Add(time.Duration(max(at, 0) * float64(time.Second)))
	}
	return now
}
