// Package address checks the addresses that users type for the sinks.
package address

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"regexp"
	"strconv"
	"strings"
)

// maxOSCBytes keeps every OSC message well inside one Ethernet frame.
const maxOSCBytes = 1000

// Target returns the standard form of a HOST:PORT to send to. A port alone means this machine.
func Target(typed string) (string, error) { return hostPort(typed, 1) }

// Auto asks for every lighting desk that can be found, in place of one's address.
const Auto = "auto"

// Desk is Target for a lighting desk, and takes Auto too.
func Desk(typed string) (string, error) {
	if strings.EqualFold(strings.TrimSpace(typed), Auto) {
		return Auto, nil
	}
	target, err := Target(typed)
	if err != nil {
		return "", fmt.Errorf("%w; or give %s, to search for desks", err, Auto)
	}
	return target, nil
}

// Listener returns the standard form of a HOST:PORT to listen on. A port alone means loopback, and
// port 0 any that is free.
func Listener(typed string) (string, error) { return hostPort(typed, 0) }

func hostPort(typed string, lowestPort uint64) (string, error) {
	typed = strings.TrimSpace(typed)
	if _, rest, isURL := strings.Cut(typed, "://"); isURL {
		return "", fmt.Errorf("give HOST:PORT alone, as in %.80q", strings.TrimRight(rest, "/"))
	}
	if typed != "" && strings.Trim(typed, "0123456789") == "" {
		typed = ":" + typed
	}
	host, portText, err := net.SplitHostPort(typed)
	if err != nil {
		return "", errors.New("an address is HOST:PORT, as in 127.0.0.1:9000 or [::1]:9000")
	}
	port, err := strconv.ParseUint(portText, 10, 16)
	if err != nil || port < lowestPort {
		return "", fmt.Errorf("the port %.20q is not a number from 1 to 65535", portText)
	}
	if host == "" {
		host = "127.0.0.1"
	}
	if _, err := netip.ParseAddr(host); err != nil {
		if !isHostName(host) {
			return "", fmt.Errorf("%.80q is neither an IP address nor a host name", host)
		}
		host = strings.ToLower(host)
	}
	return net.JoinHostPort(host, strconv.FormatUint(port, 10)), nil
}

// isHostName refuses what is all digits and dots, since that is a mistyped IP address.
func isHostName(host string) bool {
	wellFormed, _ := regexp.MatchString(`^([\w-]{1,63}\.)*[\w-]{1,63}\.?$`, host)
	return wellFormed && strings.Trim(host, "0123456789.") != ""
}

// Origin returns a web origin as browsers send it. "*" is every origin, and "null" is that of a
// page opened from a file.
func Origin(typed string) (string, error) {
	typed = strings.ToLower(strings.TrimSpace(typed))
	if typed == "*" || typed == "null" {
		return typed, nil
	}
	parsed, err := url.Parse(typed)
	if err != nil || parsed.Hostname() == "" || parsed.Scheme+"://"+parsed.Host != strings.TrimSuffix(typed, "/") {
		return "", errors.New("an origin is SCHEME://HOST or SCHEME://HOST:PORT, as in http://localhost:3000")
	}
	if port := parsed.Port(); port == "" || parsed.Scheme == "http" && port == "80" || parsed.Scheme == "https" && port == "443" {
		parsed.Host = strings.TrimSuffix(parsed.Host, ":"+port)
	}
	return parsed.Scheme + "://" + parsed.Host, nil
}

// Page returns the standard form of the web monitor's URL. It ends in a slash, since the page's requests
// are relative to it.
func Page(typed string) (string, error) {
	parsed, err := url.Parse(strings.TrimSpace(typed))
	if err == nil && (parsed.Scheme == "https" || parsed.Scheme == "http") && parsed.User == nil && !strings.ContainsAny(typed, "?#") {
		if origin, err := Origin(parsed.Scheme + "://" + parsed.Host); err == nil {
			return origin + strings.TrimRight(parsed.EscapedPath(), "/") + "/", nil
		}
	}
	return "", errors.New("give the page's address with its scheme and no query, as in https://booth.example/entrain/")
}

// CheckOSC says why an OSC address, such as /entrain/beat, cannot be sent. The empty one passes.
func CheckOSC(typed string) error {
	switch {
	case typed != "" && typed[0] != '/':
		return errors.New("an OSC address begins with a slash, as in /entrain/beat")
	case len(typed) > maxOSCBytes:
		return fmt.Errorf("an OSC address has at most %d characters", maxOSCBytes)
	case strings.ContainsFunc(typed, func(r rune) bool { return r <= ' ' || r > '~' || r == '#' }):
		return errors.New("an OSC address is printable ASCII, without spaces or #")
	}
	return nil
}
