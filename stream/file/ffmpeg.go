package file

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/internal/wav"
)

// containers are the formats that ffmpeg may read. Playlists are not among them, since they lead
// to other files and hosts.
const containers = "aac,ac3,adx,aiff,amr,ape,asf,au,avi,caf,dhav,dsf,dss,dts,dtshd,dv,eac3,flac,flv,gxf,iff,ircam,ivr,loas,lxf," +
	"matroska,mlp,mov,mp3,mpc,mpc8,mpeg,mpegts,mxf,nistsphere,nsv,nut,ogg,oma,qcp,rm,shn,sox,spdif,swf,tak,truehd,tta,voc,vqf,w64,wav,wtv,wv,xwma"

// fillGaps is a filter that puts silence where the time stamps show from 50 ms to 10 minutes missing. Smaller
// steps are jitter. Larger and backward ones are joins, at which aresample alone would add hours or drop audio.
// Variable 0 is the sum of the gaps, 1 the time stamp that is expected, and 2 the step.
const fillGaps = `asetpts='st(1,STARTPTS+N/SR/TB+ld(0));st(2,PTS-ld(1));if(between(ld(2)*TB,0.05,600),st(0,ld(0)+ld(2));PTS,ld(1))',` +
	`aresample=async=1:min_hard_comp=0.04`

// delayingCodecs begin with an encoder's delay, which only their container can state.
var delayingCodecs = []string{"aac", "aac_latm", "mp2", "mp3", "ac3", "eac3", "wmav1", "wmav2", "wmapro"}

// An ffmpegJob runs ffmpeg on one audio track of a member.
type ffmpegJob struct {
	program string
	file    *os.File
	in      *input
	isPart  bool // of the file
	track   int  // from 0
}

// command makes an output on stdout for each list of options.
func (j ffmpegJob) command(ctx context.Context, log *ffmpegLog, inputOptions []string, outputs ...[]string) (*exec.Cmd, error) {
	url, inherited, err := ffmpegInput(j.file)
	if j.isPart {
		url = fmt.Sprintf("subfile,,start,%d,end,%d,,:%s", j.in.offset, j.in.offset+j.in.size, url)
	}
	args := []string{"-nostdin", "-hide_banner", "-nostats", "-loglevel", "repeat+level+info", "-protocol_whitelist", "file,subfile", "-format_whitelist", containers}
	if j.in.holds(0, "OggS") {
		args = append(args, "-seekable", "0") // it would look for the length at the end of a chain, and report an error
	}
	args = slices.Concat(args, inputOptions, []string{"-i", url})
	for _, options := range outputs {
		args = slices.Concat(args, []string{"-map", fmt.Sprint("0:a:", j.track), "-map_metadata", "-1"}, options, []string{"pipe:1"})
	}
	cmd := exec.CommandContext(ctx, j.program, args...)
	cmd.ExtraFiles, cmd.Env, cmd.Stderr = inherited, append(os.Environ(), "AV_LOG_FORCE_NOCOLOR=1"), log
	return cmd, err
}

func (s *source) openFFmpeg(in *input, refusal error) (member, error) {
	program, err := exec.LookPath("ffmpeg")
	if err != nil {
		return member{}, fmt.Errorf("is not audio that libsndfile reads (%w); if it is M4A, a video or the like, install ffmpeg", refusal)
	}
	end, cutOff := statedEnd(in)
	job, log := ffmpegJob{program: program, file: s.file, in: in, isPart: in.size < s.whole.size, track: max(s.AudioTrack-1, 0)}, newFFmpegLog()
	stored, decoded, err := job.firstTimeStamps(s.ctx, log)
	switch tracks := len(log.audioCodecs); {
	case s.ctx.Err() != nil:
		return member{}, s.ctx.Err()
	case log.forbidden != "":
		return member{}, fmt.Errorf("is not audio in a format that Entrain reads (ffmpeg calls it %s); if it has sound, convert it to WAV or FLAC", log.forbidden)
	case log.container != "" && tracks == 0:
		return member{}, errors.New("has no audio track")
	case log.container != "" && s.checkTrack(tracks) != nil:
		return member{}, s.checkTrack(tracks)
	case err != nil || tracks == 0:
		return member{}, fmt.Errorf("is not audio, or is damaged (libsndfile: %w; ffmpeg: %s)", refusal, log.reason())
	case tracks > 1 && s.AudioTrack == 0:
		s.warn(fmt.Errorf("using the first of its %d audio tracks; in track, grid and tempo, --audio-track chooses another", tracks))
	}
	d, err := job.decode(s.ctx)
	if err != nil {
		return member{}, err
	}
	// Players count from the first track to begin. Time stamps below zero are an encoder's delay.
	if offset := decoded - max(log.start, 0); log.hasVideo && math.Abs(offset) < longestGap {
		d.offset = offset
	}
	m := member{decoder: &shifted{decoder: d, early: -int64(math.Round(d.offset * float64(d.Format().Rate)))}, end: in.endsAt(cmp.Or(end, in.size))}
	m.cutOff = cutOff && in.holds(0, "caff") // libsndfile refuses such a file, and ffmpeg reads it without an error
	// Where the file has no stated end, its length is ffmpeg's guess.
	if end > 0 && !cutOff {
		m.Length = time.Duration(log.duration * float64(time.Second))
	}
	codec := log.audioCodecs[job.track]
	isTrimmed := decoded-stored > shortestGap && !strings.HasPrefix(codec, "wma") || d.offset < -shortestGap
	m.KeepsDelay = slices.Contains(delayingCodecs, codec) && !isTrimmed
	return m, nil
}

