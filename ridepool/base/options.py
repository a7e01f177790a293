"""Options as dataclass fields. Flags, config keys, keywords and the docs' tables follow them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, ClassVar, NamedTuple, Self

from ridepool.base.durations import Duration
from ridepool.base.values import Kind


class Option(NamedTuple):
    kind: Kind
    help: str
    default: Any
    default_text: str
    placeholder: str
    # For a default that depends on the scenario, and on the options declared before this one.
    find_default: Callable[[Any, dict[str, Any]], Any] | None

    @property
    def explanation(self) -> str:
        return f"{self.help} (default: {self.default_text})" if self.default_text else self.help


def option(
    kind: Kind,
    help: str,
    default: Any = None,
    *,
    default_text: str = "",
    placeholder: str = "",
    find_default: Callable[[Any, dict[str, Any]], Any] | None = None,
) -> Any:
    placeholder = placeholder or "|".join(getattr(kind, "words", ())) or kind.placeholder
    if not default_text and default is not None and default is not False:
        default_text = f"{default:g}" if isinstance(default, float) else str(default)
    declared = Option(kind, help, default, default_text, placeholder, find_default)
    return field(default=default, metadata={"option": declared})


@dataclass(frozen=True)
class HasOptions:
    """A base for frozen dataclasses whose fields are options. None means the default."""

    without: ClassVar[tuple[str, ...]] = ()  # inherited options that keep their defaults

    def __post_init__(self) -> None:
        for name, declared in self.options().items():
            value = declared.default if getattr(self, name) is None else getattr(self, name)
            if value is not None or declared.find_default:
                object.__setattr__(self, name, declared.kind.parse(name, value))

    @classmethod
    def options(cls) -> dict[str, Option]:
        own = (each for each in fields(cls) if each.metadata and each.name not in cls.without)
        return {each.name: each.metadata["option"] for each in own}

    def option_values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.options()}

    @classmethod
    def on(cls, scenario: Any, given: Mapping[str, object]) -> Self:
        """From values as users type them. Units and defaults can depend on the scenario."""
        values: dict[str, Any] = {}
        for name, option in cls.options().items():
            kind, value = option.kind, given.get(name)
            if value is None and option.find_default:
                value = option.find_default(scenario, values)
            if isinstance(kind, Duration):
                kind = replace(kind, real=scenario.network.real)
            values[name] = option.default if value is None else kind.parse(name, value)
        return cls(**values)
