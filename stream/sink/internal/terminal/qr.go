package terminal

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"charm.land/lipgloss/v2"
	"github.com/skip2/go-qrcode"
)

func keyCaption(url string) string {
	if strings.HasPrefix(url, "http://127.") || strings.HasPrefix(url, "http://[::1]") {
		return "The controls, for this machine only. A phone needs --web 0.0.0.0:PORT."
	}
	return "Open this on a phone to get the controls."
}

// qrCode draws a URL, two modules to a cell. The light ones are inked, so without colour it suits a dark terminal.
func (p palette) qrCode(url string) (rows []string) {
	code, err := qrcode.New(url, qrcode.Low)
	if err != nil { // it is too long, which no address of ours is
		return nil
	}
	for row := range strings.Lines(code.ToSmallString(false)) {
		rows = append(rows, p.code.Render(strings.TrimSuffix(row, "\n")))
	}
	return rows
}

// PrintKey writes the address of the web controls to a terminal, with its QR code.
func PrintKey(w io.Writer, url string) {
	code := strings.Join(newPalette(usesColour()).qrCode(url), "\n")
	_, _ = lipgloss.Fprint(w, fmt.Sprintf("%s\n%s\n%s\n", keyCaption(url), url, code)) // a terminal that is gone ends the run anyway
}

// keyScreen takes the monitor's place while the key is shown.
func (f frame) keyScreen() []string {
	head := slices.Concat(
		[]string{f.smallTempo()[0] + "  " + f.state() + f.faint.Render("  (any key shows the monitor)")},
		strings.Split(lipgloss.Wrap(keyCaption(f.remoteURL)+"\n"+f.remoteURL, max(1, f.panel()), ""), "\n"))
	if len(head)+len(f.remoteCode) > f.height || lipgloss.Width(strings.Join(f.remoteCode, "\n")) > f.panel() {
		return append(head, "Enlarge the window for a QR code.")
	}
	return append(head, f.remoteCode...)
}
