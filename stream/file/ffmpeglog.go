package file

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"strings"
)

// An ffmpegLog takes what ffmpeg prints, and keeps what it says of the input and of the audio's errors.
// It may be read once ffmpeg has ended.
type ffmpegLog struct {
	container       string
	duration, start float64 // seconds
	audioCodecs     []string
	hasVideo        bool

	forbidden  string // a format that is not among containers
	firstError string
	audioError string // the first that is not about another track

	decoding bool
	early    map[string]string // the first error of each source while the file was examined
	pending  []byte
}

func newFFmpegLog() *ffmpegLog {
	return &ffmpegLog{early: map[string]string{}}
}

// logLine matches "[aac @ 0x55d0c8] [error] Input buffer exhausted", with or without the source.
var logLine = regexp.MustCompile(`^(?:\[([^\]]*) @ [^\]]*\] )*\[(\w+)\] (?:(?:sub)?file[:,].*?: )?(.*)`)

func (l *ffmpegLog) Write(text []byte) (int, error) {
	const longestLine = 1000
	for piece := range bytes.Lines(text) {
		l.pending = append(l.pending, piece[:min(len(piece), longestLine-len(l.pending))]...)
		if piece[len(piece)-1] == '\n' {
			if match := logLine.FindStringSubmatch(strings.TrimRight(string(l.pending), ". \r\n")); match != nil {
				l.take(match[1], match[2], match[3])
			}
			l.pending = l.pending[:0]
		}
	}
	return len(text), nil
}

func (l *ffmpegLog) take(source, level, message string) {
	switch {
	case level == "info" && !l.decoding:
		l.describe(message)
	case level != "error" && level != "fatal":
	case strings.HasPrefix(message, "Format not on whitelist"):
		l.forbidden = source
	case l.decoding: // from here on only the audio track is read
		l.audioError = cmp.Or(l.audioError, message)
	default:
		l.firstError, l.early[source] = cmp.Or(l.firstError, message), cmp.Or(l.early[source], message)
	}
}

func (l *ffmpegLog) describe(line string) {
	switch {
	case strings.HasPrefix(line, "Input #0, "):
		l.container, _, _ = strings.Cut(strings.TrimPrefix(line, "Input #0, "), ", ")
	case strings.HasPrefix(line, "  Duration: "):
		var hours, minutes int
		_, _ = fmt.Sscanf(line, "  Duration: %d:%d:%g", &hours, &minutes, &l.duration) // it may be N/A
		l.duration += float64(3600*hours + 60*minutes)
		_, start, _ := strings.Cut(line, "start: ")
		_, _ = fmt.Sscanf(start, "%g", &l.start) // it may be missing
	case strings.HasPrefix(strings.TrimSpace(line), "Stream #0:"):
		if _, audio, ok := strings.Cut(line, ": Audio: "); ok {
			l.audioCodecs = append(l.audioCodecs, audio[:strings.IndexAny(audio+" ", " ,")])
		}
		l.hasVideo = l.hasVideo || strings.Contains(line, ": Video: ") && !strings.Contains(line, "(attached pic)")
	case strings.HasPrefix(line, "Stream mapping:"), strings.HasPrefix(line, "Output #0"):
		// The audio that was examined is decoded again, but the container is not read again.
		l.decoding, l.audioError = true, l.early[l.container]
	}
}

func (l *ffmpegLog) reason() string { return cmp.Or(l.audioError, l.firstError, "no reason given") }
