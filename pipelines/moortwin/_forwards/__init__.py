"""Keeping released names working after they have moved or been renamed.

`table.FORWARDS` lists them all. An import hook serves them from there, so that no other module carries its old names.
Each use draws a `DeprecationWarning` that gives the present name.
"""

import sys
import warnings
from collections import defaultdict
from collections.abc import Sequence
from functools import reduce, wraps
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

from moortwin._forwards.table import FORWARDS

_RENAMED_MEMBERS = {old: new for old, new in FORWARDS.items() if {".", "("} & set(old.partition(":")[2])}
"""Attributes, methods and arguments."""
_OLD_MODULES = {old.partition(":")[0] for old in FORWARDS}
_OLD_PACKAGES = {module.rpartition(".")[0] for module in _OLD_MODULES}
_HOOKED_MODULES = _OLD_MODULES | _OLD_PACKAGES | {new.partition(":")[0] for new in _RENAMED_MEMBERS.values()}


def install() -> None:
    """Put the hook in place, once."""
    if _ForwardFinder not in sys.meta_path:
        sys.meta_path.insert(0, _ForwardFinder)


def look_up(module: str, name: str) -> Any:
    """What a released module had under a name. Raises `AttributeError` if it had nothing."""
    if name == "__all__":
        return _public_names(module)
    if f"{module}.{name}" in FORWARDS:
        return import_module(f"{module}.{name}")
    home, new_name = _present_place(module, name)
    _warn(f"{module}.{name}", f"{home.__name__}.{new_name}", depth=2)
    return getattr(home, new_name)


def _present_place(module: str, name: str) -> tuple[ModuleType, str]:
    home, _, new_name = FORWARDS.get(f"{module}:{name}", f"{FORWARDS.get(module, '')}:{name}").partition(":")
    is_modules_own = name.startswith("__") or f"{module}.{name}" in FORWARDS
    if not home or is_modules_own or not hasattr(import_module(home), new_name):
        raise AttributeError(f"module '{module}' has no attribute '{name}'")
    return import_module(home), new_name


def _public_names(module: str) -> list[str]:
    listed = [old.partition(":")[2] for old in FORWARDS if old.startswith(f"{module}:")]
    own = vars(import_module(FORWARDS.get(module, module)))
    return sorted({name for name in (*own, *listed) if name.isidentifier() and not name.startswith("_")})


def _warn(old: str, new: str, depth: int) -> None:
    """`depth` counts this package's frames between the user's line and this function."""
    warnings.warn(f"{old} is now {new}. The old name keeps working.", DeprecationWarning, stacklevel=depth + 2)


class _MovedModule(ModuleType):
    """Stands for a module that is gone. Assignments go through to the present one, so that patching still works."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        vars(self)["_replaced"] = defaultdict(list)

    def __setattr__(self, name: str, value: Any) -> None:
        try:
            home, new_name = _present_place(self.__name__, name)
        except AttributeError:
            super().__setattr__(name, value)
        else:
            self._replaced[name].append(getattr(home, new_name))
            setattr(home, new_name, value)

    def __delattr__(self, name: str) -> None:
        """Patching tools find no such entry of this module's own, and so undo an assignment by deleting it."""
        home, new_name = _present_place(self.__name__, name)
        if self._replaced[name]:
            setattr(home, new_name, self._replaced[name].pop())
        else:
            delattr(home, new_name)

    def __dir__(self) -> list[str]:
        return _public_names(self.__name__)


class _RenamedAttribute:
    """An attribute or a method under its old name."""

    def __init__(self, old: str, new: str) -> None:
        self._names = old.partition(":")[2], new.partition(":")[2]
        self._new_name = new.rpartition(".")[2]

    def __get__(self, instance: object, owner: type) -> Any:
        if instance is None:
            return getattr(owner, self._new_name, self)
        _warn(*self._names, depth=1)
        return getattr(instance, self._new_name)

    def __set__(self, instance: object, value: Any) -> None:
        _warn(*self._names, depth=1)
        setattr(instance, self._new_name, value)


def _forward_attribute(module: ModuleType, old: str, new: str) -> None:
    owner = getattr(module, new.partition(":")[2].partition(".")[0])
    setattr(owner, old.rpartition(".")[2], _RenamedAttribute(old, new))


def _forward_argument(module: ModuleType, old: str, new: str) -> None:
    """Let a function, a method or a class take a keyword under its old name."""
    path, _, new_keyword = new.partition(":")[2].removesuffix(")").partition("(")
    old_keyword = old.removesuffix(")").partition("(")[2]
    *owners, name = path.split(".")
    owner: Any = reduce(getattr, owners, module)
    if isinstance(getattr(owner, name), type):
        owner = getattr(owner, name)
        name = "__new__" if issubclass(owner, tuple) else "__init__"
    function = getattr(owner, name)

    @wraps(function)
    def with_old_keyword(*arguments: Any, **keywords: Any) -> Any:
        if old_keyword in keywords:
            _warn(f"The argument {old_keyword} of {path}", new_keyword, depth=1)
            keywords[new_keyword] = keywords.pop(old_keyword)
        return function(*arguments, **keywords)

    setattr(owner, name, with_old_keyword)


class _Loader:
    """Loads a module as usual, if it still exists, and then gives it its old names."""

    def __init__(self, usual: Any) -> None:
        self._usual = usual

    def __getattr__(self, name: str) -> Any:
        return getattr(self._usual, name)

    def create_module(self, spec: ModuleSpec) -> ModuleType | None:
        return None if self._usual else _MovedModule(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__
        if self._usual:
            self._usual.exec_module(module)
        else:
            _warn(name, FORWARDS[name], depth=1)
        vars(module)["__getattr__"] = lambda attribute: look_up(name, attribute)
        for old, new in _RENAMED_MEMBERS.items():
            if new.startswith(f"{name}:"):
                (_forward_argument if new.endswith(")") else _forward_attribute)(module, old, new)


class _ForwardFinder:
    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name not in _HOOKED_MODULES or path is None:
            return None
        spec = PathFinder.find_spec(name, path)
        if not (spec and spec.origin):  # With no origin it is only a folder, such as an old __pycache__ leaves.
            spec = ModuleSpec(name, None, is_package=name in _OLD_PACKAGES)
        spec.loader = _Loader(spec.loader)  # type: ignore[assignment]
        return spec
