"""What differs between cases."""

from collections.abc import Iterator, Sequence

import numpy as np

from mirab.figures.case_facts import Described, Fact, element_facts, general_facts
from mirab.model.case import Case
from mirab.words import number

_UNSET, _ABSENT = Fact(None, "Not set"), Fact(None, "Not there")

Row = list[str]


def differences(cases: Sequence[Case]) -> list[Row]:
    """For each input that is not the same in all: its name, and then what each case has."""
    rows = list(differing([general_facts(case) for case in cases]))
    described = [element_facts(case) for case in cases]
    for key in dict.fromkeys(key for each in described for key in each):
        rows += _of_element([each.get(key) for each in described])
    return rows


def changes_between(before: Case, after: Case) -> list[str]:
    named = differing([{"Name": Fact(case.name, case.name)} for case in (before, after)])
    changes = [f"{what}: {old} → {new}" for what, old, new in (*named, *differences([before, after]))]
    edited = {"The description": "description", "The sources": "provenance"}
    return changes + [
        f"{what} changed." for what, part in edited.items() if getattr(before, part) != getattr(after, part)
    ]


def differing(facts: Sequence[dict[str, Fact] | None], prefix: str = "") -> Iterator[Row]:
    """None stands for a case that lacks the element, which makes no difference in each of its fields."""
    present = [each for each in facts if each is not None]
    for name in dict.fromkeys(name for each in present for name in each):
        base = present[0].get(name, _UNSET)
        if not all(each.get(name, _UNSET).equals(base) for each in present):
            cells = ["" if each is None else _against(each.get(name, _UNSET), base) for each in facts]
            yield [f"{prefix}{name.lower()}" if prefix else name, *cells]


def _of_element(found: list[Described | None]) -> list[Row]:
    first = next(each for each in found if each)
    kinds = [{first.label: Fact(each.noun, each.noun) if each else _ABSENT} for each in found]
    alike = [each if each and each.noun == first.noun else None for each in found]
    facts = [{"Name": Fact(each.label, each.label), **each.facts} if each else None for each in alike]
    return [*differing(kinds), *differing(facts, f"{first.label}: ")]


def _against(fact: Fact, base: Fact) -> str:
    """A series says how it differs, which its mean alone may not show."""
    comparable = fact.unit == base.unit and isinstance(fact.value, list) and isinstance(base.value, list)
    if fact.equals(base) or not comparable:
        return fact.words
    values, others = np.array(fact.value), np.array(base.value)
    if values.shape != others.shape:
        return fact.words
    if values.ndim == 1 and others.any():
        factor = float(values @ others / (others @ others))
        if np.allclose(values, factor * others, rtol=1e-9, atol=0):
            return f"{fact.words} ({'−' if factor < 1 else '+'}{number(100 * abs(factor - 1))}%)"
    changed = np.count_nonzero(values != others)
    return f"{fact.words} ({changed:,} of {values.size:,} values {'differs' if changed == 1 else 'differ'})"
