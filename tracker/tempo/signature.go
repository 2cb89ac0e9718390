package tempo

import "gonum.org/v1/gonum/floats"

// signatureOf returns the mean of each of the first lags diagonals of x's Euclidean self-similarity
// matrix, without ever holding the matrix. It has a valley at each period of x.
func signatureOf(x []float64, lags int) []float64 {
	signature := make([]float64, lags)
	for lag := range signature {
		pairs := len(x) - lag
		// Between single numbers the Euclidean distance is the absolute difference.
		signature[lag] = floats.Distance(x[:pairs], x[lag:], 1) / float64(pairs)
	}
	return signature
}
