package meter

// These correct the model for music that is new to it, and were chosen on music held out of training.
var (
	// phraseTrust scales the log likelihoods that tell the bars of a phrase apart. Phrases are learned from the fewest tracks.
	phraseTrust = float32(0.25)
	// levelTrust scales those of the level, which the map judges less well.
	levelTrust = float32(2.0)
	// rarerChanges comes off the log odds of the places' hazards, since the training music has an edit about every minute.
	rarerChanges = float32(3)
	// rarerLevel comes off the level's, so that a level which has long been right outlasts a half-time section.
	rarerLevel = float32(15.0)
)

// calibrate corrects the model's outputs for a cell.
func calibrate(outputs []float32) {
	for _, cycle := range [...][]float32{outputs[groupAt:phraseAt], outputs[phraseAt:firstAt]} {
		var inBar [barCells]float32
		for cell, value := range cycle {
			inBar[cell%barCells] += value * barCells / float32(len(cycle))
		}
		for cell, value := range cycle {
			cycle[cell] = inBar[cell%barCells] + phraseTrust*(value-inBar[cell%barCells])
		}
	}
	for level := range levels {
		outputs[levelAt+level] *= levelTrust
	}
	for i := newPhraseAt; i <= newGridAt; i++ {
		outputs[i] -= rarerChanges
	}
	outputs[newLevelAt] -= rarerLevel
}
