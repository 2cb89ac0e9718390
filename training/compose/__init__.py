"""Composes and renders labelled training music, and sound that is not music.

A style (styles) is arranged into a song (arrange). Its rhythms come from MMA's grooves (mma), from drummers' takes
(drum_takes), from the style's own patterns, or from chance (invented). The parts are played by sound fonts and
synthesisers (soundfont, drumkit, synths, voice) and mixed (mix).

Each clip is 30 s of mono FLAC at 22,050 Hz. Beside it, .beats has each beat's time and place in the bar, and .rests
the start and end of any breakdown without a pulse. The labels come from the score. A clip depends on its seed and
number alone, given the same versions of the Debian packages, so a change here means training the weights again.
"""
