"""An option is a flag on the command line, and a keyword in Python. Messages may hold either."""

import re

_SWITCHES = "header|bipartite|directed|dayfirst|local|hyperedges|refine"
# The values that messages give to each flag. Any other word after one is the sentence going on.
_VALUES = {
    "loops": r"(?:drop|half|count)(?: or count)?",
    "repeats": "merge|count",
    "format": "edges",
    "reweight": "overlap|rarity",
    "time-format": r"'[^']*'|%\S+|(?:s|excel)\b",
    "separator": "'.'|none",
    "decimal": "(?:point|comma)(?: or comma)?",
    "columns": r"[\w.]+,[\w.]+(?<!\.)",
    "weight": r"[^()]+?(?= (?:uses|reads) )(?<!names one)",
    **dict.fromkeys(("skip-rows", "clique", "min-size", "max-size"), r"\d+"),
    **dict.fromkeys(("encoding", "sheet", "network", "delimiter", "time", "cost"), "(?!)"),
}
_FLAG = re.compile(
    rf"(?<![\w'-])--(?:(no-)?({_SWITCHES})|"
    + "|".join(rf"({name})(?: ({value}))?" for name, value in _VALUES.items())
    + r")(?![\w-])"
)
_KEYWORD = re.compile(
    r"\b(m.._size|around|hops|directed|cost|local|scheduler|weight|bipartite|clique|top|plot"
    r"|certificate|hyperedges|quasi_clique|reweight|refine)\b"
)


def in_python(message: str) -> str:
    """With each flag as a keyword."""
    return _FLAG.sub(_keyword, message)


def _keyword(flag: re.Match[str]) -> str:
    if flag[2]:
        return f"{flag[2]}={not flag[1]}"
    name, *value = filter(None, flag.groups())
    name = name.replace("-", "_")
    if not value:
        return f"{name}="
    if name in ("time_format", "separator"):
        return f"{name}={value[0].strip(chr(39))!r}"
    choices = [
        [int(x) if x.isdecimal() else x for x in y.split(",")] for y in value[0].split(" or ")
    ]
    return f"{name}=" + " or ".join(repr(tuple(x) if x[1:] else x[0]) for x in choices)


def keywords_for(message: str) -> list[str]:
    """The keywords for the flags that a message names."""
    return list(dict.fromkeys(map(_keyword, _FLAG.finditer(message))))


def as_flags(message: str) -> str:
    """A message about options that do not go together, in the words of the command line."""
    head, *rest = message.partition(":")
    return _KEYWORD.sub(lambda word: f"--{word[0].replace('_', '-')}", head) + "".join(rest)
