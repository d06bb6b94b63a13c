"""A study that was given as a dict, as the files that `convoy sweep` reads."""

import hashlib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from . import _ron
from ._arguments import name_or_path
from ._documents import Document, is_section, overrides
from ._registry import Code
from .errors import FileError, InvalidInputError
from .scenario import Scenario


def write_study(study: Mapping[str, Any], out: Path, code: Code | None) -> tuple[Path, Document]:
    """The files stay in the study's folder, so that `convoy sweep` and the `view` commands can use them."""
    content = _with_overrides(study)
    scenario = content.get("scenario")
    if isinstance(scenario, (Mapping, Scenario)):
        loaded = scenario if isinstance(scenario, Scenario) else Scenario(scenario, code=code)
        content["scenario"] = _keep(loaded.to_ron(), out, "scenario.ron")
    elif scenario is not None:
        # The study's file is not in the working folder, from which its user's path starts.
        name = name_or_path(scenario)
        content["scenario"] = Path(name) if Path(name).is_file() and Path(name).suffix else name
    if "axes" in content:
        content["axes"] = [_axis(axis) for axis in _axes(content["axes"])]
    if isinstance(content.get("quick"), Mapping):
        content["quick"] = _with_overrides(content["quick"])
    document = Document(content)
    return _keep(document.text, out, "study.ron"), document


def _with_overrides(section: Mapping[str, Any]) -> dict[str, Any]:
    settings = section.get("set")
    return {**section, "set": overrides(settings)} if isinstance(settings, Mapping) else dict(section)


def _axes(axes: Any) -> Iterable[Any]:
    return [{"key": key, "values": values} for key, values in axes.items()] if isinstance(axes, Mapping) else axes


def _axis(axis: Any) -> Any:
    if not isinstance(axis, Mapping):
        return axis
    content = dict(axis)
    if "cases" in axis:
        content["cases"] = [_with_overrides(case) for case in axis["cases"]]
    if "values" in axis:
        key, values = str(axis.get("key")), axis["values"]
        if isinstance(values, (str, Mapping)) or not isinstance(values, Iterable):
            raise InvalidInputError(f"the axis `{key}` has no list of values\n  help: write [{values!r}]", key)
        values = list(values)
        if any(map(is_section, values)):
            # As in `settings`, such a value changes only the keys that it names.
            cases = [{"label": _ron.write(value, key), "set": overrides({key: value})} for value in values]
            others = {name: axis[name] for name in axis if name not in ("key", "values")}
            return {"name": key, **others, "cases": cases}
        content["values"] = [_ron.Raw(_ron.write(value, key)) for value in values]
    return content


def _keep(text: str, out: Path, name: str) -> Path:
    """A folder for each text, so that a study that is refused cannot replace the files of the one before."""
    path = out / "inputs" / hashlib.sha256(text.encode()).hexdigest()[:12] / name
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise FileError(f"{out}: cannot write here: {error.strerror}\n  help: choose a writable folder") from error
    return path
