"""Section 7.3: `data` records and sorts, and whether a type is grounded (section 6.2)."""

from .data import Constructor, DataSort, DataType, NatSort, ParameterSort, Sort, TupleSort
from .failure import Rejected, require
from .forms import Form, unexpected
from .grammar import name
from .limits import meter
from .theory import Theory

RESERVED = {"nat", "bool", "list", "tuple"}


def declare(theory: Theory, declarations: list[Form]) -> None:
    """Checks a `data` record. Its types are all named first, as they may mention each other."""
    record: list[DataType] = []
    bodies = []
    for declaration in declarations:
        match declaration:
            case [title, list(parameters), *constructors] if constructors:
                type_ = DataType(_new_name(title), [_new_name(p) for p in parameters], {}, record)
                theory.data_types.add(type_.name, type_)
                record.append(type_)
                bodies.append(constructors)
            case _:
                raise unexpected("(NAME (NAME*) (NAME sort*)+)", declaration)
    for type_, constructors in zip(record, bodies, strict=True):
        _read_constructors(theory, type_, constructors)
    for type_ in record:
        _type_needs(type_, set())


def _new_name(form: Form) -> str:
    text = name(form)
    require(text not in RESERVED, f"`{text}` cannot name a declared type or a parameter")
    meter.hold(200 + len(text))
    return text


def _read_constructors(theory: Theory, type_: DataType, forms: list[Form]) -> None:
    parameters = {parameter: k for k, parameter in enumerate(type_.parameters)}
    require(len(parameters) == len(type_.parameters), "the parameters must be distinct")
    for parameter in parameters:
        is_type = parameter in theory.data_types.entries
        require(not is_type, f"the parameter `{parameter}` has the name of a type")
    for position, form in enumerate(forms):
        if not isinstance(form, list) or not form:
            raise unexpected("(NAME sort*)", form)
        title = name(form[0])
        require(title not in type_.constructors, f"`{title}` already names a constructor")
        meter.hold(400 + len(title))
        sorts = tuple([read_sort(theory, field, parameters) for field in form[1:]])
        type_.constructors[title] = Constructor(title, position, len(sorts), sorts)


def read_sort(theory: Theory, form: Form, parameters: dict[str, int]) -> Sort:
    """`parameters` gives the position of each parameter that the sort may mention."""
    meter.spend(1)
    meter.hold(200)
    match form:
        case "nat":
            return NatSort()
        case str() if form in parameters:
            return ParameterSort(parameters[form])
        case str():
            return _applied(theory.data_type(name(form)), [])
        case ["*", *parts] if len(parts) >= 2:
            return TupleSort([read_sort(theory, part, parameters) for part in parts])
        case [str(title), *arguments] if arguments and title != "*":
            type_ = theory.data_type(name(title))
            return _applied(type_, [read_sort(theory, s, parameters) for s in arguments])
    raise unexpected("a sort", form)


def _applied(type_: DataType, arguments: list[Sort]) -> Sort:
    if len(arguments) != len(type_.parameters):
        raise Rejected(f"`{type_.name}` needs one sort for each of its parameters")
    return DataSort(type_, arguments)


def _type_needs(type_: DataType, under_way: set[DataType]) -> frozenset[int]:
    """Finds the type grounded. Each type that this asks about must be, so a circle is fatal."""
    if type_.needs is None:
        if type_ in under_way:
            raise Rejected(
                f"`{type_.name}` is not grounded: its first constructor leads back to it"
            )
        under_way.add(type_)
        meter.reach(len(under_way))
        needed: set[int] = set()
        for sort in type_.in_order[0].sorts:
            _add_needs(sort, needed, under_way)
        under_way.remove(type_)
        type_.needs = frozenset(needed)
    return type_.needs


def _add_needs(sort: Sort, needed: set[int], under_way: set[DataType]) -> None:
    match sort:
        case NatSort():
            pass
        case ParameterSort(position):
            needed.add(position)
        case TupleSort(parts):
            for part in parts:
                _add_needs(part, needed, under_way)
        case DataSort(type_, arguments):
            for position in _type_needs(type_, under_way):
                _add_needs(arguments[position], needed, under_way)
