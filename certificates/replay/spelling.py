"""How names are printed, so that each has one reading. No verdict depends on this."""

import re
from collections import Counter
from collections.abc import Iterable

from .data import BOOL, Constructor, DataType

PROGRAM_WORDS = frozenset(["else", "fix", "fun", "ifz", "pred", "succ", "then"])
# These are words only in the report of a version 2 file, so that of version 1 stays as it was.
WORDS_2 = frozenset(
    [
        *("true", "false", "fst", "snd", "head", "tail", "field", "tag", "is"),
        *("min", "max", "implies", "nothing", "proposition"),
    ]
)
CONSTRUCTOR = re.compile(r"[A-Z][^.]*")
CAPITAL = re.compile(r"(?:^|\.)[A-Z]")


def _quoted(name: str) -> str:
    return '"' + name.replace(".", "\\.") + '"'


def undotted(name: str) -> str:
    """A name of a type, a parameter or a constructor, beside which a dot is punctuation."""
    return _quoted(name) if "." in name else name


class Spelling:
    """The names of one file. In version 2, a capital outside quotes is kept for data."""

    def __init__(self, version: int, declared: Iterable[DataType] = ()) -> None:
        self.version = version
        self.uses = Counter(name for type_ in declared for name in type_.constructors)
        self.constructors: dict[Constructor, str] = {}

    def is_word(self, name: str, *, in_program: bool) -> bool:
        if self.version >= 2 and (name in WORDS_2 or CAPITAL.search(name)):
            return True
        return in_program and name in PROGRAM_WORDS

    def name(self, name: str, *, in_program: bool = False) -> str:
        """In quotes if it would read as a range, as a full stop, as a word or as a constructor."""
        if ".." in name or name.endswith(".") or self.is_word(name, in_program=in_program):
            return _quoted(name)
        return name

    def binder(self, hint: str, taken: set[str]) -> str:
        """A name for a bound variable, which needs no quotes and has no dot."""
        name = stem = hint.replace(".", "_")
        if self.version >= 2:
            name = stem = stem[0].lower() + stem[1:]
        suffix = 0
        while name in taken or self.is_word(name, in_program=True):
            suffix += 1
            name = f"{stem}{suffix}"
        return name

    def constructor(self, type_: DataType, constructor: Constructor) -> str:
        """With its type in front, unless the name alone says that it is this constructor."""
        if constructor not in self.constructors:
            name = constructor.name
            if type_ is not BOOL:
                if not CONSTRUCTOR.fullmatch(name):
                    name = f"{undotted(type_.name)}.{_quoted(name)}"
                elif self.uses[name] > 1 or name == "Nat":
                    name = f"{undotted(type_.name)}.{name}"
            self.constructors[constructor] = name
        return self.constructors[constructor]
