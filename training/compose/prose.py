"""Makes up prose for a speech synthesiser to read, in sentences of uneven length."""

from .chance import Chance

_WORDS = {
    "person": "neighbour engineer doctor child committee driver minister librarian farmer student photographer aunt "
              "manager stranger cook historian electrician mayor nurse apprentice",
    "thing": "letter bridge timetable garden experiment kettle agreement map bicycle report window harbour invoice "
             "refrigerator path university coat photograph orchard calculation roof catalogue fence umbrella",
    "quality": "old unexpected narrow complicated green reliable damp enormous cheap ordinary fragile late "
               "extraordinary plain temporary warm unfinished familiar",
    "did": "found repaired described forgot measured bought questioned painted recommended lost examined moved "
           "photographed sold remembered ignored delivered misunderstood",
    "do": "check replace explain carry borrow inspect cancel keep reconsider open",
    "how": "quietly eventually probably almost never carefully suddenly apparently already seldom",
    "when": "yesterday today afterwards meanwhile overnight recently originally",
    "place": "near behind under beside without inside opposite beyond",
    "link": "because although while and but unless whenever so",
    "aside": "well actually anyway honestly um however right no",
}
_CLAUSES = (
    "the {person} {did} the {thing}", "my {quality} {person} {how} {did} a {thing} {place} the {quality} {thing}",
    "{when} we {did} {number} of them", "it was {how} too {quality} to {do}", "nobody {did} it",
    "you could {do} the {thing} {place} her {thing}", "there is something {quality} about that {thing}",
    "{aside}, I {how} {did} what the {person} {did} {when}", "{aside}", "why would a {person} {do} our {thing}",
)


def _clause(chance: Chance) -> str:
    words = chance.choice(_CLAUSES).format(
        number=chance.randint(2, 3000), **{kind: f"<{kind}>" for kind in _WORDS})
    for kind, choices in _WORDS.items():
        while f"<{kind}>" in words:
            words = words.replace(f"<{kind}>", chance.word(choices), 1)
    return words


def sentence(chance: Chance) -> str:
    text = _clause(chance)
    while chance.odds(0.45):
        text += f"{chance.choice(('', ','))} {chance.word(_WORDS['link'])} {_clause(chance)}"
    return text[0].upper() + text[1:] + chance.choice("....?!")
