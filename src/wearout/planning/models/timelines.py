"""The histories as plain arrays: a plant's items, and the events on each item's own clock."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from wearout.core.arrays import Bools, Floats, Ints

_PER_EVENT = ("item", "time", "failed", "installed", "change_out", "resolution")


@dataclass(frozen=True)
class Timelines:
    """Arrays with a value per item, then from `item` on one per event, by item and time.

    `pool` numbers the like items, `asset` the items of one machine, and `fleet` those of one class
    of machines. `set_interval` is the replacement interval that the study gives, or NaN. No life
    shorter than `blind` can show, as its end joins the stoppage before. A pool is `complete` if its
    parts that never failed are here too.

    A `single` item is one part that its events renew. Its change-outs are `dear` beside the log's
    usual order, and `planned_alike` if planned ones book about as much as failed ones. Its asset
    `may_be_new` at its first record if no date says otherwise, and `joined_late` if it was plainly
    not there when the log began.

    An event may be booked as late as `blur`.
    A failure that is no `change_out` is a repair. `resolution` is the width of an event's time.
    """

    observed: Floats
    start_age: Floats
    pool: Ints
    asset: Ints
    fleet: Ints
    mixed: Bools
    set_interval: Floats
    blind: Floats
    blur: Floats
    complete: Bools
    single: Bools
    dear: Bools
    planned_alike: Bools
    may_be_new: Bools
    joined_late: Bools
    item: Ints
    time: Floats
    failed: Bools
    installed: Bools
    change_out: Bools
    resolution: Floats

    def __len__(self) -> int:
        return len(self.observed)

    def total(self, per_event: Floats | Bools) -> Floats:
        return np.bincount(self.item, per_event, len(self)).astype(np.float64)

    def in_pool(self, per_item: Floats | Ints | Bools) -> Floats:
        """For each item, the sum over its pool."""
        return np.bincount(self.pool, per_item)[self.pool].astype(np.float64)

    @property
    def kind(self) -> Ints:
        """Groups of parts, single parts and dear ones, which teach each other nothing.

        A group's orders look random whatever its parts do, and so do those of a cheap part, whose
        change-outs are often missed or filed under another name.
        """
        return np.asarray(self.single * (1 + self.dear), dtype=np.int64)

    @property
    def counted(self) -> Bools:
        """Failures that say something of the rate: one that opens the window does not."""
        return self.failed & (self.time > 0)

    @property
    def change_outs(self) -> Timelines:
        """The same items, with only the events that renew the part."""
        return self if self.change_out.all() else self._taken(slice(None), self.change_out)

    @property
    def repairs(self) -> Timelines:
        """The same items, with only the failures that renew nothing."""
        taken = self._taken(slice(None), ~self.change_out)
        never = np.full(len(self), np.nan)
        return replace(taken, set_interval=never, single=np.zeros(len(self), dtype=bool))

    def failures_between(self, start: Floats, end: Floats) -> Floats:
        within = (self.time > start[self.item]) & (self.time <= end[self.item])
        return self.total(self.failed & within)

    def until(self, ends: Floats) -> Timelines:
        """What was known at each row of `ends` (dates × items), as one set of separate plants."""
        copy, event = np.nonzero(self.time <= ends[:, self.item])
        copies = np.arange(len(ends))[:, None]
        return replace(
            self._taken(np.tile(np.arange(len(self)), len(ends)), event),
            observed=np.maximum(ends, 0).ravel(),
            pool=(self.pool + copies * (self.pool.max() + 1)).ravel(),
            asset=(self.asset + copies * (self.asset.max() + 1)).ravel(),
            fleet=(self.fleet + copies * (self.fleet.max() + 1)).ravel(),
            item=self.item[event] + copy * len(self),
        )

    def only(self, chosen: Bools) -> Timelines:
        if chosen.all():
            return self
        taken = self._taken(chosen, chosen[self.item])
        return replace(taken, item=(np.cumsum(chosen) - 1)[taken.item])

    def _taken(self, items: Bools | Ints | slice, events: Bools | Ints) -> Timelines:
        fields = vars(self).items()
        return Timelines(**{key: it[events if key in _PER_EVENT else items] for key, it in fields})
