"""Proximal operators that follow from others, under the names that pyproximal gives them."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from proxhost import _checks
from proxhost._arrays import Array, real_number
from proxhost._form import Form
from proxhost._steps import one_or_each
from proxhost._trees import finite_flat_point, flat_point


class Proximable(ABC):
    """A function f with a proximal operator. What is built from it shares its state."""

    # pyproximal reads these.
    Op = None
    hasgrad = True
    sigmame = 1.0
    # So that numpy leaves `array + operator` and `float64 * operator` to this class.
    __array_ufunc__ = None

    @abstractmethod
    def __call__(self, x: Any) -> float:
        """f(x)."""

    @abstractmethod
    def prox(self, x: Any, tau: Any) -> Any:
        """The point u that minimises ``f(u) + |u - x|^2 / (2 tau)``."""

    def proxdual(self, x: Any, tau: Any) -> Any:
        """The same for the convex conjugate of f, by Moreau's identity. f must be convex."""
        center, form = finite_flat_point(x, "x")
        step = _flat_step(tau, form)
        return form.restore(center - step * _flat_prox(self, center / step, 1 / step, form))

    def grad(self, x: Any) -> Any:
        """A subgradient if `hasgrad`, or else the gradient of the Moreau envelope for `sigmame`."""
        point, form = finite_flat_point(x, "x")
        return form.restore((point - _flat_prox(self, point, self.sigmame, form)) / self.sigmame)

    def postcomposition(self, sigma: float) -> Proximable:
        """The operator of ``sigma f(x)``, for sigma above 0. It is also ``sigma * operator``."""
        return Postcomposition(self, _checks.positive(sigma, "sigma"))

    def precomposition(self, a: float, b: Any) -> Proximable:
        """The operator of ``f(a x + b)``. a is a number other than 0, and b broadcasts to x."""
        factor = real_number(a, "a")
        if factor == 0 or not math.isfinite(factor):
            raise ValueError(f"a must be finite and not 0, not {factor}")
        return Precomposition(self, factor, b)

    def affine_addition(self, v: Any) -> Proximable:
        """The operator of ``f(x) + <v, x>``, or ``operator + v``. v has the form of x."""
        if _has_prox(v):
            raise TypeError(
                "the prox of a sum does not follow from those of its terms. Make one Operator of "
                "the sum, or use `chain` if one prox after the other is known to give it"
            )
        finite_flat_point(v, "v")
        return AffineAddition(self, v)

    def chain(self, g: Any) -> Proximable:
        """This prox and then g's, which is that of ``f + g`` only for some pairs of functions."""
        if not _has_prox(g):
            raise _checks.wrong_type("g", "a proximal operator", g)
        return Chain(self, g)

    @property
    def H(self) -> Proximable:
        """The operator of the convex conjugate, in which `prox` and `proxdual` change places."""
        return Conjugate(self)

    def __add__(self, v: Any) -> Proximable:
        return self.affine_addition(v)

    __radd__ = __add__

    def __sub__(self, v: Any) -> Proximable:
        if _has_prox(v):
            raise TypeError("the prox of a difference does not follow from those of its terms")
        slopes, form = finite_flat_point(v, "v")
        return self.affine_addition(form.restore(-slopes))

    def __mul__(self, other: Any) -> Proximable:
        """Of two operators the right one acts first."""
        return Chain(other, self) if _has_prox(other) else self.postcomposition(other)

    def __rmul__(self, other: Any) -> Proximable:
        return self.chain(other) if _has_prox(other) else self.postcomposition(other)


def _has_prox(value: object) -> bool:
    return callable(getattr(value, "prox", None))


def _flat_step(tau: Any, form: Form) -> float | Array:
    """One step, or one for each entry. Whether it may be several is for the inner prox to say."""
    return one_or_each(tau, "tau", _checks.positive, form, is_separable=True)


def _flat_prox(f: Any, center: Array, step: float | Array, form: Form) -> Array:
    tau = form.restore(step) if isinstance(step, np.ndarray) else step
    return form.flatten(f.prox(form.restore(center), tau), "the proximal point")


def _flat_grad(f: Any, x: Any, form: Form) -> Array:
    return form.flatten(f.grad(x), "the gradient")


