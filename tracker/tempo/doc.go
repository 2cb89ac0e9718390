// Package tempo finds the tempo of a whole recording, by five methods that can check one another.
//
// An Analyzer hears the recording once, in blocks, and keeps only curves of a few hundred values a
// second. Where there is no tempo to find, it says why with a *NoTempoError instead of guessing.
//
// # The oscillator method
//
// It takes the tempo that prevails in the recording's grid (package grid), or from the length of a loop of whole
// bars. Confidence is the chance that the tempo is right: the beats' own, times the share of the time that agrees
// with it. Sound without beats counts against it too.
//
// # The tempogram method
//
// A 0.5 s moving average is taken off the flux, with no rectifying. Its Fourier magnitude at each tempo is
// taken in an 8 s Hann window, every 0.5 s. The frames are scaled to unit length and averaged into a
// histogram, whose highest peak wins. The flux is first smoothed over 170 ms, because a sharp attack has
// as much in each harmonic as in the beat. Confidence is the share of the peak above the median.
//
// # The pulse-train method
//
// From every onset of the percussivity, it follows the chain of onsets one period apart (±50 ms), and
// scores S = Σ (chain length / number of onsets)². Confidence falls with the distance from ½, ⅓ and ¼ of
// the winner to the peaks of S.
//
// # The emd method
//
// After Pikrakis and Theodoridis, the energy envelope (95 ms window, 5 ms hop) is cut into 5 s segments, 1 s apart.
//
//  1. A segment's signature is the mean of each diagonal of its self-similarity matrix. Lags stop at 3 s,
//     beyond which the diagonals are short and unsteady.
//  2. Signatures are decomposed into empirical modes, and clustered by the modes' count and order of
//     energy. Clusters of three or more are kept.
//  3. In the two strongest modes of each cluster's mean signature, a valley scores its depth and those at its multiples.
//  4. The winners, weighted by score and cluster size, fill a smoothed histogram whose peak wins.
//
// Confidence is the share of the votes within 3 BPM of the answer, times the share of the segments that voted.
//
// # The ami method
//
// The Hilbert envelope is decimated to about 200 Hz, and its mutual information with its delayed self is
// taken from 64-bin histograms. The highest peak between 0.25 and 1 s wins. The envelope is divided by its
// level over 0.4 s, and pauses of over 2 s are cut, or swells and silence would carry more information
// than the beat. Confidence is measured as for the tempogram, and is low even on a steady beat.
package tempo
