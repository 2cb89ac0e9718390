"""The catalogue of styles, each at the metrical level that a listener would tap."""

from dataclasses import replace

from .score import Sound
from .style import Layer, Style

Sounds = tuple[Sound, ...]

PIANO: Sounds = (0, 0, 1, 2, 3)
KEYS: Sounds = (0, 1, 2, 4, 4, 5, 7, 16, 17)
ORGAN: Sounds = (16, 17, 18)
ACOUSTIC: Sounds = (24, 25, 25)
CLEAN: Sounds = (26, 27, 27, 28)
DRIVEN: Sounds = (29, 30, "amp", "amp")
BRASS: Sounds = (61, 61, 62, 56, 65, 66)
STRINGS: Sounds = (48, 48, 49, 45, 40, 42)
PLUCKED: Sounds = (24, 25, 27, 46, 0, 4, 11, 12, 8, 108)
SYNTHS: Sounds = ("stab", "stab", "pluck", "pluck", "saws", "bell", 81, 90, 62)
ELECTRIC_BASS: Sounds = (33, 33, 34, 35, 36)
UPRIGHT: Sounds = (32, 32, 32, 33)
SYNTH_BASS: Sounds = ("bass", "bass", "bass", "sub", 38, 39)
SINGERS: Sounds = ("sing",) * 9 + (53, 54, 65, 29, 22, 27)
HORNS: Sounds = (56, 59, 57, 64, 65, 66, 66, 71, 0, 11, 26, "sing", "sing")
ORCHESTRAL: Sounds = (40, 40, 42, 48, 68, 71, 73, 60, 0, 21, "sing", "sing")
SYNTH_LEADS: Sounds = ("lead", "lead", "saws", "pluck", "bell", "sing", "sing", "sing", 80, 81)
RAPPERS: Sounds = ("rap",) * 6 + ("sing",)

BACKBEAT = "snare:....X...|....X...|....X..,.,..X..,"
ROCK_KICK = "kick:X.....?.X.?.....|X.?...x.?.x...?.|X..?..?.X.x....?|X.......X.x.....|X.....x.X.......|X..."
ROCK = (f"{ROCK_KICK} {BACKBEAT} hat:X.x.|x.|X...|Xoxo open?:..............?. tambourine?:....x...|xoXo",
        f"{ROCK_KICK} {BACKBEAT} ride:X.x.|X...|x. pedal?:....x...",
        f"{ROCK_KICK} {BACKBEAT} open:X.x.|x... cowbell?:....,...")
POP = (*ROCK, f"{ROCK_KICK} clap:....X... snare?:....X... shaker:xoXo|x.X. hat?:x.|..x.",
       "kick:X..x..?.?.x.....|X..x....X..x....|X.....x...?..... snare:....X...|....X.......X..? hat?:x,x,|x.",
       "kick:X... clap:....X... hat?:..x.|x,x, tambourine?:x.X.")
FLOOR = ("kick:X...|X...|X...X...X...X..? clap:....X... open:..X. hat?:x,.,|xo.o|xx.x shaker?:,oXo",
         "kick:X... snare?:....X... hat:..X.|,,X,|xxXx rim?:...?..?...?..?.. conga?:..?,.?.,..?..?,. ride?:x.|..x.",
         "kick:X... clap?:....X..,|....X... open:..X. tom?:...?..?....?..?. tambourine?:oox,")
BREAKS = ("kick:X.?...?...X?....|X.x.......x?....|X..?..x...x..?.. snare:....X..,.,..X..,|....X..o.o..X.?, "
          "hat:x.|x,x,|Xoxo open?:......?...?...?.",
          "kick:X.?.......x..?..|X.....x.?.x..... snare:....X..o.,..X.,, ride:x.|X.x, tambourine?:xoxo")
BOOM_BAP = ("kick:X..?...?.?x..?..|X.?....x?.x....?|X......?x.?.....|X..x..?...x..?.? snare:....X... "
            "hat:x.|X.x,|x.x.x.x?|x... open?:......?.......?. clap?:....X...",)
