"""What the names of columns say."""

import re
from collections.abc import Hashable, Sequence
from functools import lru_cache

_ROLES = [
    pair.split("/")
    for pair in """source/target source/destination source/dest source/sink src/dst src/dest src/tgt
    src/trg src/target from/to start/end head/tail origin/destination origin/dest sender/receiver
    sender/recipient payer/payee parent/child caller/callee buyer/seller follower/followee
    follower/followed citing/cited left/right first/second ego/alter u/v i/j subject/object
    orig/dest bait/prey regulator/target id/parentid home/away winner/loser debtor/creditor
    lender/borrower exporter/importer predator/prey von/nach quelle/ziel absender/empfänger
    origen/destino calling/called orig/resp""".split()  # noqa: SIM905
]
_NOUNS = "id|node|vertex|user|name|account|label|person|author|protein|gene|address|page|v|n"
_AFFIX = f"((?:{_NOUNS}|no|number|numeric)*)"
_ROLE_PATTERNS = [(re.compile(f"{_AFFIX}{a}{_AFFIX}"), a, b) for a, b in _ROLES]
_NUMBERED = [(re.compile(f"((?:{_NOUNS}|numeric)+){a}{_AFFIX}"), a, b) for a, b in ("12", "ab")]
# The surest first: beside node1 and node2, start and end are times.
_PATTERNS = [_ROLE_PATTERNS[0], *_NUMBERED, *_ROLE_PATTERNS[1:]]
_TWINS = {("1", "2"), ("a", "b"), ("x", "y")} | {(a, b) for a, b in _ROLES if len(a) > 2}
_TWINS |= {("tail", "head")}  # an arc leaves its tail, and a triple its head: the order tells

WEIGHT = re.compile(
    r"(weight|value|amount|count|rating|score|price|quantity|qty|distance|duration|freq|frequency"
    r"|strength|total|star|confidence|probability|similarity)s?"
)
TIME = re.compile("time|timestamp|date|datetime|year|ts|epoch")
CALENDAR = re.compile(
    "t|when|second|minute|hour|day|week|month|quarter|season|step|round|frame|period"
    "|weekday|dow|dayof(week|month|year)"
)
RELATION = re.compile(
    "(edge|link|interaction|relation|relationship)?(type|kind)|predicate|rel|relation|relationship|interaction"
)
ROW_NUMBER = re.compile(r"|id|unnamed0\d*|index|indexlevel\d+|edgeid|rowid|row(no|number)")
CAPTION = re.compile("label|name|title")
_KEY = re.compile("id|ids|no|number|num|key|code|idx|index|uuid|hash|name|title|label|s")
_EVENTS = ("order", "invoice", "event", "session")

# The words for each kind of thing. People have many roles, so they and their accounts are one.
_KINDS = [
    re.compile(f"({words.replace(' ', '|')})s?(id|name)?")
    for words in (
        "user customer client reviewer author person people actor member student patient buyer "
        "shopper voter viewer reader listener player employee developer editor donor account "
        "cardholder director investor contributor rater visitor inventor cust uid friend coauthor "
        "colleague manager",
        "item product movie film book isbn asin sku song track album video game app article paper "
        "publication patent post page url website recipe joke anime ad repo repository project "
        "prod iid stock part question bill",
        "merchant shop store business restaurant vendor company firm hotel venue journal supplier",
        "device phone",
        "ip ipaddress",
        "card",
        "email",
        "address location place city country",
        "artist band",
        "tag hashtag keyword term word topic genre category skill ingredient",
        "document doc",
        "group club community forum subreddit committee board playlist",
        "event course class",
        "order basket invoice session",
        "gene protein",
        "drug compound chemical",
        "disease phenotype",
        "plant",
        "pollinator",
    )
]


def plain(name: Hashable) -> str:
    return re.sub(r"[\W_]", "", str(name).casefold())


@lru_cache(1024)
def words(name: str) -> tuple[str, ...]:
    """The words of user_id, userID or "User 2"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=\D)(?=\d)", " ", name)
    return tuple(re.findall(r"[^\W_]+", spaced.casefold()))


def stem(name: str) -> tuple[str, ...]:
    """A name's words, without those like id or name at its end."""
    found = words(name)
    while found and _KEY.fullmatch(found[-1]):
        found = found[:-1]
    return found


def usual_pairs(names: Sequence[Hashable]) -> list[tuple[int, int]]:
    """The positions of names that are usual for the ends of an edge, the surest first."""
    spelled = [plain(name) for name in names]
    found = []
    for rank, (pattern, first, second) in enumerate(_PATTERNS):
        for i, name in enumerate(spelled):
            if first in name and (match := pattern.fullmatch(name)):
                partner = match[1] + second + match[2]
                if partner in spelled:
                    pair = [i, spelled.index(partner)]
                    found.append((rank, len(name), *(sorted(pair) if first == "head" else pair)))
    return [(i, j) for _, _, i, j in sorted(found)]


def are_twins(first: str, second: str) -> bool:
    """Whether two names differ in one word, as Interactor A and B, or from_bank and to_bank."""
    one, other = words(first), words(second)
    changes = [(a, b) for a, b in zip(one, other, strict=False) if a != b]
    return len(one) == len(other) > 1 == len(changes) and changes[0] in _TWINS


def are_twins_in_any_order(first: str, second: str) -> bool:
    return are_twins(first, second) or are_twins(second, first)


def are_repeats(first: str, second: str) -> bool:
    """Whether a name comes twice, as it is or as pandas tells them apart: Account, Account.1."""
    return bool(first) and second in (first, f"{first}.1")


def are_a_series(names: Sequence[str]) -> bool:
    """As sp1, sp2 and sp3 are."""
    return len(names) > 2 and all(
        words(name) == (*words(names[0])[:-1], str(i)) for i, name in enumerate(names, 1)
    )


def are_different_kinds(first: str, second: str) -> bool:
    kinds = {kind_of(first), kind_of(second)}
    return len(kinds) == 2 and None not in kinds


def are_people(first: str, second: str) -> bool:
    """As user and friend are."""
    return first != second and kind_of(first) == kind_of(second) == 0


def are_alike(first: str, second: str) -> bool:
    """Whether the names say that two columns hold one kind of thing."""
    paired = usual_pairs([first, second]) or are_twins_in_any_order(first, second)
    return bool(paired) or kind_of(first) == kind_of(second) is not None


def is_caption(name: str) -> bool:
    return bool(stem(name)) and bool(CAPTION.fullmatch(words(name)[-1]))


def names_an_id(name: str) -> bool:
    return kind_of(name) is not None or stem(name) != words(name)


def names_a_party(name: str) -> bool:
    """Whether it names a kind of thing that lasts, and not an event that is one row."""
    return kind_of(name) is not None and stem(name)[-1] not in _EVENTS


def kind_of(name: str) -> int | None:
    last = "".join(stem(name)[-1:])
    return next((i for i, kind in enumerate(_KINDS) if kind.fullmatch(last)), None)
