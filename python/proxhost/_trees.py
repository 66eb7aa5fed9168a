"""Points that are dicts, lists and tuples of arrays, as jax's pytrees are."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections import OrderedDict, defaultdict
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np

from proxhost import _checks
from proxhost._arrays import Array, Shape, SparseRows, number_array
from proxhost._form import ArrayForm, ComplexForm, Form, Stack

PYTHON_NUMBERS = {bool, int, float, complex}


def flat_point(value: Any, what: str) -> tuple[Array, Form]:
    """The reals of an array or a tree, and its form. They may share memory with `value`."""
    if _is_branch(value) and _array_shape(value) is None:
        form = _form_of(value, what, "")
    else:
        value = number_array(value, what)
        if value.dtype.kind == "f":
            return value.ravel(), ArrayForm(value.shape)
        form = ComplexForm(value.shape)
    return form.flatten(value, what), form


def finite_flat_point(value: Any, what: str) -> tuple[Array, Form]:
    flat, form = flat_point(value, what)
    if flat.size == 0:
        raise ValueError(f"{what} is empty")
    if not np.isfinite(flat).all():
        index = int(np.argmin(np.isfinite(flat)))
        raise ValueError(f"{what}{form.entry(index)} is {flat[index]}, and must be finite")
    return flat, form


def _is_branch(value: object) -> bool:
    if type(value) is np.ndarray:
        return False
    # One of scipy's sparse formats is a dict.
    return isinstance(value, (list, tuple, Mapping)) and not hasattr(value, "todense")


def _array_shape(value: Any) -> Shape | None:
    """The shape that numpy would give it, unless it is ragged or holds a dict or None."""
    if not _is_branch(value):
        return None if value is None else tuple(np.shape(value))
    if isinstance(value, Mapping):
        return None
    if PYTHON_NUMBERS.issuperset(map(type, value)):
        return (len(value),)
    first, *others = set(map(_array_shape, value))
    return None if others or first is None else (len(value), *first)


def _is_literal(value: Any) -> bool:
    """Whether it spells out an array in Python's own lists, tuples and numbers."""
    if type(value) in (list, tuple):
        return len(value) > 0 and all(map(_is_literal, value))
    return type(value) in PYTHON_NUMBERS


def _form_of(value: Any, what: str, path: str) -> Form:
    if value is None:
        return NoneForm(path)
    if not _is_branch(value) or (_is_literal(value) and _array_shape(value) is not None):
        array = number_array(value, what + path)
        return (ComplexForm if np.iscomplexobj(array) else ArrayForm)(array.shape, path)
    if isinstance(value, Mapping):
        children = {key: _form_of(it, what, f"{path}[{key!r}]") for key, it in value.items()}
        return MappingForm(value, children, path)
    fields = getattr(value, "_fields", ())
    steps = [f".{name}" for name in fields] or [f"[{i}]" for i in range(len(value))]
    return SequenceForm(
        value, [_form_of(it, what, path + to) for it, to in zip(value, steps)], path
    )


