"""What a reader needs beside a statement: its sorts, and the symbols and types that it reaches."""

from collections.abc import Iterable, Sequence

from .data import DataSort, DataType, NatSort, ParameterSort, Sort, TupleSort
from .hashes import called
from .limits import meter
from .spelling import Spelling, undotted
from .terms import Term
from .theory import Theory


def symbols_reached(theory: Theory, terms: list[Term]) -> list[str]:
    """Nearest first."""
    queue = called(terms)
    seen = set(queue)
    for f in queue:
        new = [g for g in called([theory.symbols[f].body]) if g not in seen]
        seen.update(new)
        queue.extend(new)
    return queue


def types_reached(terms: list[Term], sorts: list[Sort]) -> list[DataType]:
    """The declared types that the sorts and the terms mention, and those of their fields."""
    found: dict[DataType, None] = {}
    seen: set[Term] = set()
    pending: list[Term | Sort | DataType] = [*reversed(terms), *reversed(sorts)]
    while pending:
        meter.spend(1)
        match item := pending.pop():
            case Term() if item not in seen:
                seen.add(item)
                pending += item.parts[::-1]
                if item.operation:
                    pending.append(item.operation.type)
            case TupleSort(parts):
                pending += parts[::-1]
            case DataSort(type_, arguments):
                pending += [*arguments[::-1], type_]
            case DataType() if item.record is not None and item not in found:
                found[item] = None
                pending += [sort for c in item.in_order for sort in c.sorts][::-1]
    return list(found)


def declaration_text(type_: DataType, spelling: Spelling) -> str:
    """As `tree a = Leaf | Node(tree a, a, tree a)`."""
    parameters = [undotted(parameter) for parameter in type_.parameters]
    pieces = [" ".join([undotted(type_.name), *parameters])]
    for constructor in type_.in_order:
        pieces += [" | " if constructor.position else " = "]
        pieces += [spelling.constructor(type_, constructor)]
        meter.hold(len(pieces[-1]))  # at once, as each may repeat the type's name
        if constructor.sorts:
            _write_tuple(constructor.sorts, parameters, pieces)
    return "".join(pieces)


def sort_text(sort: Sort) -> str:
    """Of a sort with no parameter."""
    pieces: list[str] = []
    _write(sort, [], pieces)
    return "".join(pieces)


def _write(sort: Sort, parameters: Sequence[str], pieces: list[str]) -> None:
    match sort:
        case NatSort():
            pieces.append("nat")
        case ParameterSort(position):
            pieces.append(parameters[position])
        case TupleSort(parts):
            _write_tuple(parts, parameters, pieces)
        case DataSort(type_, arguments):
            pieces.append(undotted(type_.name))
            for argument in arguments:
                pieces.append(" ")
                if isinstance(argument, DataSort) and argument.arguments:
                    _write_tuple([argument], parameters, pieces)
                else:
                    _write(argument, parameters, pieces)


def _write_tuple(sorts: Iterable[Sort], parameters: Sequence[str], pieces: list[str]) -> None:
    for position, sort in enumerate(sorts):
        pieces.append(", " if position else "(")
        _write(sort, parameters, pieces)
    pieces.append(")")