ROOTS = ("R-R-R-R-R-R-R-a- R.R.R.R. R-----R-R-----?. R-----R-5-----a- R-------R---?.a- R--R--R-R--R--a- R---R--- "
         "R-----R---R-n-n- R---------------")
FUNKY = ("R-.?..8.?.n?.n?. R..R..?n.?R.n.?. R-.....n8.?.n-a- R.?R.?n..?n.5.?n R--5--8-..?.n.a. "
         "R-..?.nR-.n.?n..R..?..n-..?n.na.")
TWO_FEEL = "R---....5---.... R-------5------- R--.....5--...?. R---....5---....R---....5---a---"
WALKING = "R---w---w---a--- R---w---w---a--- R---3---5---a-?. R---w---w---w---w---w---w---a---"
CLUB_BASS = "..R- ..R. .RRR R..R..R...R..?.. ..R-..R?..R-.?n. R.8. ?.R?.?R..?R?.nR. R-.R-.R-.R-.n-n- R-----R---R-----"
STRUMS = ("X---x-u---u-x-u- X-u-x-u- X---x-uux-u-x-uu X--ux-u--ux-x-uu X---X--- X-----x-----x--- B---x-u-F-u-x-u- "
          "X-uuX-uu X-u-X-u---u-X-u-")
BLOCKS = ("X---x---x---x--- X-x-x-x- X-----x--------- X--------------- X-------x------- X--x--x-x--x--x- "
          "X-----x-----x--- X--x--x---x-x--- X-----x---?---x-")
PICKING = "B-i-i-i-i-i-i-i- B-i-i-i- Biiiiiii B-iiF-iiB-iiF-i- B-i-i-B-i-i-B-i- i- B--i--i-i--i--i-"
RIFFS = "X-x-x-x- X-m.m.X-m.m.X-m. X-----X-----X--- X---..X-X-..?.x- X-m.m.m.m.m.m.?. X-------------x- X-.x-.x-..n-n-n-"
CHOPS = "..x?.?x..?x?..x. m,X,m,mX,m,mX,m, ....X..?.?..X... X..x..?...x..?.. .?x..x.?..x..x?."
STABS = "..x. X..x..x...x..x.. ...x..x....?..x. X..x..x..x..x.x. ..x-...x-..?..x. x.?x.?x?.x?.x.?. X-----x---x-----"
ARPEGGIOS = "i i. iii. i.ii .iii i..i..i."
COMPING = "X-----x......... ......x-......x- X-..x-..x-..x-.. ..?...x-..?...?. ....x-......x-.. X--...?.......x-"
HELD = "X---------------"
OOM_PAH_PAH = "....x-..x-.. ....x---x--- B---x-..x-.. ....x.x.x-.. B---x-u-x-u-"
THREE_PICKING = "B-i-i-i-i-i- B---i---i--- X----------- B-i-x---x--- X---x---x---"

_POP = Style("pop", 5, (84, 132), POP, Layer(ROOTS, ELECTRIC_BASS + SYNTH_BASS[2:]),
             (Layer(BLOCKS, KEYS + SYNTHS[:5]), Layer(STRUMS, ACOUSTIC + CLEAN, 0.5), Layer(PICKING, PLUCKED, 0.4)),
             SINGERS, machine=0.65, synthetic=0.45, pushes=0.45, pumping=0.1, drummers="pop rock soul country")
_ROCK = Style("rock", 7, (88, 160), ROCK, Layer(ROOTS, ELECTRIC_BASS),
              (Layer(f"{RIFFS} {STRUMS}", DRIVEN + CLEAN[1:3]), Layer(f"{STRUMS} {PICKING}", ACOUSTIC + CLEAN, 0.5),
               Layer(BLOCKS, PIANO + ORGAN, 0.3)),
              SINGERS, "pop rock rock minor blues", swing8=0.05, swing16=0.05, machine=0.15, pushes=0.55,
              drummers="rock rock punk")
