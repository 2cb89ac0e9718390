package synth

// A Style is a kind of music. The zero value is House.
type Style int

// The styles, with the tempi that a seed picks from.
const (
	House       Style = iota // 118 to 132 BPM, a kick on every beat
	Trance                   // 134 to 142 BPM, with a loud bass between the beats
	DrumAndBass              // 170 to 176 BPM, a two-step break
	Rock                     // 104 to 140 BPM, a backbeat
	HipHop                   // 84 to 98 BPM, with swung sixteenths
	Reggae                   // 72 to 88 BPM, with chords between the beats
	Waltz                    // 132 to 174 BPM, three beats to a bar
)

// Styles returns every style.
func Styles() []Style {
	styles := make([]Style, len(grooves))
	for i := range styles {
		styles[i] = Style(i)
	}
	return styles
}

// String returns the style's name, such as "drum-and-bass".
func (s Style) String() string {
	if s < 0 || int(s) >= len(grooves) {
		return "unknown"
	}
	return grooves[s].name
}

const stepsPerBeat = 4

// A groove is one bar of a style.
type groove struct {
	name                   string
	slowestBPM, fastestBPM float64
	beatsPerBar            int
	swing                  float64 // how late each second sixteenth comes, in sixteenths
	parts                  parts
}

// parts holds a row of sixteenths for each instrument, with a space after each beat:
// a digit is a note's loudness out of 9, and a dash is a rest.
type parts [instrumentCount]string

var grooves = [...]groove{
	House: {name: "house", slowestBPM: 118, fastestBPM: 132, beatsPerBar: 4, parts: parts{
		kick:    "9--- 9--- 9--- 9---",
		snare:   "---- 7--- ---- 7---",
		hat:     "3--2 3--- 3--2 3--3",
		openHat: "--4- --4- --4- --4-",
		bass:    "6--- ---5 --5- ---4",
		chord:   "6--- --4- ---- 4---",
		melody:  "---- ---- 3-3- --3-",
	}},
	Trance: {name: "trance", slowestBPM: 134, fastestBPM: 142, beatsPerBar: 4, parts: parts{
		kick:    "9--- 8--- 8--- 8---",
		hat:     "-2-2 -2-2 -2-2 -2-2",
		openHat: "--8- --8- --8- --8-",
		bass:    "--9- --9- --9- --9-",
		chord:   "6--4 --4- -4-- 4---",
		melody:  "3-3- 3-3- 3-3- 3-33",
	}},
	DrumAndBass: {name: "drum-and-bass", slowestBPM: 170, fastestBPM: 176, beatsPerBar: 4, parts: parts{
		kick:   "9--- ---- --8- ----",
		snare:  "---- 9--2 -2-- 9---",
		hat:    "5-4- 5-4- 5-4- 5-42",
		bass:   "8--- --5- --6- ----",
		chord:  "5--- ---- ---- ----",
		melody: "---- ---- 3--- --2-",
	}},
	Rock: {name: "rock", slowestBPM: 104, fastestBPM: 140, beatsPerBar: 4, parts: parts{
		kick:    "9--- ---- 8-6- ----",
		snare:   "---- 9--- ---- 9---",
		hat:     "6-4- 6-4- 6-4- 6---",
		openHat: "---- ---- ---- --4-",
		bass:    "7-4- 5-4- 6-4- 5-4-",
		chord:   "8--- 5-4- --4- 5---",
		melody:  "---- ---- 4--- 4-3-",
	}},
	HipHop: {name: "hip-hop", slowestBPM: 84, fastestBPM: 98, beatsPerBar: 4, swing: 0.28, parts: parts{
		kick:   "9--- ---6 --8- ----",
		snare:  "---- 9--- ---- 9--2",
		hat:    "6-42 6-4- 6-42 6-43",
		bass:   "8--- ---5 --6- ----",
		chord:  "6--- ---- 4--- ----",
		melody: "---- --3- ---3 --3-",
	}},
	Reggae: {name: "reggae", slowestBPM: 72, fastestBPM: 88, beatsPerBar: 4, swing: 0.15, parts: parts{
		kick:  "7--- 8--- 6--- 8---",
		snare: "---- 6--- ---- 6---",
		hat:   "5-3- 5-32 5-3- 5-32",
		bass:  "8--5 6--- 6-5- ----",
		chord: "--8- --8- --8- --85",
	}},
	Waltz: {name: "waltz", slowestBPM: 132, fastestBPM: 174, beatsPerBar: 3, parts: parts{
		kick:   "6--- ---- ----",
		snare:  "---- 2--- 2---",
		hat:    "---- 4--- 4---",
		bass:   "9--- ---- ----",
		chord:  "---- 7--- 6---",
		melody: "6--- ---- 4-3-",
	}},
}

// loudness returns how hard an instrument plays a step of a beat, from 0 for a rest to 1.
func (g groove) loudness(part instrument, beatInBar, step int) float64 {
	row := g.parts[part]
	if row == "" {
		return 0
	}
	mark := row[(beatInBar-1)*(stepsPerBeat+1)+step]
	if mark == '-' {
		return 0
	}
	return float64(mark-'0') / 9
}
