package file

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"slices"
	"sync"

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

// An ffmpegJob runs ffmpeg on the first audio track of a file.
type ffmpegJob struct {
	program string
	file    *os.File
	isOgg   bool
}

func (j ffmpegJob) command(ctx context.Context, inputOptions []string, output ...string) (*exec.Cmd, error) {
	url, inherited, err := ffmpegInput(j.file)
	args := []string{"-nostdin", "-hide_banner", "-nostats", "-loglevel", "repeat+level+info", "-protocol_whitelist", "file", "-format_whitelist", containers}
	if j.isOgg {
		args = append(args, "-seekable", "0") // it would look for the length at the end of a chain, and report an error
	}
	cmd := exec.CommandContext(ctx, j.program, slices.Concat(args, inputOptions, []string{"-i", url, "-map", "0:a:0", "-map_metadata", "-1"}, output)...)
	cmd.ExtraFiles, cmd.Env = inherited, append(os.Environ(), "AV_LOG_FORCE_NOCOLOR=1")
	return cmd, err
}

func openFFmpeg(ctx context.Context, f *os.File, in *input, refusal error) (decoder, error) {
	program, err := exec.LookPath("ffmpeg")
	if err != nil {
		return nil, fmt.Errorf("is not audio that libsndfile reads (%w); if it is M4A, a video or the like, install ffmpeg", refusal)
	}
	job := ffmpegJob{program: program, file: f, isOgg: in.holds(0, "OggS")}
	d, err := job.decode(ctx, refusal)
	if err != nil {
		return nil, err
	}
	if !d.log.describesVideo(ctx) {
		return d, nil
	}
	_ = d.Close() // two of ffmpeg cannot share the file on every system
	first, err := job.firstTimeStamp(ctx)
	if err != nil {
		return nil, err
	}
	// Players count from the first track to begin. Time stamps below zero are an encoder's delay.
	offset := first - max(d.log.start, 0)
	if d, err = job.decode(ctx, refusal); err != nil {
		return nil, err
	}
	if math.Abs(offset) > longestGap {
		return d, nil
	}
	d.offset = offset
	return &shifted{decoder: d, early: -int64(math.Round(offset * float64(d.Format().Rate)))}, nil
}

// firstTimeStamp returns the time, in the file's own seconds, of the first audio that can be decoded.
func (j ffmpegJob) firstTimeStamp(ctx context.Context) (float64, error) {
	// With no offset of ours, ffmpeg moves the chosen track of some containers to time zero.
	const offset = 1
	cmd, err := j.command(ctx, []string{"-copyts", "-itsoffset", fmt.Sprint(offset)}, "-frames:a", "1", "-f", "framecrc", "pipe:1")
	if err != nil {
		return 0, err
	}
	listing, err := cmd.Output()
	if ctx.Err() != nil {
		return 0, ctx.Err()
	}
	var ticks, tick, perSecond float64
	for line := range bytes.Lines(listing) {
		_, _ = fmt.Sscanf(string(line), "#tb 0: %g/%g", &tick, &perSecond) // one line of the heading
		if n, _ := fmt.Sscanf(string(line), "0, %g,", &ticks); n == 1 && perSecond > 0 {
			return ticks*tick/perSecond - offset, nil
		}
	}
	return 0, errors.Join(errors.New("has an audio track that ffmpeg cannot decode"), err)
}

type ffmpeg struct {
	*wav.Reader
	ctx    context.Context
	kill   context.CancelFunc
	wait   func() error
	log    *ffmpegLog
	offset float64 // seconds before the audio begins
	frames int64
}

func (j ffmpegJob) decode(ctx context.Context, refusal error) (*ffmpeg, error) {
	d := &ffmpeg{log: newFFmpegLog()}
	d.ctx, d.kill = context.WithCancel(ctx)
	out, err := d.start(j)
	if err != nil {
		d.kill()
		return nil, fmt.Errorf("starting ffmpeg: %w", err)
	}
	header, err := wav.ReadHeader(out)
	if err == nil {
		d.Reader = wav.NewReader(out, header)
		return d, nil
	}
	_ = d.Close() // never fails
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case errors.As(err, new(*wav.LimitError)):
		return nil, err
	case d.log.container != "" && !d.log.hasAudio:
		return nil, errors.New("has no audio track")
	case d.log.forbidden != "":
		return nil, fmt.Errorf("is not audio in a format that Entrain reads (ffmpeg calls it %s); if it has sound, convert it to WAV or FLAC", d.log.forbidden)
	}
	return nil, fmt.Errorf("is not audio, or is damaged (libsndfile: %w; ffmpeg: %s)", refusal, d.log.reason())
}

func (d *ffmpeg) start(j ffmpegJob) (io.Reader, error) {
	cmd, err := j.command(d.ctx, nil, "-filter:a", fillGaps, "-codec:a", "pcm_f32le", "-f", "wav", "pipe:1")
	if err != nil {
		return nil, err
	}
	cmd.Stderr = d.log
	out, err := cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	d.wait = sync.OnceValue(cmd.Wait)
	return out, cmd.Start()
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
	case d.ctx.Err() != nil:
		return block, d.ctx.Err()
	case d.frames == 0:
		return block, fmt.Errorf("cannot be decoded (ffmpeg: %s)", d.log.reason())
	case exit == nil && d.log.duration > 0 && end > d.log.duration-slack:
		return block, fmt.Errorf("%w (ffmpeg: %s); the rest was read", damageError{}, d.log.reason())
	}
	return block, fmt.Errorf("%w, or damaged (ffmpeg: %s)", wav.CutOff(d.Format(), d.frames, 0), d.log.reason())
}

func (d *ffmpeg) Close() error {
	d.kill()
	_ = d.wait() // it was killed, or Read has said how it ended
	return nil
}
