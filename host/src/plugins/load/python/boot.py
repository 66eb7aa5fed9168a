"""The interpreter's `-c` command: takes the runner's modules from the host, and starts it."""

import sys

# `-c` puts the working folder first, where any `json.py` would shadow the library.
sys.path[:] = [folder for folder in sys.path if folder]


def boot() -> None:
    import json
    import types

    for name, source in json.loads(sys.stdin.buffer.readline()):
        module = sys.modules[name] = types.ModuleType(name)
        exec(compile(source, f"<{name}>", "exec"), vars(module))
    sys.modules["proxhost_runner.server"].main(sys.argv.pop())


boot()
