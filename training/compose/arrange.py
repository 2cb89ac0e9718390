"""Arranges a song in a style: who plays in which section, and how tightly."""

from . import form, harmony
from .accompanist import Accompanist
from .audio import CLIP_SECONDS
from .chance import Chance
from .clock import Clock
from .drummer import Drummer
from .score import Note, Part, Song, Sound
from .soloist import Soloist
from .style import Style

_PADS: tuple[Sound, ...] = (48, 49, 50, 52, 89, 91, 16, "pad", "pad")
_PAD_ODDS = 0.35
_DRONES_THROUGHOUT = 0.4
_LEAD_ODDS = 0.88
_SITS_OUT = 0.14  # the odds that a player rests for a section
_VOICES = ("sing", "rap")


def arrange(style: Style, chance: Chance) -> Song:
    clock = Clock(style, chance)
    sections = form.plan(style, clock, chance)
    themes = harmony.progressions(chance.word(style.harmonies), style.beats_per_bar, form.THEMES, chance)
    drummer = Drummer(style, clock, chance)
    layers = [("bass", style.bass)] + [("chords", layer) for layer in style.chords]
    band = [Accompanist(role, layer, style, clock, chance) for role, layer in layers if chance.odds(layer.odds)]
    soloist = Soloist(style, clock, chance) if style.leads and chance.odds(_LEAD_ODDS) else None
    pad = Part("pad", chance.choice(_PADS), [])
    drone = Part("drone", "pad", [])
    padded = chance.subset(range(form.THEMES), _PAD_ODDS if drummer.present else _PAD_ODDS / 3)

    for section in sections:
        chords = themes[section.theme]
        if section.breakdown:
            pitches = chance.sample([chords.above_root(0, 0, 40), *chords.chord(0, 55)], chance.randint(2, 3))
            start, end = (0, sections[-1].end) if chance.odds(_DRONES_THROUGHOUT) else (section.start, section.end)
            drone.notes += [Note(start, end - start, pitch, 0.7) for pitch in pitches]
            continue
        drums_play = drummer.present and not (band and chance.odds(_SITS_OUT))
        if drums_play:
            drummer.play(section, thinned=chance.odds(_SITS_OUT))
        playing = [player for player in band if not chance.odds(_SITS_OUT)]
        if not drums_play and not any(player.part.role == "chords" for player in playing):
            playing = band  # someone has to carry the beat
        for player in playing:
            player.play(section, chords)
        if soloist and not chance.odds(_SITS_OUT):
            soloist.play(section, chords)
        if section.theme in padded:
            pad.notes += _held_chords(section, chords)

    looseness = 0.0 if clock.strict else chance.uniform(0.003, 0.01)
    parts = [player.part for player in band] + ([soloist.part] if soloist else []) + [pad, drone]
    for part in parts:
        free = part.role == "lead" and (part.sound in _VOICES or not clock.strict)
        part.notes = _audible(clock.perform(part.notes, chance.uniform(0.01, 0.028) if free else looseness, chance))
    drums = {drum: _audible(clock.perform(hits, 0.6 * looseness, chance)) for drum, hits in drummer.hits.items()}
    beats = [(clock.seconds(beat), beat % style.beats_per_bar + 1)
             for beat in range(clock.beat_at(0), clock.beat_at(CLIP_SECONDS))]
    rests = [(clock.seconds(section.start + 0.5), min(clock.seconds(section.end - 0.25), CLIP_SECONDS))
             for section in sections if section.breakdown]
    return Song([part for part in parts if part.notes], {drum: hits for drum, hits in drums.items() if hits},
                beats, rests, clock.period)


def _held_chords(section: form.Section, chords: harmony.Progression) -> list[Note]:
    beats = section.end - section.start
    changes = [beat for beat in range(beats) if beat == 0 or chords.root_step(beat) != chords.root_step(beat - 1)]
    return [Note(section.start + start, end - start, pitch, 0.65)
            for start, end in zip(changes, changes[1:] + [beats]) for pitch in chords.chord(start, 57)]


def _audible(notes: list[Note]) -> list[Note]:
    return [note for note in notes if note.start + note.length > -0.5 and note.start < CLIP_SECONDS]
