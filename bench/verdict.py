"""Prints a figure beside its target."""


def show(what: str, figure: str, target: str = "", is_met: bool = True) -> None:
    verdict = f"{target}: {'met' if is_met else 'MISSED'}" if target else ""
    print(f"  {what:45} {figure:27} {verdict}".rstrip(), flush=True)
