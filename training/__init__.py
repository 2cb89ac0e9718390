"""Trains the tracker's salience model. `make train` runs all of it."""
