"""The training set of the default model: the real windows, and augmented copies of them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from hrclass.data.segments import UNLABELLED
from hrclass.models.base import Batch
from hrclass.models.context.features import context_features
from hrclass.models.context.personalization import Personalization, Profile, personalize, profile
from hrclass.models.context.smoothing import near_change
from hrclass.models.context.windows import ContextWindows, gaps, missingness

REAL, MASKED, PARTIAL = range(3)  # as recorded; with added gaps; from a partial recording
PARTIAL_SHARE = 0.3  # of the training weight
MASKED_WEIGHT = 0.3  # relative to a real window's weight
MIN_DONATED_GAP = 0.05  # a masked copy must lose at least this share of its context
KNOWN_RESTING_SHARE = 0.3  # the share of partial recordings that keep the true resting rate
MAX_PARTIALS = 8  # of each kind, per person


@dataclass(frozen=True)
class TrainingSet:
    """Every window of the training people in order, followed by altered copies of some."""

    values: np.ndarray
    missingness: np.ndarray  # where each row's edges and gaps are, which the fit discounts
    kind: np.ndarray
    label: np.ndarray  # an index into the classes that occur, or UNLABELLED
    changing: np.ndarray  # whether the label changes at this window
    subject: np.ndarray
    segment: np.ndarray  # of the real windows only

    def weights(self, rows: np.ndarray) -> np.ndarray:
        """Weights for these labelled rows, which sum to one.

        The real windows are balanced by class. Partial recordings are not: the hard activities are
        rare in them, and that is part of what they teach.
        """
        label, kind = self.label[rows], self.kind[rows]
        weight = np.array([1, MASKED_WEIGHT, 0])[kind]
        weight /= np.bincount(label, weight)[label] * len(np.unique(label))
        partial = kind == PARTIAL
        weight[partial] = PARTIAL_SHARE / (1 - PARTIAL_SHARE) / max(partial.sum(), 1)
        return weight / weight.sum()


def subject_slices(subject: np.ndarray) -> Iterator[slice]:
    """The rows of each person."""
    edges = np.flatnonzero(np.diff(subject, prepend=-1, append=-1))
    return (slice(begin, end) for begin, end in pairwise(edges))


def training_extras(
    context: ContextWindows, subject: np.ndarray, seed: int
) -> dict[str, np.ndarray]:
    """The augmented features that `build_training_set` needs. No label is used.

    Each window gets a copy with the edges and gaps of other windows of the same person. Missing
    data then occurs in every activity, and no longer gives one away.
    """
    rows, gap_share = np.arange(len(context)), gaps(context).mean(axis=1)
    extent, donor = context.extent.copy(), rows.copy()
    for own in subject_slices(subject):
        rng, whole = np.random.default_rng(seed), context.extent[own]
        if len(edges := whole[whole.min(axis=1) < whole.max()]):
            extent[own] = np.minimum(whole, rng.choice(edges, len(whole)))
        donor[own] = rng.choice(rows[own], len(whole))
    donor = np.where(gap_share[donor] > gap_share + MIN_DONATED_GAP, donor, rows)
    changed = (extent < context.extent).any(axis=1) | (donor != rows)
    gap_donors = replace(context.take(donor), extent=np.minimum(context.extent[donor], extent))
    masked = replace(context, extent=extent, gap_donors=gap_donors)
    return {
        "missingness": missingness(context),
        "masked": changed,
        "masked_features": context_features(masked),
        "masked_missingness": missingness(masked),
    }


def build_training_set(
    batch: Batch,
    personalization: Personalization,
    stride_s: int,
    augment: bool,
    rng: np.random.Generator,
) -> TrainingSet:
    """The training rows for this level of personalization.

    In a lab everybody does everything, so a person's highest rates are always the hardest task.
    With `augment`, windows are also shown against the profile of a recording that holds only some
    of the activities. That keeps a quiet day from being read as a whole protocol.
    """
    extras, labelled = batch.inputs.extras, batch.labelled
    parts: list[tuple[int, np.ndarray, np.ndarray]] = []  # a kind, rows of the batch, and values
    for rows in subject_slices(batch.subject):
        own, index = extras["features"][rows], np.r_[rows]
        whole = profile(own, stride_s, extras["resting_bpm"][rows.start])
        parts.append((REAL, index, personalize(own, whole, personalization)))
        cut = index[extras["masked"][rows] & labelled[rows]]
        parts.append(
            (MASKED, cut, personalize(extras["masked_features"][cut], whole, personalization))
        )
        if augment and personalization is Personalization.PROFILE:
            shown, profiles = [], []
            for kept, sample in _partial_recordings(batch.label[rows], own[:, 0], rng):
                known_bpm = (
                    whole.resting_bpm.item() if rng.random() < KNOWN_RESTING_SHARE else np.nan
                )
                profiles += [profile(own[kept], stride_s, known_bpm).values[0]] * len(sample)
                shown += sample.tolist()
            if shown:
                partial = personalize(own[shown], Profile(np.array(profiles)), personalization)
                parts.append((PARTIAL, index[shown], partial))

    kinds, sources, values = zip(*sorted(parts, key=lambda part: part[0]), strict=True)
    source, kind = np.concatenate(sources), np.repeat(kinds, [len(each) for each in sources])
    missing = extras["missingness"][source]
    missing[kind == MASKED] = extras["masked_missingness"][source[kind == MASKED]]
    classes = np.unique(batch.label[labelled])
    label = np.where(labelled, np.searchsorted(classes, batch.label), UNLABELLED)
    changing = near_change(label, batch.segment, stride_s)
    per_row = (label[source], changing[source], batch.subject[source])
    matrix = batch.inputs.hide_in(np.concatenate(values))
    if batch.inputs.n_side:
        matrix = np.hstack([matrix, batch.inputs.side[source]])
    return TrainingSet(matrix, missing, kind, *per_row, batch.segment)


def _partial_recordings(
    label: np.ndarray, level_bpm: np.ndarray, rng: np.random.Generator
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Recordings cut down to some activities: for each, its rows, and a sample to train on.

    Each activity is kept alone, in a random mix, and with all those of a lower heart rate.
    """
    done = np.unique(label[label != UNLABELLED])
    members = {each: np.flatnonzero(label == each) for each in done}
    ranked = sorted(done, key=lambda each: level_bpm[members[each]].mean())
    for rank in rng.permutation(len(ranked))[:MAX_PARTIALS]:
        others = [each for each in (UNLABELLED, *done) if rng.random() < 0.5]
        mixes = [([ranked[rank]], 8), (sorted({*others, ranked[rank]}), 2)]
        if rank < len(ranked) - 1:
            mixes.append(([UNLABELLED, *ranked[: rank + 1]], 4))
        for mix, rows_per_class in mixes:
            drawn = [rng.permutation(members[c])[:rows_per_class] for c in mix if c != UNLABELLED]
            yield (label[:, None] == mix).any(axis=1), np.concatenate(drawn)
