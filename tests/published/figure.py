from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    """One figure of a published study beside ours.

    `expected` is the right value, written to as many decimals as ours must match, or a word or
    an order that must match exactly. `printed` and `why` are for a study that prints another.
    """

    name: str
    expected: str
    ours: float | str
    printed: str = ""
    why: str = ""
    relative_tolerance: float = 0.0

    def agrees(self):
        if isinstance(self.ours, str):
            return self.ours == self.expected
        expected = float(self.expected.replace(",", ""))
        last_digit = 10.0 ** -len(self.expected.partition(".")[2])
        allowed = max(last_digit / 2 * (1 + 1e-9), self.relative_tolerance * abs(expected))
        return abs(self.ours - expected) <= allowed
