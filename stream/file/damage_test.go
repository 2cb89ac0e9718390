package file_test

import (
	"bytes"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/file"
)

// marked is 6 s of soft noise, with a loud tone that begins at 5 s. Where a file has the tone shows
// whether all before it was given its true length.
const (
	marked          = "-f lavfi -i aevalsrc=0.1*(random(0)-0.5)+0.7*gte(t\\,5)*cos(6283*t):s=44100:d=6 "
	markAt, markEnd = 5.0, 6.0
	picture         = "-f lavfi -i testsrc=size=160x120:rate=25:duration=6 "
)

func encode(t *testing.T, options string) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), "encoded")
	if said, err := exec.Command("ffmpeg", append(strings.Fields("-v error "+options), path)...).CombinedOutput(); err != nil {
		t.Fatalf("ffmpeg %s: %v: %s", options, err, said)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// A decoded file is its length and the start of its last long tone, in seconds, and how it ended.
type decoded struct {
	format       stream.Format
	length, mark float64
	err          error
	info         file.Info
	log          string
}

func decode(t *testing.T, pieces ...[]byte) decoded {
	t.Helper()
	return decodeWith(t, file.Options{}, pieces...)
}

func decodeWith(t *testing.T, options file.Options, pieces ...[]byte) (d decoded) {
	t.Helper()
	var log strings.Builder
	defer func() { d.log = log.String() }()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, slices.Concat(pieces...), 0o600); err != nil {
		t.Fatal(err)
	}
	src, err := options.Open(zerolog.New(&log).WithContext(t.Context()), path)
	if err != nil {
		return decoded{err: err}
	}
	defer src.Close()
	d.format, d.info = src.Format(), file.InfoOf(src)
	rate, lastLoud, began := float64(d.format.Rate), math.Inf(-1), 0.0
	d.err = stream.Each(src, func(block stream.Block) error {
		d.length += float64(block.Lost) / rate
		for i := 0; i < len(block.Samples); i += d.format.Channels {
			if math.Abs(float64(block.Samples[i])) > 0.3 {
				if d.length-lastLoud > 0.01 {
					began = d.length
				}
				if lastLoud = d.length; lastLoud-began > 0.3 {
					d.mark = began
				}
			}
			d.length += 1 / rate
		}
		return nil
	})
	return d
}

// want checks where the tone begins, that it is all there, and the warning, if there should be one.
func (d decoded) want(t *testing.T, what string, mark, tolerance float64, warning string) {
	t.Helper()
	if math.Abs(d.mark-mark) > tolerance || math.Abs(d.length-d.mark-(markEnd-markAt)) > 0.1 {
		t.Errorf("%s: the tone lasts from %.4f to %.4f s, and should begin at %.4f", what, d.mark, d.length, mark)
	}
	warned := errors.Is(d.err, stream.ErrCutOff) && strings.Contains(d.err.Error(), warning)
	if warning == "" && (d.err != nil || d.log != "") || warning != "" && !warned {
		t.Errorf("%s: it ends with %v and logs %q, want %q", what, d.err, d.log, warning)
	}
}

func noise(n int) []byte {
	data := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	return data
}

func TestWhatFollowsAHoleKeepsItsTime(t *testing.T) {
	for name, c := range map[string]struct {
		options   string
		counted   bool // the file shows how much is gone when bytes are removed
		tolerance float64
	}{
		"mp3":            {"-b:a 128k -f mp3", true, 0.001},
		"mp3 vbr":        {"-q:a 2 -f mp3", true, 0.001},
		"mp3, no header": {"-b:a 128k -write_xing 0 -f mp3", false, 0.001},
		"mp2":            {"-b:a 128k -f mp2", false, 0.001},
		"flac":           {"-sample_fmt s16 -f flac", true, 0.001},
		"flac, 24 bits":  {"-ac 2 -frame_size 1000 -f flac", true, 0.001},
		"vorbis":         {"-c:a libvorbis -q:a 6 -f ogg", true, 0.001},
		"opus":           {"-c:a libopus -compression_level 0 -b:a 128k -f ogg", true, 0.001},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			data := encode(t, marked+c.options)
			decode(t, data).want(t, "intact", markAt, c.tolerance, "")
			for _, hole := range [][2]int{{4500, 4096}, {len(data) / 3, 4096}, {len(data) / 6, len(data) / 2}} {
				before, after := data[:hole[0]], data[hole[0]+hole[1]:]
				decode(t, before, make([]byte, hole[1]), after).want(t, "zeros", markAt, c.tolerance, "damaged at")
				decode(t, before, noise(hole[1]), after).want(t, "noise", markAt, c.tolerance, "damaged at")
				if c.counted {
					decode(t, before, after).want(t, "removed", markAt, c.tolerance, "damaged at")
					decode(t, before, noise(5000), data[hole[0]:]).want(t, "inserted", markAt, c.tolerance, "damaged at")
				}
			}
			twice := slices.Clone(data)
			clear(twice[5000:][:4096])
			clear(twice[len(data)*6/11:][:4096])
			decode(t, twice).want(t, "two holes", markAt, c.tolerance, "damaged in 2 places")
			if got := decode(t, twice[:len(data)*4/5+1]).err; got == nil || !strings.Contains(got.Error(), "cut off after") {
				t.Errorf("damaged and cut off: got %v", got)
			}
		})
	}
}

