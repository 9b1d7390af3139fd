"""Vectors that are linear in a program's variables."""

from dataclasses import dataclass

from mirab.arrays import Flags, Floats, Ints

Values = Floats | float


@dataclass(frozen=True)
class Linear:
    """A vector whose entry i is constant[i] + Σ coefficients[i] × x[columns[i]] over its terms."""

    constant: Floats
    terms: tuple[tuple[Ints, Floats], ...] = ()

    def __add__(self, other: "Linear | Values") -> "Linear":
        if isinstance(other, Linear):
            return Linear(self.constant + other.constant, self.terms + other.terms)
        return Linear(self.constant + other, self.terms)

    def __sub__(self, other: "Linear | Values") -> "Linear":
        return self + other * -1.0

    def __mul__(self, factor: Values | Flags) -> "Linear":
        return Linear(self.constant * factor, tuple((at, by * factor) for at, by in self.terms))

    def __getitem__(self, rows: slice | Ints | Flags) -> "Linear":
        return Linear(self.constant[rows], tuple((at[rows], by[rows]) for at, by in self.terms))

    def value(self, x: Floats) -> Floats:
        return sum((by * x[at] for at, by in self.terms), self.constant)
