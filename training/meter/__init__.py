"""Trains the meter model, which hears a half-beat at a time and says where in the bar and the phrase it is."""
