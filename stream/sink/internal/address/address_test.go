package address

import (
	"fmt"
	"strings"
	"testing"
)

func ExampleTarget() {
	fmt.Println(Target("9000"))
	fmt.Println(Target("desk.local:99999"))
	// Output:
	// 127.0.0.1:9000 <nil>
	//  the port "99999" is not a number from 1 to 65535
}

func TestStandardForms(t *testing.T) {
	for _, c := range []struct {
		parse       func(string) (string, error)
		typed, want string
	}{
		{Target, " Desk.local:09000 ", "desk.local:9000"},
		{Target, "[::1]:9000", "[::1]:9000"},
		{Listener, ":8080", "127.0.0.1:8080"},
		{Listener, "0", "127.0.0.1:0"},
		{Origin, "HTTP://Localhost:3000/", "http://localhost:3000"},
		{Origin, "https://booth.example:443", "https://booth.example"},
		{Origin, "*", "*"},
		{Desk, " AUTO", "auto"},
		{Desk, "9996", "127.0.0.1:9996"},
		{Page, "HTTPS://Booth.example:443", "https://booth.example/"},
		{Page, "https://booth.example:8443/My Rig", "https://booth.example:8443/My%20Rig/"},
	} {
		if got, err := c.parse(c.typed); got != c.want || err != nil {
			t.Errorf("%q gave %q, %v; want %q", c.typed, got, err, c.want)
		}
	}
}

func TestMistakes(t *testing.T) {
	for typed, want := range map[string]string{
		"": "HOST:PORT", "desk": "HOST:PORT", "::1:9000": "[::1]:9000", "127.0.0.1.9000": "HOST:PORT",
		"desk:": "1 to 65535", "desk:0": "1 to 65535", "desk:-1": "1 to 65535", "desk:http": "1 to 65535",
		"192.168.1:9000": "neither", "300.1.1.1:9000": "neither", "my desk:9000": "neither",
		"osc.udp://desk:9000/": `"desk:9000"`,
	} {
		if _, err := Target(typed); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v; want %s", typed, err, want)
		}
	}
	for _, typed := range []string{"", "booth.example", "ftp://a/", "https://", "https://me@a/", "https://a/?key=1", "https://a/#b"} {
		if got, err := Page(typed); err == nil {
			t.Errorf("the URL %q passed as %q", typed, got)
		}
	}
	for _, typed := range []string{"", "localhost:3000", "http://", "http://a/page", "http://me@a", "http://a?b"} {
		if got, err := Origin(typed); err == nil {
			t.Errorf("the origin %q passed as %q", typed, got)
		}
	}
	for _, typed := range []string{"beat", "/my beat", "/#bundle", "/é", "/a\x00", "/" + strings.Repeat("a", maxOSCBytes)} {
		if CheckOSC(typed) == nil {
			t.Errorf("the OSC address %.20q passed", typed)
		}
	}
}

func FuzzStandardFormsStayAsTheyAre(f *testing.F) {
	for _, seed := range []string{"9000", "Desk:1", "[fe80::1%eth0]:2", "http://[::1]:80/"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, typed string) {
		for _, parse := range []func(string) (string, error){Target, Listener, Origin} {
			if standard, err := parse(typed); err == nil {
				if again, err := parse(standard); again != standard || err != nil {
					t.Errorf("%q became %q, then %q, %v", typed, standard, again, err)
				}
			}
		}
	})
}
