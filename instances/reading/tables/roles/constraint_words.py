"""The words by which a header that is in no list still shows a constraint or a cost."""

import re
import unicodedata
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from ..cells.grid import as_text
from ..cells.numbers import is_blank
from .headers import Column, words_of
from .table import Table


class Sign(NamedTuple):
    """What a header is about, if it has a word from each of the `groups`.

    A group lists patterns of whole words, in lower case and without accents; * is any rest of the word.
    `role` is the one that could read it. A `weak` sign could as well name a stage, and never gives the role.
    """

    what: str
    groups: tuple[str, ...]
    role: str | None = None
    weak: bool = False


_MACHINE = (
    "machines? resources? equipment *maschine* maquina* macchin* *机器* *机床* *设备* *設備* *설비* "
    "стан[ко][ки]*"
)
_LINE = "lines? press* cells? stations? workcent*"
_MAY = (
    "compatib* eligib* allow* permit* capable qualified suitable possible valid availab* usable "
    "feasible alternat* approved can runs? runs?on zulassig* geeignet* moglich* erlaubt* autoris* "
    "elegib* posible* *可用* *可选*"
)
_PENALTY = "penal* fines *strafe* multa* *罚* *罰* штраф* пени"
_COST = f"{_PENALTY} costs? fees? *kosten* couts? cost[eoi]s? custos? *成本* *费用* *비용* стоимост*"
_WEIGHT = "weights? weighting wt importance *gewicht* poids pesos?"
_LATE = (
    "tard* late lateness delay* overdue verspat* verzug* retard* retraso* atraso* ritard* *延* *拖期* "
    "просроч*"
)
_SETUP = (
    "setups? changeovers? *rust(?:zeit|dauer|en|ung|matrix)* reglages? attrezzaggi* omstel* przezbroj* "
    "*换型* *换模* *换线* *准备时间* *段取* *셋업* *наладк*"
)
_RELEASE = (
    "releas* ready arriv* availab* avail earliest notbefore startafter freigabe* *verfugbar* fruhest* "
    "ankunft* materialeingang* disponib* llegada chegada liberac* plustot rilascio *到达* *到料* *释放* "
    "*最早* *到着* *リリース* поступлен* готовност*"
)
_PRECEDENCE = (
    "pred preds predec* preced* prec succ success[oe]* depend* prereq* blockedby vorganger* nachfolger* "
    "abhangig* antecesor* anteriorite* *前置* *紧前* *先行* *선행* предшеств*"
)
_MAY_NOT = "exclu* forbid* except not inelig* incompat*"
_LIMITS = "latest deadlines? windows? lags? nowait tails? qj preempt* frozen locked pinned"
_ALONE = ("s", "co", "est")
_HARD = "fixed max maximum min minimum must hard"

START = Sign("an earliest start", ("start begin beginn",), "release", weak=True)
SIGNS = (
    Sign("machines that a job may not use", (f"{_MACHINE} {_LINE}", _MAY_NOT)),
    Sign("the machines that a job may use", (f"{_MACHINE} {_LINE}", _MAY), "eligible"),
    Sign("the machines that a job may use", ("compatib* eligib* runs?on",), "eligible"),
    Sign("a cost of earliness", (f"{_COST} {_WEIGHT}", "earl(?:y|iness)"), "earliness_weight"),
    Sign("a cost of lateness", (f"{_COST} {_WEIGHT}", _LATE), "tardiness_weight"),
    Sign("a penalty", (_PENALTY,), "tardiness_weight"),
    Sign("a cost", (_COST,), "weight", weak=True),
    Sign("a setup time", (_SETUP,), "setup"),
    Sign("a release date", (_RELEASE,), "release"),
    Sign("a precedence between jobs", (_PRECEDENCE,)),
    Sign("a release date", ("est earlier temprana cedo",), "release", weak=True),
    Sign("a release date", ("materials?", "date due eta in"), "release", weak=True),
    Sign("a limit on a job's times", (_LIMITS,)),
    Sign("a limit on a job's times", (_HARD, "start* end finish wait* delay gap")),
    Sign("a precedence between jobs", ("after before follows? waits? parents? prev previous",), weak=True),
    Sign("a route", ("routes? routing",), weak=True),
    Sign("a weight", (_WEIGHT,), "weight", weak=True),
    Sign("a setup time", ("prep prepara* clean* tooling toolchange cambio troca co s",), "setup", weak=True),
    Sign("the machines that a job may use", (f"{_MACHINE} onlyon",), "eligible", weak=True),
    Sign("a time between jobs or after one", ("transport* transfer cooling curing waiting",), weak=True),
    Sign("a limited resource", ("requires? required needs? needed capacity",), weak=True),
    Sign("a limit on a job's times", ("finishby deliverytime",), weak=True),
    START,
    Sign("a limit of a machine", ("speed efficiency maintenance downtime unavailab* breaks?",), weak=True),
)  # fmt: skip

