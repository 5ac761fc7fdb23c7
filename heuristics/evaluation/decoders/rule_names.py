"""The numbers and names of the machine assignment rules, as in Urlings (2010), section 4.2."""

from typing import Any

from flowshop.instances.errors import unknown

NAMES = ("fam", "est", "ect", "epns", "ecns", "fm", "njsm", "sct", "ab")
FAM, EST, ECT, EPNS, ECNS, FM, NJSM, SCT, AB = range(1, 10)

STRONGEST = (EPNS, ECT, ECNS, NJSM)
"""The four that did best with NEH in section 4.5, and that the metaheuristics use."""
ALL = (*STRONGEST, FAM, EST, FM, SCT, AB)
"""With the strongest first, for when there is no time to try all."""


def rule_number(rule: Any, place: str = "rule") -> int:
    """The number of a rule that is given by number or by name."""
    text = str(rule).strip().lower()
    for number, name in enumerate(NAMES, start=1):
        if text in (name, str(number)):
            return number
    raise unknown("assignment rule", str(rule), (*NAMES, "1 to 9"), place)


def rule_set(rules: str) -> tuple[int, ...]:
    """The rules that a method's parameter lists between commas, or all."""
    if rules == "all":
        return ALL
    return tuple(dict.fromkeys(rule_number(rule, "parameter rules") for rule in rules.split(",")))
