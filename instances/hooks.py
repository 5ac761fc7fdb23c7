"""What the classes here offer but later code does. The package's top level connects the two."""

from collections.abc import Callable
from typing import Any, ClassVar


class Hooks:
    notebook_html: ClassVar[Callable[[Any], str]]
    read_dataframe: ClassVar[Callable[..., Any]]


class Displayed:
    """Something that a notebook shows as HTML."""

    def _repr_html_(self) -> str:
        return Hooks.notebook_html(self)
