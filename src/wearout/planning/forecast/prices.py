"""What one job costs, in money or in hours: stated by the user, or learned from the log."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from wearout.core.arrays import Bools, Floats, Ints


class Source(IntEnum):
    UNKNOWN = 0
    FLAG = 1
    TABLE = 2
    DEFAULT = 3
    DIAGRAM = 4
    OWN_ORDERS = 5
    LIKE_ORDERS = 6
    ALL_ORDERS = 7
    MULTIPLE = 8
    CHANGE_OUT = 9


_WORDS = {
    Source.FLAG: "given for all items",
    Source.TABLE: "the study's tables",
    Source.DEFAULT: "the study's default",
    Source.DIAGRAM: "its cause-consequence diagram",
    Source.OWN_ORDERS: "its orders in the log",
    Source.LIKE_ORDERS: "like items' orders in the log",
    Source.ALL_ORDERS: "the log's average over all items",
    Source.MULTIPLE: "a stated multiple of what the log booked",
    Source.CHANGE_OUT: "what the log booked for a change-out",
}
_BOOKED = (Source.OWN_ORDERS, Source.LIKE_ORDERS, Source.ALL_ORDERS, Source.CHANGE_OUT)


@dataclass(frozen=True)
class Price:
    """Per item; `mean` is NaN where unknown. `past` is per event, and `item` is each event's.

    `scatter` is the standard deviation of one job, `doubt` that of the mean, and `paid` the share
    of jobs that cost anything. `past` is what each job came to, or the mean where that is blank.
    It is held in `jobs` only where it differs from the mean, as a log has many events.
    """

    mean: Floats
    scatter: Floats
    doubt: Floats
    paid: Floats
    source: Ints
    jobs: Floats | None
    item: Ints

    @classmethod
    def fixed(cls, mean: Floats, source: Source, item: Ints) -> Price:
        none, origin = np.zeros(len(mean)), np.where(np.isnan(mean), Source.UNKNOWN, source)
        return cls(mean, none, none, none + 1, origin, None, item)

    @property
    def past(self) -> Floats:
        return self.mean[self.item] if self.jobs is None else self.jobs

    @property
    def known(self) -> Bools:
        return np.isfinite(self.mean)

    @property
    def booked(self) -> Bools:
        """Taken from the log's orders, and not stated by the user."""
        return np.isin(self.source, _BOOKED)

    @property
    def of_its_kind(self) -> Price:
        """Less the prices that are only the average of other parts."""
        return self.only(self.source != Source.ALL_ORDERS)

    def where(self, chosen: Bools, other: Price) -> Price:
        """This price for the chosen items, and the other for the rest."""
        if chosen.all() or not chosen.any():
            return self if chosen.all() else other
        names = ("mean", "scatter", "doubt", "paid", "source")
        mixed = {it: np.where(chosen, getattr(self, it), getattr(other, it)) for it in names}
        plain = self.jobs is None and other.jobs is None
        jobs = None if plain else np.where(chosen[self.item], self.past, other.past)
        return Price(**mixed, jobs=jobs, item=self.item)

    def only(self, chosen: Bools) -> Price:
        return self.where(chosen, Price.fixed(self.mean * np.nan, Source.UNKNOWN, self.item))

    def otherwise(self, other: Price) -> Price:
        return self.where(self.known, other)

    def times(self, factor: Floats, source: Source | None = None) -> Price:
        mean = self.mean * factor
        return replace(
            self,
            mean=mean,
            scatter=self.scatter * factor,
            doubt=self.doubt * factor,
            source=np.where(np.isnan(mean), Source.UNKNOWN, source or self.source),
            jobs=None if self.jobs is None else self.jobs * factor[self.item],
        )

    def plus(self, other: Price) -> Price:
        """What is known of the two. A long job is a dear one, so their scatters add in full."""
        both = Price(
            self.mean + other.mean,
            self.scatter + other.scatter,
            self.doubt + other.doubt,
            np.maximum(self.paid, other.paid),
            self.source,
            None if self.jobs is None and other.jobs is None else self.past + other.past,
            self.item,
        )
        return both.otherwise(self).otherwise(replace(other, source=self.source))

    def worded_source(self, loses_output: Bools | bool = False) -> list[str | None]:
        plain = [_WORDS.get(each) for each in Source]
        with_output = [f"{text}, plus lost output" if text else "lost output" for text in plain]
        texts = np.array([plain, with_output], dtype=object)
        return list(texts[np.int64(1) * loses_output, self.source])