class Derived(Proximable):
    def __init__(self, f: Any) -> None:
        self.f = f
        self.hasgrad = f.hasgrad


class Postcomposition(Derived):
    """``sigma f(x)``."""

    def __init__(self, f: Proximable, sigma: float) -> None:
        super().__init__(f)
        self.sigma = sigma

    def __call__(self, x: Any) -> float:
        return self.sigma * float(self.f(x))

    def prox(self, x: Any, tau: Any) -> Any:
        center, form = finite_flat_point(x, "x")
        return form.restore(_flat_prox(self.f, center, self.sigma * _flat_step(tau, form), form))

    def grad(self, x: Any) -> Any:
        _, form = flat_point(x, "x")
        return form.restore(self.sigma * _flat_grad(self.f, x, form))


class Precomposition(Derived):
    """``f(a x + b)``."""

    def __init__(self, f: Proximable, a: float, b: Any) -> None:
        super().__init__(f)
        self.a, self.b = a, b

    def __call__(self, x: Any) -> float:
        point, form = flat_point(x, "x")
        return float(self.f(form.restore(self.a * point + self._shift(form))))

    def prox(self, x: Any, tau: Any) -> Any:
        center, form = finite_flat_point(x, "x")
        shift, step = self._shift(form), self.a * self.a * _flat_step(tau, form)
        image = _flat_prox(self.f, self.a * center + shift, step, form)
        return form.restore((image - shift) / self.a)

    def grad(self, x: Any) -> Any:
        point, form = flat_point(x, "x")
        image = form.restore(self.a * point + self._shift(form))
        return form.restore(self.a * _flat_grad(self.f, image, form))

    def _shift(self, form: Form) -> Array:
        return form.broadcast(self.b, "b", is_addend=True)


class AffineAddition(Derived):
    """``f(x) + <v, x>``."""

    def __init__(self, f: Proximable, v: Any) -> None:
        super().__init__(f)
        self.v = v

    def __call__(self, x: Any) -> float:
        point, form = flat_point(x, "x")
        return float(self.f(x) + form.flatten(self.v, "v") @ point)

    def prox(self, x: Any, tau: Any) -> Any:
        center, form = finite_flat_point(x, "x")
        step = _flat_step(tau, form)
        moved = center - step * form.flatten(self.v, "v")
        return form.restore(_flat_prox(self.f, moved, step, form))

    def grad(self, x: Any) -> Any:
        _, form = flat_point(x, "x")
        return form.restore(_flat_grad(self.f, x, form) + form.flatten(self.v, "v"))


class Chain(Proximable):
    """``f + g``, if its prox is f's and then g's. Either may be one of pyproximal's."""

    def __init__(self, f: Any, g: Any) -> None:
        self.f, self.g = f, g
        self.hasgrad = all(getattr(it, "hasgrad", False) for it in (f, g))

    def __call__(self, x: Any) -> float:
        return _value(self.f, x) + _value(self.g, x)

    def prox(self, x: Any, tau: Any) -> Any:
        center, form = finite_flat_point(x, "x")
        step = _flat_step(tau, form)
        first = _flat_prox(self.f, center.copy(), step, form)
        return form.restore(_flat_prox(self.g, first, step, form))

    def grad(self, x: Any) -> Any:
        if not self.hasgrad:
            return super().grad(x)
        _, form = flat_point(x, "x")
        return form.restore(_flat_grad(self.f, x, form) + _flat_grad(self.g, x, form))


def _value(f: Any, x: Any) -> float:
    """pyproximal's indicators say whether x is in their set."""
    point, form = flat_point(x, "x")
    value = f(form.restore(point.copy()))
    if isinstance(value, (bool, np.bool_)):
        return 0.0 if value else math.inf
    return float(value)


class Conjugate(Proximable):
    """``sup <x, u> - f(u)`` over u. f must be convex."""

    hasgrad = False

    def __init__(self, f: Proximable) -> None:
        self.f = f

    def __call__(self, x: Any) -> float:
        """NaN, since no call of f gives it. An error would end the solvers that only print it."""
        return math.nan

    def prox(self, x: Any, tau: Any) -> Any:
        return self.f.proxdual(x, tau)

    def proxdual(self, x: Any, tau: Any) -> Any:
        return self.f.prox(x, tau)

    @property
    def H(self) -> Proximable:
        return self.f
