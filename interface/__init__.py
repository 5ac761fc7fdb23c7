"""Flow shop scheduling: every answer is a checked schedule, a true bound and their gap.

The names listed here are the public interface. Each is imported on first use, so that the command
starts quickly; `__init__.pyi` says where they are defined.
"""

from typing import Any as _Any

import lazy_loader

from flowshop.instances.hooks import Hooks as _Hooks

_public, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> object:
    if name == "__version__":
        from importlib.metadata import version

        return version(__name__)
    return _public(name)


def _notebook_html(subject: _Any) -> str:
    from flowshop.views.pages.notebook import notebook_html

    return notebook_html(subject)


def _read_dataframe(table: _Any, name: str, /, **options: _Any) -> _Any:
    from flowshop.instances.formats.dataframes import instance_from_dataframe

    return instance_from_dataframe(table, name, **options)


_Hooks.notebook_html, _Hooks.read_dataframe = _notebook_html, _read_dataframe
