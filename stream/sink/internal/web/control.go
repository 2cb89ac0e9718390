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

	"github.com/entrain/entrain/stream/sink/internal/control"
	"github.com/entrain/entrain/stream/sink/internal/hub"
)

const (
	// commandsPerSecond is more than two thumbs can give.
	commandsPerSecond = 20
	maxFormBytes      = 1 << 10
)

var (
	errControlOff = errors.New("the controls are off; start entrain with --web-control")
	errWrongKey   = errors.New("the key is missing or wrong; use the address that entrain showed when it started")
	errOtherSite  = errors.New("only the monitor's own page may send commands")
	errOtherHost  = errors.New("commands are taken only at an IP address, localhost, this machine's own name or that of --web-url")
)

// ControlURL returns the page's address with the key, or "" without controls.
func (s *Server) ControlURL() string {
	if s.key == "" {
		return ""
	}
	return cmp.Or(s.config.PublicURL, s.URL()) + "?key=" + s.key
}

// KeyUsed reports whether the page has been opened with the key.
func (s *Server) KeyUsed() bool { return s.keyUsed.Load() }

// StartControl gives the controls their own row of health. It comes before Start.
func (s *Server) StartControl(link *hub.Link) (hub.Sink, error) {
	s.remote = control.NewRemote(link, s.config.Commands, commandsPerSecond)
	return hub.Background(func(context.Context) {}), nil
}

func (s *Server) hasKey(r *http.Request) bool {
	given, isBearer := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer ")
	if !isBearer {
		given = r.FormValue("key")
	}
	return s.key != "" && subtle.ConstantTimeCompare([]byte(given), []byte(s.key)) == 1
}

func (s *Server) serveControl(w http.ResponseWriter, r *http.Request) {
	if s.remote == nil {
		http.Error(w, errControlOff.Error(), http.StatusForbidden)
		return
	}
	r.Body = http.MaxBytesReader(w, r.Body, maxFormBytes)
	status, err := s.obey(r)
	if err != nil {
		s.remote.Refuse(r.RemoteAddr, err)
		http.Error(w, err.Error(), status)
		return
	}
	w.WriteHeader(status)
}

// obey checks the key before the rate, so that others' requests cannot use up the operator's share.
func (s *Server) obey(r *http.Request) (status int, err error) {
	formErr := r.ParseForm()
	switch {
	case r.Header.Get("Origin") != "" && !s.isOwnPage(r):
		return http.StatusForbidden, errOtherSite
	case !s.isThisMachine(r.Host) && !s.isProxied(r):
		return http.StatusForbidden, errOtherHost
	case !s.hasKey(r):
		return http.StatusForbidden, errWrongKey
	case formErr != nil:
		return http.StatusBadRequest, fmt.Errorf("the form is malformed, or longer than %d bytes", maxFormBytes)
	}
	var value *float64
	if r.Form.Has("value") {
		number, err := strconv.ParseFloat(strings.TrimSpace(r.Form.Get("value")), 64)
		if err != nil {
			return http.StatusBadRequest, errors.New("the value must be a number, such as 1 or -0.01")
		}
		value = &number
	} else if unread, _ := r.Body.Read(make([]byte, 1)); unread > 0 {
		// To pass over it could turn "hold off" into "hold on".
		return http.StatusBadRequest, errors.New("give the value as value=N, in the query or a form")
	}
	switch err := s.remote.Obey(r.PathValue("name"), value); {
	case err == nil:
		return http.StatusNoContent, nil
	case errors.Is(err, control.ErrUnknown):
		return http.StatusNotFound, err
	case errors.Is(err, control.ErrTooMany):
		return http.StatusTooManyRequests, err
	default:
		return http.StatusBadRequest, err
	}
}
