"""Arranges a song in a style: who plays in which section, and how tightly."""

from dataclasses import replace
from pathlib import Path

from . import drum_takes, form, harmony, invented, mma
from .accompanist import Accompanist
from .audio import CLIP_SECONDS
from .chance import Chance
from .clock import Clock
from .drummer import Drummer
from .score import Note, Part, Song, Sound
from .soloist import Soloist
from .style import Style

_PADS: tuple[Sound, ...] = (48, 49, 50, 52, 89, 91, 16, "pad", "pad")
_PLAYED_ODDS = 0.75  # that a drummer's take is used, where the style has grooves too
_NO_DRUMS_ODDS = 0.15
_MOST_BEATS = 140  # of a clip
_DRONES_THROUGHOUT = 0.4
_LEAD_ODDS = 0.88
_SITS_OUT = 0.14  # the odds that a player rests for a section
_VOICES = ("sing", "rap")

Drums = dict[str, list[Note]]


def arrange(style: Style, drum_takes_folder: Path, chance: Chance) -> Song:
    if style.invented:
        style = invented.with_new_rhythms(style, chance)
    played = None
    if style.drummers and (not any(style.grooves) or chance.odds(_PLAYED_ODDS)):
        if take := drum_takes.choose(drum_takes_folder, style, chance):
            played = drum_takes.hits(take, _MOST_BEATS, chance)
            style = _following(played, replace(style, bpm=drum_takes.tempo_range(take, style)))
    clock = Clock(style, chance)
    sections = form.plan(style, clock, chance)
    themes = harmony.progressions(chance.word(style.harmonies), style.beats_per_bar, form.THEMES, chance)
    if style.mma:
        parts, hits = mma.play(style, sections, themes, chance)
        hits = {} if len(parts) > 1 and chance.odds(_NO_DRUMS_ODDS) else hits
    else:
        parts, hits = _band(style, clock, sections, themes, played, chance)
    parts += _melody_and_pads(style, clock, sections, themes, chance)

    looseness = 0.0 if clock.strict else chance.uniform(0.003, 0.01)
    for part in parts:
        free = part.role == "lead" and (part.sound in _VOICES or not clock.strict)
        part.notes = _audible(clock.perform(part.notes, chance.uniform(0.01, 0.028) if free else looseness, chance))
    drums = {drum: _audible(clock.perform(notes, 0 if played else 0.6 * looseness, chance))
             for drum, notes in hits.items()}
    beats = [(clock.seconds(beat), beat % style.beats_per_bar + 1)
             for beat in range(clock.beat_at(0), clock.beat_at(CLIP_SECONDS))]
    rests = [(clock.seconds(section.start + 0.5), min(clock.seconds(section.end - 0.25), CLIP_SECONDS))
             for section in sections if section.breakdown]
    return Song([part for part in parts if part.notes], {drum: notes for drum, notes in drums.items() if notes},
                beats, rests, clock.period)


def _following(played: Drums, style: Style) -> Style:
    """Makes the band swing as the drummer does, and leaves the pushes to the drummer."""
    notes = [note for line in played.values() for note in line]
    return replace(style, swing8=drum_takes.is_swung(notes, 1), swing16=drum_takes.is_swung(notes, 0.5),
                   pushes=style.pushes / 2, synthetic=style.synthetic / 2)


def _band(style: Style, clock: Clock, sections: list[form.Section], themes: list[harmony.Progression],
          played: Drums | None, chance: Chance) -> tuple[list[Part], Drums]:
    """Returns the bass and the chords, and the drums: those that were played, or else the style's grooves."""
    drummer = Drummer(style, clock, chance)
    layers = [("bass", style.bass)] + [("chords", layer) for layer in style.chords]
    band = [Accompanist(role, layer, style, clock, chance) for role, layer in layers if chance.odds(layer.odds)]
    for section in sections:
        if section.breakdown:
            continue
        drums_play = bool(played or drummer.present) and not (band and chance.odds(_SITS_OUT))
        if drums_play and played:
            for drum, notes in played.items():
                drummer.hits[drum] += [note for note in notes if section.start <= note.start + 0.1 < section.end]
        elif drums_play:
            drummer.play(section, thinned=chance.odds(_SITS_OUT))
        playing = [player for player in band if not chance.odds(_SITS_OUT)]
        if not drums_play and not any(player.part.role == "chords" for player in playing):
            playing = band  # someone has to carry the beat
        for player in playing:
            player.play(section, themes[section.theme])
    return [player.part for player in band], drummer.hits


def _melody_and_pads(style: Style, clock: Clock, sections: list[form.Section], themes: list[harmony.Progression],
                     chance: Chance) -> list[Part]:
    soloist = Soloist(style, clock, chance) if style.leads and chance.odds(_LEAD_ODDS) else None
    pad, drone = Part("pad", chance.choice(_PADS), []), Part("drone", "pad", [])
    padded = chance.subset(range(form.THEMES), style.pads)
    for section in sections:
        chords = themes[section.theme]
        if section.breakdown:
            pitches = chance.sample([chords.above_root(0, 0, 40), *chords.chord(0, 55)], chance.randint(2, 3))
            start, end = (0, sections[-1].end) if chance.odds(_DRONES_THROUGHOUT) else (section.start, section.end)
            drone.notes += [Note(start, end - start, pitch, 0.7) for pitch in pitches]
            continue
        if soloist and not chance.odds(_SITS_OUT):
            soloist.play(section, chords)
        if section.theme in padded:
            pad.notes += _held_chords(section, chords)
    return ([soloist.part] if soloist else []) + [pad, drone]


def _held_chords(section: form.Section, chords: harmony.Progression) -> list[Note]:
    beats = section.end - section.start
    changes = [beat for beat in range(beats) if beat == 0 or chords.root_step(beat) != chords.root_step(beat - 1)]
    return [Note(section.start + start, end - start, pitch, 0.65)
            for start, end in zip(changes, changes[1:] + [beats]) for pitch in chords.chord(start, 57)]


def _audible(notes: list[Note]) -> list[Note]:
    return [note for note in notes if note.start + note.length > -0.5 and note.start < CLIP_SECONDS]
