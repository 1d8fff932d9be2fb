"""Print, as JSON, what users can rely on in whichever stablepop is first on the path.

The same script describes a release and today's package, so it uses public routes where there are
any, and nothing that a release lacks.
"""

import contextlib
import inspect
import io
import json
import pkgutil
import re
from importlib import import_module

import stablepop as sp
from stablepop import exercises
from stablepop.__main__ import main
from stablepop.exercises._checking import EXERCISES


def parameters(function):
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def describe(name, thing):
    """Each name with its parameters, or with None if it is not called."""
    is_class = inspect.isclass(thing)
    own_call = inspect.isfunction(thing.__init__ if is_class else thing)
    found = {name: parameters(thing) if own_call else None}
    for cls in thing.__mro__ if is_class else ():
        found[f"{name} is a {cls.__name__}"] = None
        if cls.__module__.startswith("stablepop"):
            for member in {*vars(cls), *inspect.get_annotations(cls)}:
                if not member.startswith("_"):
                    found |= describe(f"{name}.{member}", getattr(thing, member, None))
    return found


def help_of(*words):
    with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
        main([*words, "--help"])
    return text.getvalue()


def names():
    public = [m.name for m in pkgutil.iter_modules(sp.__path__) if not m.name.startswith("_")]
    found = {}
    for module in [sp, *(import_module(f"stablepop.{name}") for name in public)]:
        for name in module.__all__:
            found |= describe(f"{module.__name__}.{name}", getattr(module, name))
    counts = sp.datasets.census("Peru")
    for result in (sp.hamilton_perry(counts), exercises.check("mape", None, country="Peru")):
        found |= describe(type(result).__name__, type(result))
    for command in re.search(r"\{(.*?)\}", help_of())[1].split(","):
        flags = re.findall(r"\[([\w-]+)", help_of(command).partition("\n\n")[0])
        found |= {f"stablepop {command} {flag}": None for flag in flags}
    labels = {
        "column of summarize": sp.summarize(counts).columns,
        "equation": sp.regressions.equations().index,
        "country": sp.datasets.countries().index,
    }
    found |= {f"{kind} {label}": None for kind, index in labels.items() for label in index}
    return found | {f"exercise {name}": parameters(key) for name, key in EXERCISES.items()}


if __name__ == "__main__":
    print(json.dumps({"package": sp.__file__, "names": names()}))