func TestFFmpegKeepsTimeAcrossAHoleToo(t *testing.T) {
	data := encode(t, marked+"-aac_coder fast -f ipod")
	clear(data[len(data)/3:][:4096])
	decode(t, data).want(t, "m4a", markAt, 0.002, "damaged")

	data = encode(t, marked+"-c:a mp2 -f matroska")
	decode(t, data, data).want(t, "time stamps that start again", markEnd+markAt, 0.05, "")
}

func TestJoinedFilesAreReadToTheirEnd(t *testing.T) {
	const bare = "-write_xing 0 -id3v2_version 0 -f mp3"
	for name, c := range map[string]struct {
		first, second string
		rate          int
		tolerance     float64 // the join of MP3s keeps an encoder's delay and padding
	}{
		"mp3":           {"-f mp3", "-f mp3", 44100, 0.08},
		"mp3 rate":      {"-t 2 -ar 48000 " + bare, bare, 44100, 0.06},
		"mp3 channels":  {"-t 2 " + bare, "-ac 2 " + bare, 44100, 0.06},
		"mp3 version":   {"-ac 2 -f mp3", "-ar 22050 -f mp3", 22050, 0.1},
		"mp2 then mp3":  {"-t 2 -f mp2", bare, 44100, 0.06},
		"flac":          {"-t 2 -f flac", "-ar 48000 -ac 2 -f flac", 44100, 0.001},
		"vorbis":        {"-t 2 -ar 22050 -c:a libvorbis -f ogg", "-ac 2 -c:a libvorbis -f ogg", 44100, 0.001},
		"opus":          {"-c:a libopus -compression_level 0 -f ogg", "-c:a libopus -compression_level 0 -f ogg", 48000, 0.001},
		"aac by ffmpeg": {"-t 2 -ar 48000 -aac_coder fast -f adts", "-aac_coder fast -f adts", 48000, 0.08},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			mark := markEnd + markAt
			if strings.Contains(c.first, "-t 2") {
				mark = 2 + markAt
			}
			got := decode(t, encode(t, marked+c.first), encode(t, marked+c.second))
			if got.want(t, "joined", mark, c.tolerance, ""); got.format.Rate != c.rate {
				t.Errorf("the rate is %d, want %d", got.format.Rate, c.rate)
			}
		})
	}
}

func TestFilesOfAnyFormatsAreReadInARow(t *testing.T) {
	// Each comes both first and second, and some come twice.
	formats := []string{"-f aiff", "-f aiff", "-aac_coder fast -f ipod", "-aac_coder fast -f ipod", "-f flac", "-f wav", "-ar 8000 -f wav", "-c:a libvorbis -f ogg",
		"-f caf", "-f mp3", "-ar 48000 -ac 2 -c:a flac -f matroska", "-f asf", "-f flac", "-write_xing 0 -id3v2_version 0 -f mp3", "-f wav", "-f aiff"}
	files := map[string][]byte{}
	for _, format := range formats {
		if files[format] == nil {
			files[format] = encode(t, marked+format)
		}
	}
	for i, second := range formats[1:] {
		decode(t, files[formats[i]], files[second]).want(t, formats[i]+" then "+second, markEnd+markAt, 0.08, "")
	}

	tagged := encode(t, marked+"-write_id3v2 1 -metadata title="+strings.Repeat("a", 9000)+" -f aiff")
	decode(t, tagged, tagged).want(t, "long chunks after the samples", markEnd+markAt, 0.001, "")

	flac, aiff := files["-f flac"], files["-f aiff"]
	if got := decode(t, flac[:len(flac)/2], aiff); got.err != nil || got.length < 8 || !strings.Contains(got.log, "cut off") {
		t.Errorf("one that is cut off, then another: got %+v", got)
	}
	for want, rest := range map[string][]byte{"skipping": noise(50000), "another file follows after 6.0 s": aiff[:30]} {
		for _, first := range [][]byte{flac, aiff, files["-f mp3"], files["-aac_coder fast -f ipod"]} {
			if got := decode(t, first, rest); got.err != nil || !strings.Contains(got.log, want) {
				t.Errorf("%q: got %+v, want %q", first[:12], got, want)
			}
		}
	}
}

