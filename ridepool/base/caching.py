"""Tables that runs share, and that go when their network or scenario does."""

from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, TypeVar, cast
from weakref import WeakKeyDictionary

Build = TypeVar("Build", bound=Callable[..., Any])


def cached_while_in_use(build: Build) -> Build:
    """Like `functools.cache`, but without keeping the first argument alive."""
    by_owner: WeakKeyDictionary[object, dict[Hashable, object]] = WeakKeyDictionary()

    @wraps(build)
    def shared(owner: object, *arguments: Hashable) -> object:
        built = by_owner.setdefault(owner, {})
        if arguments not in built:
            built[arguments] = build(owner, *arguments)
        return built[arguments]

    return cast(Build, shared)