_HOUSE = Style("house", 4, (116, 132), FLOOR, Layer(CLUB_BASS, SYNTH_BASS),
               (Layer(STABS, SYNTHS + KEYS[:5]), Layer(ARPEGGIOS, SYNTHS, 0.4)), SYNTH_LEADS, "minor minor vamp pop",
               swing16=0.35, machine=1, synthetic=0.85, drum_db=(-2, 8), pumping=0.6, pushes=0.15)
_HIP_HOP = Style("hiphop", 7, (70, 108), BOOM_BAP * 3 + BREAKS,
                 Layer(f"{FUNKY} R--.......R-.... R-----.R--R---..", ELECTRIC_BASS[1:] + SYNTH_BASS + (32, "808")),
                 (Layer(f"{BLOCKS} {CHOPS} {PICKING}", KEYS + PLUCKED + STRINGS + BRASS, 0.9),), RAPPERS,
                 "vamp vamp minor", swing16=0.55, machine=1, synthetic=0.5, drum_db=(-1, 9), pushes=0.05,
                 drummers="hiphop")
_SOLO = Style("piano", 3, (60, 140), ("",), Layer(f"{TWO_FEEL} R--------------- R---5---8---5---", PIANO, 0.7),
              (Layer(f"{BLOCKS} {PICKING} {PICKING} ....x-..", PIANO + (4, 6)),), PIANO + ORCHESTRAL[-6:],
              "pop classical classical minor jazz", swing16=0, rubato=0.5, pushes=0.15, pads=0.1)
_ELECTRO = replace(_HOUSE, name="electro", weight=9, bpm=(88, 172), invented=True, swing16=0.12, synthetic=0.7,
                   pumping=0.25, drum_db=(-9, 6), leads=SYNTH_LEADS + PLUCKED[4:], drummers="",
                   bass=Layer("", SYNTH_BASS + ("reese", "chip", "808")),
                   chords=(Layer("", SYNTHS + PLUCKED + ("chip",)), Layer(ARPEGGIOS, SYNTHS, 0.4)))
_JAM = replace(_ROCK, name="jam", weight=8, bpm=(72, 150), invented=True, swing16=0.2, machine=0.4, synthetic=0.3,
               drummers="", bass=Layer("", ELECTRIC_BASS + SYNTH_BASS[2:]), leads=SINGERS + ("rap",) * 3,
               chords=(Layer("", DRIVEN + CLEAN + KEYS), Layer(f"{STRUMS} {BLOCKS}", ACOUSTIC + KEYS, 0.5)))
_BARE = replace(_JAM, name="bare", weight=9, bpm=(76, 150), machine=0.8, synthetic=0.8, pads=0.85, pushes=0, leads=(),
                swing8=0, swing16=0.1, bass=Layer("", SYNTH_BASS + ELECTRIC_BASS[1:3]), drum_db=(-2, 9),
                chords=(Layer("", SYNTHS + KEYS, 0.4),))
# Uneven groups are rare in the recordings, and are easily heard on the off-beat.
GROUPED = replace(_BARE, name="grouped", bpm=(84, 150), machine=0.9, grouped=1)
_FUNK = Style("funk", 7, (72, 136), bass=Layer(f"{FUNKY} {ROOTS}", ELECTRIC_BASS + (37,)),
              chords=(Layer(f"{CHOPS} {BLOCKS}", CLEAN + KEYS), Layer(f"{STABS} {COMPING}", BRASS + KEYS, 0.6)),
              leads=SINGERS + BRASS, harmonies="vamp vamp blues jazz pop", drum_db=(-4, 6), machine=0.3,
              drummers="funk funk soul neworleans gospel afrobeat highlife")