func TestAudioTracksAreMentionedAndCanBeChosen(t *testing.T) {
	video := encode(t, picture+"-f lavfi -i anullsrc=d=6 "+marked+"-map 0 -map 1 -map 2 -c:v mpeg4 -c:a flac -f matroska")
	if got := decode(t, video); got.err != nil || got.mark != 0 || !strings.Contains(got.log, "first of its 2 audio tracks") {
		t.Errorf("got %+v", got)
	}
	decodeWith(t, file.Options{AudioTrack: 2}, video).want(t, "the second", markAt, 0.003, "")
	for want, data := range map[string][]byte{"no audio track 3: it has 2": video, "no audio track 3: it has 1": encode(t, marked+"-f wav")} {
		if err := decodeWith(t, file.Options{AudioTrack: 3}, data).err; err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestInfoTellsTheLengthAndWhetherTheTimesAreOff(t *testing.T) {
	const aac = "-c:a aac -aac_coder fast "
	for options, statesLength := range map[string]bool{
		"-f wav": true, "-f flac": true, "-f mp3": true, "-c:a libvorbis -f ogg": true, "-c:a alac -f ipod": true, "-c:a libopus -compression_level 0 -f webm": true,
		aac + "-f ipod": true, aac + "-movflags frag_keyframe+empty_moov -f ipod": true, aac + "-f matroska": true, "-f asf": true,
		aac + "-f adts": false, aac + "-f mpegts": false,
	} {
		got := decode(t, encode(t, marked+options))
		if isOff := math.Abs(got.mark-markAt) > 0.005; got.err != nil || got.info.KeepsDelay != isOff {
			t.Errorf("%s: got %+v", options, got)
		}
		if stated := got.info.Length.Seconds(); statesLength && math.Abs(stated-markEnd) > 0.1 || !statesLength && stated != 0 {
			t.Errorf("%s: a length of %g s is stated", options, stated)
		}
	}
	whole := encode(t, marked+"-f wav")
	if got := decode(t, whole[:len(whole)/2]).info.Length.Seconds(); math.Abs(got-markEnd/2) > 0.01 {
		t.Errorf("half a WAV is said to last %g s", got)
	}
}

func TestWhatSurroundsAWholeMP3IsNoDamage(t *testing.T) {
	id3v1 := []byte("TAG" + strings.Repeat(" ", 125))
	id3v2 := append([]byte("ID3\x03\x00\x00\x00\x04\x00\x00"), noise(1<<16)...)
	lyrics3 := []byte("LYRICSBEGININD0000210LYR05000" + strings.Repeat("la la", 1000) + "005029LYRICS200")
	for _, options := range []string{"-q:a 5 -id3v2_version 0 -f mp3", "-q:a 5 -id3v2_version 0 -write_xing 0 -f mp3"} {
		data := encode(t, marked+options)
		for name, pieces := range map[string][][]byte{
			"padding after":  {data, make([]byte, 20000), id3v1},
			"padding before": {id3v2, make([]byte, 20000), data},
			"Lyrics3":        {data, lyrics3, id3v1},
			"ID3v2 after":    {data, id3v2},
			"half a frame":   {data[len(data)-99:], data},
		} {
			decode(t, pieces...).want(t, options+", "+name, markAt, 0.001, "")
		}
		decode(t, data, id3v1, id3v2, data).want(t, options+", tags between", markEnd+markAt, 0.08, "")
	}
}

func TestAVideoIsHeardInTheTimeOfItsPicture(t *testing.T) {
	const late = picture + "-itsoffset 0.25 " + marked
	for name, c := range map[string]struct {
		options string
		mark    float64
	}{
		"mp4":              {late + "-c:v mpeg4 -aac_coder fast -f mp4", markAt + 0.25},
		"matroska":         {late + "-c:v mpeg4 -c:a flac -f matroska", markAt + 0.25},
		"transport stream": {late + "-f mpegts", markAt + 0.25},
		"from time zero":   {late + "-c:v libtheora -c:a libvorbis -f ogg", markAt + 0.25},
		"picture late":     {"-itsoffset 0.4 " + picture + marked + "-c:v mpeg4 -fps_mode passthrough -c:a flac -f matroska", markAt},
		"mxf":              {picture + marked + "-ar 48000 -f mxf", markAt},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			decode(t, encode(t, c.options)).want(t, name, c.mark, 0.003, "")
		})
	}
}

func TestErrorsInAPictureAreNotTheAudios(t *testing.T) {
	const packetBytes, videoPID = 188, 0x100
	data := encode(t, picture+marked+"-c:v libx264 -preset ultrafast -g 25 -f mpegts")
	seen := 0
	for packet := range slices.Chunk(data, packetBytes) {
		if int(packet[1]&0x1F)<<8|int(packet[2]) == videoPID {
			if seen++; seen < 30 && packet[1]&0x40 == 0 || seen == 1 {
				copy(packet[40:], bytes.Repeat([]byte{0, 0, 1, 0x65, 0x55}, 30))
			}
		}
	}
	decode(t, data).want(t, "transport stream", markAt, 0.02, "")
}

func TestAVideoWithoutSoundIsCalledThat(t *testing.T) {
	if err := decode(t, encode(t, picture+"-t 1 -c:v mpeg4 -f mp4")).err; err == nil || !strings.Contains(err.Error(), "has no audio track") {
		t.Errorf("got %v", err)
	}
}