# Words that describe a job and bind no plan, whatever stands beside them.
_HARMLESS = (
    "notes? comments? remarks? descr* instructions? status reason cent(?:er|re|ro) kostenstelle* "
    "bemerkung* qty quantity kg lbs? gross net (?:released|approved)by"
)
_PARTY = "customers? clients? kunden? suppliers? names? *备注* *客户*"
# Words that add nothing to a sign.
_FILLERS = (
    "time times date dates day duration per unit of the a for from at on to by is job jobs order "
    "material materials start begin rate list set weight factor customer j i de du des del di da le la "
    "au plus temps tiempo tempo fecha data datum zeit ab pro hours? minutes? start(?:termin|zeit) "
    "beginn inicio debut время дата"
)
_PHRASES = re.compile(
    r"\b(set ups?|change overs?|not before|start after|no wait|runs? on|plus tot|^c o|^only on"
    r"|tool change|finish by|delivery time"
    r"|(released|approved|blocked) by)\b"
)


def sign_of(text: str) -> Sign | None:
    words = _words(text)
    if _any(_HARMLESS, words):
        return None
    # "s" is a setup as a symbol, but not in "buyer's"; so with the like.
    words = [word for word in words if word not in _ALONE or set(words) <= {word, "time", "j"}]
    return next((sign for sign in SIGNS if all(_any(group, words) for group in sign.groups)), None)


def is_descriptive(text: str) -> bool:
    """Whether a header says that its cells only describe the jobs, even if they look like names of others."""
    return _any(f"{_HARMLESS} {_PARTY}", _words(text)) and sign_of(text) is None


def plain_role(text: str) -> str | None:
    """The role of a header that has a sign's words and no others: "setup time", but not "setup crew"."""
    sign = sign_of(text)
    if sign is None or sign.weak:
        return None
    known = " ".join((*sign.groups, _FILLERS, _COST * (_PENALTY in sign.groups)))
    return sign.role if all(_any(known, [word]) for word in _words(text)) else None


def guess_roles(table: Table) -> None:
    """Give each role that no column has to the one column whose words and cells fit it."""
    fitting: dict[str, list[Column]] = {}
    for column in table.columns:
        if column.role is None and (role := plain_role(column.label)) and not table.having(role):
            cells = [as_text(cell) for cell in table.cells(column) if not is_blank(cell)]
            if _fit(role, column, cells):
                fitting.setdefault(role, []).append(column)
    for role, (column, *rivals) in fitting.items():
        if not rivals:
            table.columns[table.columns.index(column)] = replace(column, role=role, guessed=True)


def _fit(role: str, column: Column, cells: list[str]) -> bool:
    if role == "eligible":  # "allowed lines" may count them
        return _any(_MACHINE, _words(column.label)) or not all(map(str.isdigit, cells))
    return all(re.search(r"\d", cell) for cell in cells)


def _words(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z0-9])", " ", text[:200])
    bare = "".join(each for each in unicodedata.normalize("NFKD", spaced) if not "\u0300" <= each <= "\u036f")
    return _PHRASES.sub(lambda phrase: phrase[0].replace(" ", ""), " ".join(words_of(bare))).split()


def _any(group: str, words: list[str]) -> bool:
    return any(map(_pattern(group).fullmatch, words))


@lru_cache
def _pattern(group: str) -> re.Pattern[str]:
    return re.compile("|".join(group.replace("*", r"\w*").split()))
