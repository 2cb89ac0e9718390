package web

import (
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// guard keeps other sites' pages, in the user's own browser, from reading what the room is playing.
func (s *Server) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Cache-Control", "no-store")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Referrer-Policy", "same-origin") // the page's address can hold the key
		switch origin := r.Header.Get("Origin"); {
		case s.bound.IP.IsLoopback() && !s.isOwnHost(r.Host):
			// Any other name for loopback may be one that a site has pointed here to pass as our origin.
			http.Error(w, "This monitor answers to localhost only. For other names, start it with --web 0.0.0.0:PORT.", http.StatusForbidden)
		case origin == "" && !isBlindFetch(r) || origin == "http://"+r.Host:
			next.ServeHTTP(w, r)
		case origin != "" && (slices.Contains(s.config.Origins, origin) || slices.Contains(s.config.Origins, "*")):
			w.Header().Set("Access-Control-Allow-Origin", origin)
			next.ServeHTTP(w, r)
		default:
			http.Error(w, "Pages of other origins may read this only if --web-origin names them.", http.StatusForbidden)
		}
	})
}

func hostOf(hostPort string) string {
	return strings.TrimSuffix((&url.URL{Host: hostPort}).Hostname(), ".")
}

func (s *Server) isOwnHost(hostPort string) bool {
	host := hostOf(hostPort)
	given, _, _ := net.SplitHostPort(s.config.Address)
	return strings.EqualFold(host, "localhost") || strings.EqualFold(host, given) || net.ParseIP(host).IsLoopback()
}

// isBlindFetch spots another site's request that names no origin, as an image's does. It could read
// nothing, but would take up a stream.
func isBlindFetch(r *http.Request) bool {
	return r.Header.Get("Sec-Fetch-Mode") == "no-cors" && strings.HasSuffix(r.Header.Get("Sec-Fetch-Site"), "-site")
}
