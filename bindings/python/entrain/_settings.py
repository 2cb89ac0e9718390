"""Writes keyword arguments as the text of a settings file, for the library to check."""

from __future__ import annotations

import json
import numbers
import re
from typing import Iterable, Mapping

import numpy as np


def settings_text(keywords: Mapping[str, object], settings: str) -> str:
    """Returns a line for each keyword, followed by the user's own text."""
    if not isinstance(settings, str):
        raise TypeError(f"settings must be the text of a settings file, not {type(settings).__name__}")
    if "\0" in settings:
        raise ValueError("settings holds a zero character; if it is from a file in UTF-16, decode it as that")
    lines = (f"{key} = {_toml(key, value)}\n" for key, value in keywords.items())
    return "".join(lines) + settings.lstrip("\ufeff")


def without_keyword_lines(message: str, keyword_count: int) -> str:
    """Makes a message's line number count from the user's own text, or drops it if a keyword is at fault."""

    def renumber(prefix: re.Match[str]) -> str:
        line = int(prefix[1]) - keyword_count
        return f"settings: line {line}: " if line > 0 else ""

    return re.sub(r"^settings: line (\d+): ", renumber, message)


def _toml(key: str, value: object) -> str:
    if key == "lead":
        if not isinstance(value, numbers.Real):
            raise TypeError(f"lead must be a number of seconds, such as 0.04, not {value!r}")
        return f'"{float(value):.9f}s"'
    if key == "events" and isinstance(value, str):
        value = value.split(",")
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False)
    if key == "events" and isinstance(value, Iterable):
        return "[" + ", ".join(_toml("an event's type", name) for name in value) + "]"
    raise TypeError(f"{key} cannot be of the type {type(value).__name__}")
