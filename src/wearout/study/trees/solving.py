"""Every model of a study, solved."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from wearout.core.errors import InputError, did_you_mean
from wearout.study.model import Study
from wearout.study.trees.context import ItemProbability, inside, refuse_repeats
from wearout.study.trees.diagrams import Item
from wearout.study.trees.files import models_of
from wearout.study.trees.models import Model
from wearout.study.trees.solved import ItemConsequence, SolvedTrees
