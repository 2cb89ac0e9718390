"""Composes and renders labelled training music, and sound that is not music.

A style (styles) is arranged into a song (arrange), whose parts are played by sound fonts and synthesisers
(soundfont, drumkit, synths, voice) and mixed (mix). Every clip depends on its seed and number alone.
"""