def _mma(name: str, weight: int, bpm: tuple[int, int], leads: Sounds, harmonies: str, files: str, swing8: float = 0,
         beats_per_bar: int = 4) -> Style:
    """A file with no folder is in the standard library. Only the melody needs to be told of the swing."""
    paths = " ".join(file if "/" in file else f"stdlib/{file}" for file in files.split())
    return Style(name, weight, bpm, leads=leads, harmonies=harmonies, mma=paths, swing8=swing8, swing16=0,
                 beats_per_bar=beats_per_bar, machine=0.25, pads=0.05, drum_db=(-10, 4), brushes=0.2 * swing8)


STYLES = (
    _POP, _ROCK, _HOUSE, _HIP_HOP, _FUNK, _SOLO, _ELECTRO, _JAM, _BARE,
    _mma("slowsong", 8, (58, 92), SINGERS, "pop pop minor",
         "ballad bluefolk folkballad guitarballad pianoballad popballad stringballad "
         "slowcountry casio/16beatballad1 casio/16beatballad2 casio/16beatballad3 casio/8beatballad1 "
         "casio/8beatballad2 casio/8beatballad3 casio/popballad casio/slow16beat casio/mellowrb casio/triphop"),
    _mma("song", 7, (92, 148), SINGERS, "pop pop minor rock",
         "60srock 8beat basicrock boneym bubblerock dsoul folk folkrock rb casio/16beat1 casio/16beat2 "
         "casio/16beat3 casio/60srock casio/60ssoul casio/80spop casio/8beat1 casio/8beat2 casio/8beat3 "
         "casio/8beatpop1 casio/8beatpop2 casio/dancepop1 casio/discosoul casio/funk1 casio/poprock1 "
         "casio/worldpop casio/latinhouse kara/8beatmotown pflib/8beat1 pflib/rock1 pflib/metal1"),
    replace(_mma("twelve-eight", 10, (54, 86), SINGERS + (22, 29, 27), "blues pop minor",
                 "ballad128 blues128 rock-128 slowblues rockballad kara/kwestballad "
                 "casio/slowrock casio/oldieballad pflib/slowrock"),
            steps_per_beat=3),
    _mma("shuffle", 5, (80, 156), SINGERS + (22, 29, 27), "blues blues folk",
         "blues countryblues shuffleboggie casio/blues casio/shuffleboogie "
         "casio/shufflerock casio/popshuffle1", swing8=1),
    _mma("slowswing", 4, (60, 124), HORNS, "jazz jazz blues",
         "slowjazz mellowjazz nitejazz easyswing evansish jazzguitar foxtrot "
         "casio/slowbigband casio/foxtrot", swing8=1),
    _mma("swing", 6, (120, 210), HORNS, "jazz jazz blues",
         "swing bebop bigband jazzcombo modernjazz fastswing gypsyjazz dixie quickstep casio/swing "
         "casio/jazzcombo casio/quickstep yamaha/jazzswing yamaha/jazztrio", swing8=1),
    _mma("latin", 6, (96, 144), HORNS + SINGERS[:5], "minor pop jazz",
         "beguine bolero bossanova calypso chacha cubanguitar jazzrhumba lighttango tango rhumba son ska "
         "casio/latinfusion kara/kbossa"),
    _mma("waltz", 7, (84, 186), ORCHESTRAL + SINGERS[:6], "pop classical folk",
         "waltz arpeggiowaltz broadwaywaltz countrywaltz fastwaltz frenchwaltz latinwaltz rockwaltz vienesewaltz "
         "casio/popwaltz", beats_per_bar=3),
    _mma("jazzwaltz", 2, (110, 190), HORNS, "jazz", "jazzwaltz fastjazzwaltz modernjazzwaltz casio/jazzwaltz",
         swing8=1, beats_per_bar=3),
    Style("jazz", 3, (92, 215), bass=Layer(WALKING, UPRIGHT), chords=(Layer(COMPING, PIANO + (26, 26, 11, 16)),),
          leads=HORNS, harmonies="jazz jazz blues", drum_db=(-12, 0), pushes=0.2, drummers="jazz"),
    replace(_FUNK, name="brazilian", weight=3, bpm=(84, 136), drummers="latin afrocuban", harmonies="minor pop jazz",
            bass=Layer(f"R--R5--5 R-----R-5-----5- R--5--R- {TWO_FEEL}", ELECTRIC_BASS + UPRIGHT)),
    replace(_JAM, name="compound", weight=12, bpm=(54, 96), steps_per_beat=3, chords=_JAM.chords[:1], pushes=0),
    replace(_BARE, name="barecompound", weight=14, bpm=(54, 88), steps_per_beat=3,
            chords=(Layer("", SYNTHS + KEYS, 0.8),)),
    replace(_ELECTRO, name="electrocompound", weight=4, bpm=(80, 150), steps_per_beat=3, chords=_ELECTRO.chords[:1],
            pushes=0),
    *(replace(style, name=f"{style.name}{beats}", weight=1, bpm=(92, 180), beats_per_bar=beats, pushes=0,
              chords=style.chords[:1]) for style in (_JAM, _BARE) for beats in (3, 5, 7)),
    replace(_POP, name="ballad", weight=6, bpm=(58, 90), machine=0.35, synthetic=0.2, drum_db=(-12, 2),
            grooves=(*ROCK[:2], f"{ROCK_KICK} rim:....X... hat:x.|xoxo shaker?:xoxo")),
    replace(_POP, name="synthpop", weight=2, bpm=(104, 150), machine=1, synthetic=0.8, leads=SYNTH_LEADS, drummers="",
            bass=Layer("R.R. R.8. RRRR R.RR R-R-R-R-R-R-n-n-", SYNTH_BASS),
            chords=(Layer(f"{BLOCKS} {STABS}", SYNTHS), Layer(ARPEGGIOS, SYNTHS, 0.6))),
    replace(_ROCK, name="punk", weight=1, bpm=(150, 196), bass=Layer("R-R- R.R.", ELECTRIC_BASS),
            chords=(Layer("X-x- X-m.m.m. X-x-x-X---x-x-x-", DRIVEN),)),
    replace(_ROCK, name="metal", weight=3, drummers="", bpm=(84, 184), harmonies="rock minor vamp",
            leads=SINGERS[4:] + (30, "rap"),
            grooves=(*ROCK[1:], f"kick:xxxx|X.xx|X.x. {BACKBEAT} ride:X...|x. crash?:x...|x.......",
                     "kick:X.?.|X..x..x.X..x..?. snare:..X.|....X...|........X....... open:x...|x."),
            bass=Layer("R.RR R-R- RRRR R--R--R-R--R--n-", ELECTRIC_BASS), drum_db=(-7, 2),
            chords=(Layer(f"X-mm mmmm X-mmm.mmX-mmn-n- X-m.mmX-m.mmn-n- {RIFFS}", DRIVEN), Layer(RIFFS, DRIVEN, 0.5))),
    Style("disco", 3, (104, 134),
          (f"kick:X... {BACKBEAT} hat:x...|xo.o|x..o open:..X. conga?:..?,.?.,..x..?x. clap?:....X...",
           f"kick:X... {BACKBEAT} hat:xoXo|x.xx|x.X. tambourine?:xoXo cowbell?:x..?..?."),
          Layer(f"R.8. R.88 R-8-R-8-R-8-n-a- R---R---R---R-a- {FUNKY}", ELECTRIC_BASS + (38,)),
          (Layer(CHOPS, CLEAN + (7,)), Layer(BLOCKS, KEYS + STRINGS[:3], 0.7), Layer(STABS, BRASS, 0.3)),
          SINGERS + (48, 48), "minor pop jazz vamp", machine=0.35, synthetic=0.15, drum_db=(-4, 6)),
    Style("reggae", 5, (64, 100),
          ("kick:....X... rim:....X..,.,..X.,.|....X... hat:x.X.|xoXo|x,x, shaker?:o,x, bongo?:...,..,..,.?..?,",
           "kick:X...|X.......|X.....?.X....... snare:....X...|....X..,....X.,. hat:x.X.|x,X,|xoxo",
           "kick:x.|X... rim:....X...|...?X..?..?.X... hat:xoXo|x.Xx open?:..............x."),
          Layer("R-.R5-.?R-..n-.. R-RR-.3.5-..?... ..RR-.n.5-.n.R.. R--.?nR-..5-n-.. R-R-..nn5-..?... "
                "R..R..n.R-..?.n.....nnR-5-3-R-..", (33, 33, 35, "sub")),
          (Layer("..X. ..X. ..Xu ..X...Xu", CLEAN + PIANO[:2]), Layer(".oxo .x.x ..X.", ORGAN + PIANO, 0.7),
           Layer("..?i.i?..?ii..?.", (28, 7), 0.3)),
          SINGERS + ("rap", 57, 22), "pop minor vamp", swing16=0.55, machine=0.25, synthetic=0.15, pushes=0),
    replace(_HOUSE, name="techno", weight=3, bpm=(124, 150), harmonies="vamp", swing16=0.1,
            chords=(Layer(f"{STABS} {ARPEGGIOS}", SYNTHS[:6], 0.8),), leads=("pluck", "bell", "bass")),
    replace(_HOUSE, name="trance", weight=3, bpm=(128, 156), harmonies="minor minor pop", swing16=0,
            bass=Layer("..R- ..R- ..R. .RRR ..RR ..8-", SYNTH_BASS[:3] + (38,)), drum_db=(-5, 5),
            chords=(Layer(f"{STABS} {HELD}", ("saws", "saws", "pluck")), Layer(ARPEGGIOS, SYNTHS, 0.7))),
    replace(_HOUSE, name="hardcore", weight=1, bpm=(150, 180), swing16=0, bass=Layer("..R- ..R.", SYNTH_BASS)),
    replace(_HOUSE, name="dnb", weight=3, bpm=(160, 178), synthetic=0.55, swing16=0.1, pumping=0.2,
            grooves=(*BREAKS, "kick:X.........X.....|X.?.......X..?.. snare:....X..,.,..X... hat:x.|x,X, shaker?:xoxo"),
            bass=Layer(f"R-----R---n----- R---------R--n-- {HELD} R--R--R---n-n---", ("sub", "reese", "wobble")),
            chords=(Layer(f"{HELD} {STABS} {BLOCKS}", SYNTHS + (4,)), Layer(ARPEGGIOS, SYNTHS, 0.3))),
    replace(_HOUSE, name="dubstep", weight=2, bpm=(136, 150), swing16=0.2, pumping=0.4,
            grooves=("kick:X.....?...?...?.|X..?..........?. snare:........X....... clap?:........X....... "
                     "hat:x.|x.x?|..x.|x... open?:....?.......x...",),
            bass=Layer("R---R---..n-n--- R-----R-----n-n- R-------..R-R-8-", ("wobble", "wobble", "reese"))),
    replace(_HOUSE, name="breakbeat", weight=2, bpm=(104, 140), grooves=BREAKS, synthetic=0.45, pumping=0.15,
            bass=Layer(f"{FUNKY} {CLUB_BASS}", SYNTH_BASS + ("reese",))),
    replace(_HOUSE, name="chiptune", weight=2, bpm=(108, 172), grooves=ROCK[:1] + FLOOR[:1], synthetic=1, pumping=0,
            bass=Layer(f"R.8. R.R. {ROOTS}", ("chip",)), chords=(Layer(f"{ARPEGGIOS} ..x.", ("chip",)),),
            leads=("chip",), harmonies="pop minor rock", swing16=0.05, drum_db=(-9, 2)),
    replace(_HOUSE, name="downtempo", weight=2, bpm=(72, 114), grooves=BOOM_BAP + BREAKS + POP[3:], synthetic=0.65,
            bass=Layer(ROOTS, SYNTH_BASS), pumping=0.25, drum_db=(-8, 5),
            chords=(Layer(BLOCKS, SYNTHS + KEYS), Layer(f"{PICKING} {ARPEGGIOS}", PLUCKED + SYNTHS, 0.7))),
    replace(_HIP_HOP, name="trap", weight=2, drummers="", bpm=(62, 84), synthetic=1, swing16=0,
            grooves=("kick:X..?..?..?x..?.?|X.....x..?.?..?. clap:....X... snare?:....X..?.?..X..? "
                     "hat:xxxr|xxxxxxrxxxxxxxrr open?:..?.......?.....",),
            bass=Layer("R-----R---R--n-- R--R------n---8- R--------R-R----", ("808",)),
            chords=(Layer(f"{PICKING} {BLOCKS}", ("bell", "pluck", 0, 8, 11, 46)),)),
    replace(_HIP_HOP, name="reggaeton", weight=2, bpm=(86, 108), synthetic=0.85, swing16=0, harmonies="minor pop",
            drummers="",
            grooves=("kick:X... snare:...x..X. hat?:x.|x,x, rim?:...x..x.",
                     "kick:X..x....|X..x..x. rim:......X. hat:x."),
            bass=Layer("R--R--R- R---R--- R--R--5-", SYNTH_BASS + ("808",)), leads=("rap", "sing"),
            chords=(Layer("X--x--x- ..x. B--i--i-", SYNTHS + ACOUSTIC),)),
    replace(_SOLO, name="solowaltz", weight=4, bpm=(72, 170), beats_per_bar=3, pushes=0,
            bass=Layer("R----------- R---........", PIANO + (42, 24), 0.7),
            chords=(Layer(f"{OOM_PAH_PAH} {THREE_PICKING}", PIANO + PIANO + ACOUSTIC + STRINGS[:4] + (6, 46)),)),
    replace(_SOLO, name="guitar", weight=4, bpm=(68, 144), rubato=0.2, swing8=0.12, swing16=0.15, pushes=0.35,
            bass=Layer(TWO_FEEL, UPRIGHT, 0.2), chords=(Layer(f"{STRUMS} {PICKING}", ACOUSTIC * 2 + CLEAN[:2]),),
            leads=SINGERS[:9] + ACOUSTIC, harmonies="folk pop minor blues"),
    replace(_SOLO, name="strings", weight=2, bpm=(62, 140), leads=ORCHESTRAL, harmonies="classical", pushes=0,
            bass=Layer(f"R---R--- R-R- {WALKING} {TWO_FEEL}", (42, 43, 45, 70, 48)),
            chords=(Layer(f"X-x- x-..x-.. i- {BLOCKS}", STRINGS + (6, 71, 60, 19, 52)),)),
    replace(_ELECTRO, name="arpeggio", weight=4, bpm=(84, 156), invented=False,
            grooves=("", "", "hat:x.|..x.|xoxo", "kick:X.......|X..."),
            bass=Layer(f"{HELD} {HELD} {ROOTS} {CLUB_BASS}", SYNTH_BASS, 0.7),
            chords=(Layer(f"{ARPEGGIOS} {PICKING} {STABS} {BLOCKS}", SYNTHS + PLUCKED),
                    Layer(f"{STABS} {CHOPS}", SYNTHS + PLUCKED, 0.6))),
    replace(_ELECTRO, name="drums", weight=2, bpm=(64, 170), bass=Layer(HELD, UPRIGHT, 0), chords=(), leads=(),
            invented=False, synthetic=0.5, drummers="rock funk soul hiphop pop latin",
            grooves=(*FLOOR, "rim:X...", "cowbell:X...", "kick:X...")),
)

# Each style recurs at even intervals, so that any run of clips is balanced.
_ROTATION = [style for _, style in sorted(
    (((turn + index * 0.618 % 1) / style.weight, style) for index, style in enumerate(STYLES)
     for turn in range(style.weight)), key=lambda slot: slot[0])]


def style_of(clip: int) -> Style:
    return _ROTATION[clip % len(_ROTATION)]
