"""Names in a subclass that look like a hook, and that nothing calls."""

import inspect
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from functools import cached_property, lru_cache
from types import CodeType, FunctionType
from typing import Any

from pvsystem._contract import Component

_ALIKE = 0.75  # difflib's ratio for "diffuse" and "diffusion"
_FIELD = object()


def slips(part: Any) -> str:
    """Words on each near miss of an inherited name in the class of `part`; none if it has none.

    A name is a helper, and no slip, if the class's code uses it, if the class has the hook too, or
    if it could not do the hook's job: a constant for a method, say. Half an engine is a slip too.
    """
    return _slips(part.__class__)


@lru_cache(maxsize=1024)
def _slips(cls: type) -> str:
    found, lineage = [], cls.__mro__
    for owner in (owner for owner in lineage if owner not in Component.__mro__):
        own, bases = _members(owner), (c for c in lineage[::-1] if not issubclass(c, owner))
        inherited = {name: value for base in bases for name, value in _members(base).items()}
        for name in (name for name in own if name not in inherited):
            hooks = [
                h for h, value in inherited.items() if h not in own and _fits(own[name], value)
            ]
            for hook in get_close_matches(name.lower(), hooks, n=1, cutoff=_ALIKE):
                if not is_used(name, [c for c in lineage if c not in owner.__mro__[1:]]):
                    found.append(
                        f"nothing calls its {name!r}; did you mean {hook!r}? If not, start the "
                        "name with _"
                    )
    return ". ".join(found) or _half_an_engine([c for c in lineage if c not in Component.__mro__])


def _half_an_engine(classes: list[type]) -> str:
    own = {name: value for cls in classes[::-1] for name, value in _members(cls).items()}
    if own.get("engine") is True and "conversion" not in own:
        return "it has engine = True, but no conversion() that says what work it makes"
    converts = _fits(own.get("conversion"), Component.conversion)
    if converts and "engine" not in own and not is_used("conversion", classes):
        return "nothing calls its conversion() unless it has engine = True"
    return ""


def _members(cls: type) -> dict[str, Any]:
    fields = {a.name: _FIELD for a in vars(cls).get("__attrs_attrs__", ()) if not a.inherited}
    return {n: value for n, value in {**vars(cls), **fields}.items() if not n.startswith("_")}


def _fits(value: Any, hook: Any) -> bool:
    """Whether `value` would work in the place of `hook`."""
    if isinstance(hook, FunctionType):
        if not isinstance(value, FunctionType):
            return False
        try:
            inspect.signature(value).bind(*range(hook.__code__.co_argcount))
        except TypeError:
            return False
        return True
    if hook is _FIELD or callable(value):
        return False
    if value is _FIELD or isinstance(value, property | cached_property):
        return True
    return isinstance(value, bool) == isinstance(hook, bool | property)


def is_used(name: str, classes: Iterable[type]) -> bool:
    """Whether other members of `classes` mention `name`, or functions that those call."""
    waiting = [value for cls in classes for key, value in vars(cls).items() if key != name]
    seen = set()
    while waiting:
        value = waiting.pop()
        for wrapped in ("fget", "func", "__func__", "__wrapped__"):
            value = getattr(value, wrapped, value)
        # The methods that attrs writes mention every field.
        if isinstance(value, FunctionType) and not value.__code__.co_filename.startswith("<attrs"):
            mentioned = set(_words(value.__code__)) if value not in seen else set()
            seen.add(value)
            if name in mentioned:
                return True
            near = (value.__globals__.get(word) for word in mentioned)
            waiting += [function for function in near if isinstance(function, FunctionType)]
    return False


def _words(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _words(constant)
