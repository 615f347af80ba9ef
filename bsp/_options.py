"""A method's options are the keyword-only parameters of its function, checked against their annotations."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any, Literal, get_args, get_origin

from ._errors import InputError, shown, unknown
from ._fields import listed, number, whole
from .rules import Rule


def valid_options(
    method: str, function: Callable[..., None], options: object, rules: object, problem: object
) -> dict[str, Any]:
    parameters = inspect.signature(function).parameters
    kinds = {key: each.annotation for key, each in parameters.items() if each.kind is each.KEYWORD_ONLY}
    takes_rules = kinds.pop("rules", None) is not None
    if not isinstance(options, Mapping):
        raise InputError(f"options: expected a mapping from names to values, got {shown(options)}")
    for key in options:
        if key not in kinds:
            raise InputError(
                f"method {method}: " + (unknown("option", key, kinds) if kinds else "takes no options")
            )
    valid = {key: _value(value, kinds[key], f"option {key}") for key, value in options.items()}
    if given := listed(rules, "rules"):
        if not takes_rules:
            raise InputError(f"method {method}: takes no rules; beam and sabsp do")
        valid["rules"] = [rule for k, rule in enumerate(given) if takes_part(rule, problem, f"rules[{k}]")]
    return valid


def takes_part(rule: object, problem: Any, place: str) -> bool:
    """Prepare a user's rule for a problem, and say whether it is to be used."""
    if not isinstance(rule, Rule):
        raise InputError(f"{place}: expected an instance of a subclass of bsp.rules.Rule, got {shown(rule)}")
    if hasattr(rule, "prunes") or hasattr(rule, "dominates"):
        raise InputError(f"{place}: prunes and dominates must be cdef methods of a compiled cdef class")
    answer = rule.prepare(problem)
    return answer is None or bool(answer)


def _value(value: object, kind: Any, place: str) -> object:
    if kind in (int, float):
        return whole(value, place) if kind is int else number(value, place)
    words = [word for part in get_args(kind) if get_origin(part) is Literal for word in get_args(part)]
    if isinstance(value, bool) or (isinstance(value, str) and value in words):
        return value
    raise InputError(f"{place}: expected {' or '.join(['true', 'false', *words])}, got {shown(value)}")


def parse_options(settings: list[str] | None) -> dict[str, object]:
    """Options from the command line's NAME=VALUE."""
    options: dict[str, object] = {}
    for setting in settings or ():
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not equals:
            raise InputError(f"--option: expected NAME=VALUE, got {shown(setting)}")
        try:
            value: object = float(text)
        except ValueError:
            value = {"true": True, "on": True, "false": False, "off": False}.get(text.lower(), text)
        options[key.replace("-", "_")] = value
    return options
