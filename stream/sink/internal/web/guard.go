package web

import (
	"net"
	"net/http"
	"net/url"
	"os"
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
		case s.bound.IP.IsLoopback() && !s.isOwnHost(r.Host) && !s.isProxied(r):
			// Any other name for loopback may be one that a site has pointed here to pass as our origin.
			http.Error(w, "This monitor answers to localhost only. Behind a proxy, give its address with --web-url. "+
				"For other names, start it with --web 0.0.0.0:PORT.", http.StatusForbidden)
		case origin == "" && !isBlindFetch(r) || origin != "" && s.isOwnPage(r):
			next.ServeHTTP(w, r)
		case origin != "" && (slices.Contains(s.config.Origins, origin) || slices.Contains(s.config.Origins, "*")):
			w.Header().Set("Access-Control-Allow-Origin", origin)
			next.ServeHTTP(w, r)
		default:
			http.Error(w, "Pages of other origins may read this only if --web-origin names them. "+
				"Behind a proxy, give its address with --web-url.", http.StatusForbidden)
		}
	})
}

func hostOf(hostPort string) string {
	return strings.TrimSuffix((&url.URL{Host: hostPort}).Hostname(), ".")
}

func (s *Server) isOwnHost(hostPort string) bool {
	host := hostOf(hostPort)
	given, _, _ := net.SplitHostPort(s.config.Address)
	return strings.EqualFold(host, "localhost") || strings.EqualFold(host, given) || net.ParseIP(host).IsLoopback() ||
		s.public != nil && strings.EqualFold(host, hostOf(s.public.Host))
}

// isThisMachine refuses a name that another site could have pointed at this machine.
func (s *Server) isThisMachine(hostPort string) bool {
	host := hostOf(hostPort)
	own, _ := os.Hostname() // without it, the other forms still work
	short, _, _ := strings.Cut(own, ".")
	return s.isOwnHost(hostPort) || net.ParseIP(host) != nil ||
		strings.EqualFold(host, own) || strings.EqualFold(strings.TrimSuffix(host, ".local"), short)
}

// isProxied tells a reverse proxy's name in Host from one that a site has pointed at this machine.
//
// Such a site's page reaches us over plain HTTP, since we have no TLS. Browsers send Sec-Fetch-Site only
// to HTTPS and localhost, and no script can set it or Origin. A script can set X-Forwarded-For and its
// like, so those count only beside the key, which every POST is asked for later.
func (s *Server) isProxied(r *http.Request) bool {
	has := func(header string) bool { return r.Header.Get(header) != "" }
	forwarded := slices.ContainsFunc([]string{"Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Forwarded-Proto"}, has)
	return has("Sec-Fetch-Site") || strings.EqualFold(r.Header.Get("Origin"), "https://"+r.Host) ||
		forwarded && (r.Method == http.MethodPost || s.hasKey(r))
}

// isOwnPage reports whether a request that has an Origin comes from the monitor's page. A proxy may have
// changed the scheme and Host, so the browser's own word comes first. The rest is for plain HTTP and
// older browsers. Another origin's page cannot set X-Forwarded-Host, since no preflight allows it.
func (s *Server) isOwnPage(r *http.Request) bool {
	if site := r.Header.Get("Sec-Fetch-Site"); site != "" {
		return site == "same-origin"
	}
	origin := r.Header.Get("Origin")
	outermost, _, _ := strings.Cut(r.Header.Get("X-Forwarded-Host"), ",")
	isAt := func(host string) bool {
		return host != "" && (strings.EqualFold(origin, "http://"+host) || strings.EqualFold(origin, "https://"+host))
	}
	return isAt(r.Host) || isAt(outermost) || s.public != nil && origin == s.public.Scheme+"://"+s.public.Host
}

// isBlindFetch spots another site's request that names no origin, as an image's does. It could read
// nothing, but would take up a stream.
func isBlindFetch(r *http.Request) bool {
	return r.Header.Get("Sec-Fetch-Mode") == "no-cors" && strings.HasSuffix(r.Header.Get("Sec-Fetch-Site"), "-site")
}