// firstTimeStamps returns the times, in the file's own seconds, of the track's first packet and of the first
// audio that is decoded. They differ where the file says how much to drop.
func (j ffmpegJob) firstTimeStamps(ctx context.Context, log *ffmpegLog) (stored, decoded float64, err error) {
	// With no offset of ours, ffmpeg moves the chosen track of some containers to time zero.
	const offset = 1
	first := []string{"-frames:a", "1", "-flush_packets", "0", "-f", "framecrc"}
	cmd, err := j.command(ctx, log, []string{"-copyts", "-itsoffset", fmt.Sprint(offset)}, append([]string{"-codec:a", "copy"}, first...), first)
	if err != nil {
		return 0, 0, err
	}
	listing, err := cmd.Output()
	var times []float64
	var ticks, tick, perSecond float64
	for line := range strings.Lines(string(listing)) {
		_, _ = fmt.Sscanf(line, "#tb 0: %g/%g", &tick, &perSecond) // one line of each heading
		if n, _ := fmt.Sscanf(line, "0, %g,", &ticks); n == 1 && perSecond > 0 {
			times = append(times, ticks*tick/perSecond-offset)
		}
	}
	if len(times) == 0 {
		return 0, 0, cmp.Or(err, wav.ErrEmpty)
	}
	return slices.Min(times), slices.Max(times), nil
}

type ffmpeg struct {
	*wav.Reader
	process *os.Process
	wait    func() error
	log     *ffmpegLog
	offset  float64 // seconds before the audio begins
	frames  int64
}

func (j ffmpegJob) decode(ctx context.Context) (*ffmpeg, error) {
	d := &ffmpeg{log: newFFmpegLog()}
	cmd, err := j.command(ctx, d.log, nil, []string{"-filter:a", fillGaps, "-codec:a", "pcm_f32le", "-f", "wav"})
	if err != nil {
		return nil, err
	}
	out, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return nil, fmt.Errorf("starting ffmpeg: %w", err)
	}
	d.process, d.wait = cmd.Process, sync.OnceValue(cmd.Wait)
	header, err := wav.ReadHeader(out)
	if err == nil {
		d.Reader = wav.NewReader(out, header)
		return d, nil
	}
	_ = d.Close() // never fails
	if !errors.As(err, new(*wav.LimitError)) {
		err = fmt.Errorf("cannot be decoded (ffmpeg: %s)", d.log.reason())
	}
	return nil, cmp.Or(ctx.Err(), err)
}

func (d *ffmpeg) Read() (stream.Block, error) {
	block, err := d.Reader.Read()
	if err == nil {
		d.frames += int64(len(block.Samples) / d.Format().Channels)
		return block, nil
	}
	exit := d.wait()
	// A track may end a little before the file does.
	const slack = 0.25
	switch end := d.offset + d.Format().Duration(d.frames).Seconds(); {
	case exit == nil && d.log.audioError == "":
		return block, err
	case d.frames == 0:
		return block, fmt.Errorf("cannot be decoded (ffmpeg: %s)", d.log.reason())
	case exit == nil && d.log.duration > 0 && end > d.log.duration-slack:
		return block, fmt.Errorf("%w (ffmpeg: %s); the rest was read", damageError{}, d.log.reason())
	}
	return block, fmt.Errorf("%w, or damaged (ffmpeg: %s)", wav.CutOff(d.Format(), d.frames, 0), d.log.reason())
}

func (d *ffmpeg) Close() error {
	_ = d.process.Kill() // it may have ended
	_ = d.wait()         // it was killed, or Read has said how it ended
	return nil
}
