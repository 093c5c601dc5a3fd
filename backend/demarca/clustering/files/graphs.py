"""Read a graph from a DIMACS, LGF or JSON file. Labels are text; loops and directions go."""

import json
import re
import shlex
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import networkx as nx

from demarca.clustering.files.text import read_text
from demarca.errors import InputError

_MOST_NODES = 1_000_000


def read_graph(path: Path | str) -> nx.Graph:
    """The format is told from the content. Other columns become attributes of nodes and edges."""
    path = Path(path)
    text = read_text(path)
    reader: Callable[[str], nx.Graph] = _read_dimacs
    if text.lstrip().startswith(("{", "[")):
        reader = _read_json
    elif re.search(r"^\s*@nodes\b", text, re.MULTILINE):
        reader = _read_lgf
    try:
        graph = reader(text)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
    if not len(graph):
        raise InputError(f"{path.name} has no nodes. Give a graph in DIMACS, LGF or JSON format.")
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    return graph


def _lines(text: str, comment: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip() and not line.lstrip().startswith(comment):
            yield number, line.strip()


def _read_dimacs(text: str) -> nx.Graph:
    graph = nx.Graph()
    for number, line in _lines(text, "c"):
        match line.split():
            case ["p", _, count, *_] if re.fullmatch(r"[0-9]{1,20}", count) and not len(graph):
                if int(count) > _MOST_NODES:
                    raise InputError(f"it has more than {_MOST_NODES:,} nodes. Use a smaller one.")
                graph.add_nodes_from(map(str, range(1, int(count) + 1)))
            case ["e" | "a", first, second, *_] if len(graph):
                _join(graph, first, second, {}, f"line {number}")
            case ["n", node, weight] if node in graph:
                graph.nodes[node]["weight"] = _value(weight)
            case _:
                raise InputError(
                    f"line {number} is not understood. A DIMACS graph has one line "
                    "'p edge NODES EDGES', then 'e FROM TO' lines; LGF and JSON are read too."
                )
    return graph


def _read_lgf(text: str) -> nx.Graph:
    graph, section = nx.Graph(), ""
    header: list[str] | None = None
    for number, line in _lines(text, "#"):
        where = f"line {number}"
        if line.startswith("@"):
            section, header = line.split()[0], None
        elif section in ("@nodes", "@arcs", "@edges"):
            words = _words(line, where)
            if header is None:
                header = [] if words == ["-"] else words
                if section == "@nodes" and "label" not in header:
                    raise InputError(f"the nodes have no column 'label'. Add one on {where}.")
                continue
            ends = 0 if section == "@nodes" else 2
            if len(words) != ends + len(header):
                raise InputError(f"{where} needs {ends + len(header)} entries. Correct it.")
            texts = dict(zip(header, words[ends:], strict=True))
            values = {name: _value(word) for name, word in texts.items() if name != "label"}
            if ends:
                _join(graph, words[0], words[1], values, where)
            else:
                _add(graph, texts["label"], values)
    return graph


def _words(line: str, where: str) -> list[str]:
    lexer = shlex.shlex(line, posix=True)
    lexer.whitespace_split, lexer.commenters, lexer.quotes = True, "", '"'
    try:
        return list(lexer)
    except ValueError:
        raise InputError(f"{where} has an unclosed quote. Close it.") from None


def _read_json(text: str) -> nx.Graph:
    """NetworkX's node-link and adjacency forms."""
    graph = nx.Graph()
    try:
        data = json.loads(text)
        for node in data["nodes"]:
            _add(graph, str(node["id"]), _without(node, "id"))
        for label, near in (
            zip(graph, data["adjacency"], strict=True) if "adjacency" in data else ()
        ):
            for edge in near:
                _join(graph, label, str(edge["id"]), _without(edge, "id"), "an edge")
        for edge in () if "adjacency" in data else data["links" if "links" in data else "edges"]:
            ends = str(edge["source"]), str(edge["target"])
            _join(graph, *ends, _without(edge, "source", "target"), "an edge")
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno} is not valid JSON. Correct it.") from None
    except (KeyError, TypeError, ValueError, AttributeError, RecursionError):
        raise InputError(
            "it needs 'nodes', each with an 'id', and either 'edges', each with a 'source' and a "
            "'target', or one 'adjacency' list per node, as NetworkX writes them."
        ) from None
    return graph


def _without(record: dict[str, Any], *names: str) -> dict[str, Any]:
    return {name: value for name, value in record.items() if name not in names}


def _value(word: str) -> float | str:
    try:
        return float(word)
    except ValueError:
        return word


def _add(graph: nx.Graph, label: str, values: dict[str, Any]) -> None:
    if label in graph:
        raise InputError(f"two nodes are labelled {label!r}. Give each its own label.")
    graph.add_nodes_from([(label, values)])


def _join(graph: nx.Graph, first: str, second: str, values: dict[str, Any], where: str) -> None:
    for label in (first, second):
        if label not in graph:
            raise InputError(f"{where} names node {label!r}, which is not listed. Add the node.")
    graph.add_edges_from([(first, second, values)])
