"""The node sets or the element sets of an input deck: nested, generated, in any letter case and any order."""

from collections.abc import Collection
from dataclasses import dataclass, field

from platefem.mesh.io.cards import Card, Row

Key = tuple[str, int]  # instance in capitals, number
_DEEPEST = 200


@dataclass
class _Set:
    name: str
    instance: str
    keys: set[Key] = field(default_factory=set)
    entries: list[tuple[str, range | str, Row]] = field(default_factory=list)  # instance; numbers or a name; source
    busy: bool = False


class Sets:
    """Sets are gathered card by card and worked out at the end, when every number is known."""

    def __init__(self, noun: str) -> None:
        self.noun = noun
        self.sets: dict[tuple[str, str], _Set] = {}

    def add(self, instance: str, name: str, keys: set[Key]) -> None:
        self._set(instance, name).keys |= keys

    def read(self, card: Card, instance: str) -> None:
        entries = self._set(instance, card.required(card.keyword)).entries
        scope = card.options.get("INSTANCE", instance).upper()
        for row in card.rows:
            words = [word for word in row.fields if word]
            if "GENERATE" not in card.options:
                entries += [(scope, word, row) for word in words]
                continue
            numbers = [row.integer(word) for word in words]
            if len(numbers) not in (2, 3) or numbers[0] > numbers[1] or numbers[2:] == [0]:
                raise row.error("GENERATE takes the first number, the last and, optionally, the step.")
            entries.append((scope, range(numbers[0], numbers[1] + 1, *numbers[2:]), row))

    def members(self, instance: str, name: str, known: Collection[Key], row: Row, depth: int = 0) -> set[Key]:
        """What a word stands for: a number or a set, either of them perhaps behind the name of an instance."""
        owner, _, inner = name.rpartition(".")
        for scope, word in ((instance.upper(), name), (owner.upper(), inner)):
            if word.isascii() and word.isdigit() and (scope, row.integer(word)) in known:
                return {(scope, int(word))}
            if found := self.sets.get((scope, word.upper())):
                if found.busy or depth > _DEEPEST:
                    raise row.error(f"the set {name} contains itself, or is nested too deeply.")
                return self._resolved(found, known, depth + 1)
        raise row.error(f"there is no {self.noun} or {self.noun} set {name[:80]}.")

    def groups(self, known: Collection[Key]) -> dict[str, set[Key]]:
        """A set of a part goes by `instance.name`, and by its bare name for all instances together."""
        groups: dict[str, set[Key]] = {}
        spelling: dict[str, str] = {}
        for found in self.sets.values():
            names = [f"{found.instance}.{found.name}"] if found.instance else []
            if not found.instance or ("", found.name.upper()) not in self.sets:
                names.append(spelling.setdefault(found.name.upper(), found.name))
            for name in names:
                groups.setdefault(name, set()).update(self._resolved(found, known, 0))
        return groups

    def _set(self, instance: str, name: str) -> _Set:
        return self.sets.setdefault((instance.upper(), name.upper()), _Set(name, instance))

    def _resolved(self, found: _Set, known: Collection[Key], depth: int) -> set[Key]:
        found.busy = True
        for scope, entry, row in found.entries:
            if isinstance(entry, range):  # it may span gaps in the numbering, and be vast
                tried = ((scope, number) for number in entry) if len(entry) < len(known) else known
                found.keys |= {key for key in tried if key in known and key[0] == scope and key[1] in entry}
            elif self.sets.get((scope, entry.upper())) is not found or entry.isdigit():
                found.keys |= self.members(scope, entry, known, row, depth)
        found.entries, found.busy = [], False
        return found.keys
