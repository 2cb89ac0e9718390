package frontend

import "github.com/entrain/entrain/dsp"

const (
	humCheckEvery = dsp.FrameRate / 10 // frames
	humPoints     = 96                 // samples that are compared, spread over humWindow
	humWindow     = 0.0613             // seconds; the points must not fall in step with the mains

	// humLag is a whole number of cycles at 50 and at 60 Hz, and so long that the nearest notes, 2% away,
	// fall out of step over it.
	humLag       = 0.2
	humLagSteps  = 16
	humLagStep   = 25e-6 // seconds: the search covers a mains frequency that is 0.2% off
	humShare     = 0.9   // of the power, which must repeat
	humRestShare = 0.01  // of the loudest recent sound, which what does not repeat must stay under
	humRestDecay = 1 - 1.0/(8*10)
)

// A humDetector tells when nothing is left of the sound but the hum or buzz of the mains. To the frame
// model that is much like a held chord, through which the beat must go on.
type humDetector struct {
	rate    float64
	ring    []float32
	next    int
	frames  int
	loudest float64 // power
	onlyHum bool
}

func newHumDetector(rate int) humDetector {
	return humDetector{rate: float64(rate), ring: make([]float32, int((humWindow+humLag+0.001)*float64(rate))+2)}
}

// hear takes a hop, and reports whether the latest sound was only hum.
func (d *humDetector) hear(hop []float32) bool {
	wrapped := hop[copy(d.ring[d.next:], hop):]
	copy(d.ring, wrapped)
	d.next = (d.next + len(hop)) % len(d.ring)
	if d.frames++; d.frames == humCheckEvery {
		d.frames = 0
		d.check()
	}
	return d.onlyHum
}

func (d *humDetector) check() {
	now := d.points(0)
	power := now.variance()
	// Music seldom repeats even over one cycle, so the long search is seldom needed.
	rest := min(d.unrepeated(&now, 1.0/50), d.unrepeated(&now, 1.0/60))
	if rest < (1-humShare)*power {
		least := power
		for step := -humLagSteps; step <= humLagSteps; step++ {
			least = min(least, d.unrepeated(&now, humLag+float64(step)*humLagStep))
		}
		rest = max(rest, least)
	}
	d.loudest = max(d.loudest*humRestDecay, min(rest, power))
	d.onlyHum = rest < (1-humShare)*power && rest < humRestShare*d.loudest
}

// unrepeated returns the power of what is not the same as some seconds earlier.
func (d *humDetector) unrepeated(now *points, lag float64) float64 {
	difference := d.points(lag)
	for i := range difference {
		difference[i] -= now[i]
	}
	return difference.variance() / 2
}

type points [humPoints]float32

// points samples the window that ended some seconds ago.
func (d *humDetector) points(ago float64) (p points) {
	back := ago * d.rate
	share, stride := float32(back-float64(int(back))), int(humWindow*d.rate/humPoints)
	at := d.next - 1 - int(back)
	for i := range p {
		later, earlier := d.sample(at), d.sample(at-1)
		p[i] = later + float32(share*(earlier-later))
		at -= stride
	}
	return p
}

func (d *humDetector) sample(at int) float32 {
	if at < 0 {
		at += len(d.ring)
	}
	return d.ring[at]
}

func (p *points) variance() float64 {
	var sum, squares float64
	for _, x := range p {
		sum, squares = sum+float64(x), squares+float64(x)*float64(x)
	}
	return (squares - sum*sum/humPoints) / humPoints
}
