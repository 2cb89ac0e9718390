package grid

import (
	"fmt"
	"math"
	"strings"
	"unicode"
)

// markerWithin is the seconds by which a marker's even beats may miss the grid's.
const markerWithin = 0.002

// writeRekordbox writes a collection, with a playlist of it.
func writeRekordbox(recordings []Recording) []byte {
	text := fmt.Appendf(nil, `<?xml version="1.0" encoding="UTF-8"?>
<DJ_PLAYLISTS Version="1.0.0">
  <PRODUCT Name="Entrain" Version="" Company=""/>
  <COLLECTION Entries="%d">
`, len(recordings))
	var playlist []byte
	for i, r := range recordings {
		location := slashed(r.Path)
		name := location[strings.LastIndexByte(location, '/')+1:]
		if dot := strings.LastIndexByte(name, '.'); dot > 0 {
			name = name[:dot]
		}
		text = fmt.Appendf(text, `    <TRACK TrackID="%d" Name="%s" TotalTime="%.0f" AverageBpm="%.2f" Location="file://localhost%s">`+"\n",
			i+1, escapeXML(name), r.Grid.Seconds, r.Grid.BPM, escapeURL(location))
		for beats := r.Grid.Beats; len(beats) > 0; {
			bpm, count := marker(beats)
			text = fmt.Appendf(text, `      <TEMPO Inizio="%.3f" Bpm="%.2f" Metro="%d/4" Battito="%d"/>`+"\n", beats[0].T, bpm, beats[0].BeatsPerBar, beats[0].BeatInBar)
			beats = beats[count:]
		}
		text = append(text, "    </TRACK>\n"...)
		playlist = fmt.Appendf(playlist, `        <TRACK Key="%d"/>`+"\n", i+1)
	}
	return fmt.Appendf(text, `  </COLLECTION>
  <PLAYLISTS>
    <NODE Type="0" Name="ROOT" Count="1">
      <NODE Type="1" Name="Entrain" KeyType="0" Entries="%d">
%s      </NODE>
    </NODE>
  </PLAYLISTS>
</DJ_PLAYLISTS>
`, len(recordings), playlist)
}

// marker returns the tempo, in hundredths, that continues the first beat the furthest, and how many beats it stands for.
// It reaches the next marker's beat too, so that no beat is doubled there, unless a gap lies between.
func marker(beats []Beat) (bpm float64, count int) {
	start := math.Round(beats[0].T*1000) / 1000
	bpm, count = beats[0].BPM, 1
	slowest, fastest := 0.0, math.Inf(1)
	for i := 1; i < len(beats); i++ {
		b, last := beats[i], beats[i-1]
		slowest = max(slowest, math.Ceil(6000*float64(i)/(b.T-start+markerWithin))/100)
		fastest = min(fastest, math.Floor(6000*float64(i)/(b.T-start-markerWithin))/100)
		if (b.T-last.T)*last.BPM/60 > fillFrom {
			return bpm, i
		}
		if slowest > fastest {
			return bpm, count
		}
		bpm, count = min(max(math.Round(6000*float64(i)/(b.T-start))/100, slowest), fastest), i
		if own := math.Round(100*beats[0].BPM) / 100; own >= slowest && own <= fastest {
			bpm = own
		}
		if b.BeatsPerBar != last.BeatsPerBar || b.BeatInBar != last.BeatInBar%last.BeatsPerBar+1 {
			return bpm, i
		}
	}
	return bpm, len(beats)
}

// slashed returns a path as a URL has it: /C:/Music/a.mp3 for C:\Music\a.mp3.
func slashed(name string) string {
	if strings.HasPrefix(name, "/") {
		return name
	}
	if name = strings.ReplaceAll(name, `\`, "/"); !strings.HasPrefix(name, "/") {
		return "/" + name
	}
	return name
}

func escapeURL(s string) string {
	var escaped []byte
	for _, c := range []byte(s) {
		if c < unicode.MaxASCII && (unicode.IsLetter(rune(c)) || unicode.IsDigit(rune(c)) || strings.ContainsRune("/:-._~", rune(c))) {
			escaped = append(escaped, c)
		} else {
			escaped = fmt.Appendf(escaped, "%%%02X", c)
		}
	}
	return string(escaped)
}

// escapeXML replaces what XML cannot hold at all.
func escapeXML(s string) string {
	var escaped []byte
	for _, r := range s {
		switch {
		case strings.ContainsRune("&<>\"\t\n\r", r):
			escaped = fmt.Appendf(escaped, "&#%d;", r)
		case r < ' ' || r == 0xFFFE || r == 0xFFFF:
			escaped = append(escaped, string(unicode.ReplacementChar)...)
		default:
			escaped = append(escaped, string(r)...)
		}
	}
	return string(escaped)
}
