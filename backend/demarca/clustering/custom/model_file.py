"""Read one cluster's model from an LP file, or from a ZIMPL file if SCIP was built to read it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pyscipopt
from pyscipopt import ExprCons, quicksum

from demarca.clustering.files.text import read_text
from demarca.errors import InputError

# ZIMPL writes x[a] as x#a or x$a.
_NODE_VARIABLE = re.compile(r"x[_#$](.+)")
_SENSE = re.compile(r"(min|max)(imize|imum)?\s", re.IGNORECASE)
_UNSAFE = re.compile(r"[^A-Za-z0-9_.]")


@dataclass(frozen=True)
class ModelFile:
    """Pass it to `ClusterProblem` as `formulate`. The variable `x_LABEL` stands for a node."""

    maximise: bool
    _source: Any

    def __call__(self, scip: Any, x: Mapping[Any, Any]) -> Any:
        source, nodes = self._source, _by_safe_name(x)
        copies = {old.name: _copy(scip, old, nodes) for old in source.getVars()}
        for row in source.getConss():
            pairs = zip(source.getConsVars(row), source.getConsVals(row), strict=True)
            total = quicksum(factor * copies[old.name] for old, factor in pairs)
            scip.addCons(ExprCons(total, source.getLhs(row), source.getRhs(row)))
        costs = quicksum(old.getObj() * copies[old.name] for old in source.getVars())
        return costs + source.getObjoffset()


def read_model(path: Path | str) -> ModelFile:
    path, source = Path(path), pyscipopt.Model()
    source.hideOutput()
    suffix = path.suffix.lower()
    if suffix not in (".lp", ".zpl"):
        raise InputError(f"{path} is not an .lp or .zpl file. Give the cluster's model as one.")
    text = read_text(path)
    # SCIP would skip whatever comes before a keyword that it knows, the objective included.
    if suffix == ".lp" and not _SENSE.match(re.sub(r"\\.*", "", text).lstrip()):
        raise InputError(f"{path.name} must begin with Minimize or Maximize, spelt so.")
    try:
        with TemporaryDirectory() as folder:
            plain = Path(folder) / "model.lp"
            plain.write_text(text, encoding="utf-8")
            source.readProblem(str(plain if suffix == ".lp" else path), extension=suffix[1:])
    except Exception as error:
        if "plugin" in str(error):
            raise InputError(
                f"This build of SCIP cannot read ZIMPL. Convert {path.name} with `zimpl -t lp`."
            ) from None
        raise InputError(f"{path.name} has a syntax error. Correct it.") from None
    for row in source.getConss():
        if row.getConshdlrName() != "linear":
            raise InputError(f"Constraint {row.name!r} in {path.name} is not linear. Rewrite it.")
    return ModelFile(source.getObjectiveSense() == "maximize", source)


def _by_safe_name(x: Mapping[Any, Any]) -> dict[str, list[Any]]:
    nodes: dict[str, list[Any]] = {}
    for label, variable in x.items():
        nodes.setdefault(_UNSAFE.sub("_", str(label)), []).append(variable)
    return nodes


def _copy(scip: Any, old: Any, nodes: dict[str, list[Any]]) -> Any:
    lower, upper = old.getLbOriginal(), old.getUbOriginal()
    if (match := _NODE_VARIABLE.fullmatch(old.name)) is None:
        return scip.addVar(vtype=old.vtype(), lb=lower, ub=upper)
    if len(found := nodes.get(match[1], [])) != 1:
        raise InputError(
            f"The variable {old.name} stands for {len(found) or 'none'} of the graph's nodes. "
            "Name a node's variable x_ and its label, and other variables differently."
        )
    if lower > 0 or upper < 1:
        scip.addCons(ExprCons(1 * found[0], lower, upper))
    return found[0]
