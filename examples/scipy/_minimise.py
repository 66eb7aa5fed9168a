"""What BFGS and L-BFGS-B share. The `_` keeps this file from being taken for a plugin."""

from __future__ import annotations

from typing import Any

from scipy.optimize import minimize


def minimise(oracle: Any, method: str, options: dict[str, Any]) -> str | None:
    """Returns nothing if scipy reports success, and otherwise its reason for giving up."""
    # The oracle raises when the budget is spent, so scipy's own limit must not come first.
    options = {"maxiter": oracle.budget + 1, **options}
    result = minimize(oracle.objective, oracle.center, jac=True, method=method, options=options)
    return None if result.success else str(result.message)