class Branch(Form):
    """A node whose children follow one another in the flat vector."""

    expected: str

    def __init__(self, children: list[Form], path: str) -> None:
        self.children, self.path = children, path
        ends = [0, *accumulate(child.size for child in children)]
        self.places = list(map(slice, ends, ends[1:]))
        self.size = ends[-1]
        self.is_complex = any(child.is_complex for child in children)

    @abstractmethod
    def split(self, value: Any) -> list[Any] | None:
        """What it holds for each child, if it is a node like this one."""

    @abstractmethod
    def join(self, items: list[Any]) -> Any:
        """The reverse."""

    def restore(self, flat: Array) -> Any:
        return self.join([it.restore(flat[place]) for it, place in zip(self.children, self.places)])

    def flatten(self, value: Any, what: str) -> Array:
        if self._is_flat(value):
            return ArrayForm((self.size,), self.path).flatten(value, what)
        return _joined(child.flatten(it, what) for child, it in self._paired(value, what))

    def broadcast(
        self, value: Any, what: str, absent: float | None = None, is_addend: bool = False
    ) -> Array:
        if self._is_flat(value):
            return ArrayForm((self.size,), self.path).broadcast(value, what)
        if not _is_branch(value) and math.prod(np.shape(value)) == 1:
            number = value if value is None else number_array(value, self.at(what)).item()
            pairs: Iterable[tuple[Form, Any]] = [(child, number) for child in self.children]
        else:
            pairs = self._paired(value, what)
        return _joined(child.broadcast(it, what, absent, is_addend) for child, it in pairs)

    def rows(self, value: Any, stack: Stack, what: str) -> Array:
        """From a flat matrix, a list of trees, or one tree whose arrays are stacks."""
        if self._is_flat(value, stack.height):
            return ArrayForm((self.size,), self.path).rows(value, stack, what)
        if not self.path and type(value) in (list, tuple) and len(value) == stack.height:
            try:
                flats = [self.flatten(it, f"row {i} of {what}") for i, it in enumerate(value)]
                return np.reshape(flats, (stack.height, self.size))
            except (TypeError, ValueError):
                if self.split(value) is None:
                    raise
        blocks = [child.rows(it, stack, what) for child, it in self._paired(value, what)]
        return np.hstack([np.zeros((stack.height, 0)), *blocks])

    def sparse_rows(self, matrix: Any, stack: Stack, what: str) -> SparseRows:
        if self.is_complex:
            raise TypeError(f"{what} can't be sparse, since x is a tree with complex arrays")
        return ArrayForm((self.size,)).sparse_rows(matrix, stack, what)

    def entry(self, index: int) -> str:
        child, place = next(it for it in zip(self.children, self.places) if index < it[1].stop)
        return child.entry(index - place.start)

    def outline(self) -> object:
        return self.expected, [(child.path, child.outline()) for child in self.children]

    def _is_flat(self, value: Any, height: int = 1) -> bool:
        """Whether it is an array with the entries of all leaves, which must then be real."""
        shapes = [(height, self.size), *([(self.size,)] if height == 1 else [])]
        return not self.is_complex and getattr(value, "shape", None) in shapes

    def _paired(self, value: Any, what: str) -> Iterable[tuple[Form, Any]]:
        items = self.split(value)
        if items is not None:
            return zip(self.children, items)
        expected = f"{self.expected}, as x{self.path} is"
        if isinstance(value, Mapping) and _is_branch(value):
            raise ValueError(f"{self.at(what)} has the keys {list(value)}, but must be {expected}")
        if hasattr(value, "shape"):
            raise ValueError(f"{self.at(what)} has shape {value.shape}, but must be {expected}")
        raise _checks.wrong_type(self.at(what), expected, value)


def _joined(flats: Iterable[Array]) -> Array:
    return np.concatenate([np.zeros(0), *flats])


class NoneForm(Branch):
    """None is a node without children, as in jax."""

    expected = "None"

    def __init__(self, path: str) -> None:
        super().__init__([], path)

    def split(self, value: Any) -> list[Any] | None:
        return [] if value is None else None

    def join(self, items: list[Any]) -> None:
        return None


class SequenceForm(Branch):
    def __init__(self, model: Any, children: list[Form], path: str) -> None:
        super().__init__(children, path)
        self.fields = getattr(model, "_fields", None)
        if self.fields is None:
            self.make = list if isinstance(model, list) else tuple
            self.expected = f"a list or tuple of length {len(children)}"
        else:
            self.make = model._make
            self.expected = f"a tuple of ({', '.join(self.fields)})"

    def split(self, value: Any) -> list[Any] | None:
        if not isinstance(value, (list, tuple)) or len(value) != len(self.children):
            return None
        has_other_fields = self.fields and getattr(value, "_fields", self.fields) != self.fields
        return None if has_other_fields else list(value)

    def join(self, items: list[Any]) -> Any:
        return self.make(items)


class MappingForm(Branch):
    """Its keys are sorted, as in jax, so that equal dicts give the same flat vector."""

    def __init__(self, model: Mapping[Any, Any], children: dict[Any, Form], path: str) -> None:
        self.keys = list(model) if isinstance(model, OrderedDict) else _sorted(model)
        super().__init__([children[key] for key in self.keys], path)
        self.blank = dict.fromkeys(model)
        self.make = _maker(model)
        self.expected = f"a dict with the keys {self.keys}"

    def split(self, value: Any) -> list[Any] | None:
        if not isinstance(value, Mapping) or set(value) != self.blank.keys():
            return None
        return [value[key] for key in self.keys]

    def join(self, items: list[Any]) -> Any:
        # The blank has the keys in the caller's order.
        return self.make({**self.blank, **dict(zip(self.keys, items))})


def _sorted(keys: Iterable[Any]) -> list[Any]:
    try:
        return sorted(keys)
    except TypeError:
        return sorted(keys, key=repr)


def _maker(model: Mapping[Any, Any]) -> Callable[[dict[Any, Any]], Any]:
    """The model's own class, if a dict will make one."""
    kind: Any = type(model)
    make = partial(kind, model.default_factory) if isinstance(model, defaultdict) else kind
    with suppress(TypeError):
        if set(make(dict(model))) == set(model):
            return make
    return dict
