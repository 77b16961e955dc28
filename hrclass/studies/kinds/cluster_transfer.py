"""Train on one cluster of subjects and test on each of the others."""

from itertools import permutations

import numpy as np
import pandas as pd

from hrclass.api.session import Session
from hrclass.clustering.kmeans import distances
from hrclass.clustering.overview import SEEDS
from hrclass.core.config import Config
from hrclass.core.errors import InputError
from hrclass.evaluation.paired import claims_table
from hrclass.evaluation.splits import Partition
from hrclass.results.experiment import CLAIMS_SUFFIX, ExperimentResult
from hrclass.studies.clusters import SeededFold, cluster_everyone, repeats_of, score_folds

CLAIM = "A model from the most alike cluster beats one from the least alike"
DRAWS = 3  # of the larger cluster's members, in each repeat


def run(config: Config, session: Session) -> ExperimentResult:
    """The clusters, and the score of every ordered pair of them."""
    name, overview = config["study"]["name"], cluster_everyone(config, session, SEEDS)
    members = overview.members
    if len(members) < 2:
        raise InputError("The subjects form a single cluster, so there is nothing to transfer to.")
    everyone = {subject for group in members for subject in group}
    whole = [
        (config["seed"], Partition(own, tuple(sorted(everyone - set(own))))) for own in members
    ]
    pairs = [_matched_pairs(each, session) for each in repeats_of(config)]
    matched = [side for own in pairs for pair in own for side in pair]
    found = score_folds(config, whole + matched, session)
    apart = distances(overview.centres, overview.centres, config["grouping"]["metric"])

    rows = [
        {
            "train_group": train + 1,
            "test_group": test + 1,
            "train_subjects": len(members[train]),
            "test_subjects": len(members[test]),
            "distance": apart[train, test],
            "balanced_accuracy": found[whole[train]]
            .only(np.array(members[test]))
            .balanced_accuracy,
        }
        for train, test in permutations(range(len(members)), 2)
    ]
    # The members of a cluster are scored by the same two models, so they count as one.
    gains = pd.DataFrame(
        [
            np.reshape(
                [
                    found[alike].balanced_accuracy - found[unlike].balanced_accuracy
                    for alike, unlike in own
                ],
                (-1, DRAWS),
            ).mean(axis=1)
            for own in pairs
        ]
    )
    tables = {
        name: pd.DataFrame(rows),
        name + CLAIMS_SUFFIX: claims_table({CLAIM: gains.to_numpy(float)}, len(everyone)),
        f"{name}_groups": overview.table(session.data(config).segments.subjects),
    }
    matched_size = np.mean([len(fold.train) for _, fold in matched]) if matched else None
    return ExperimentResult(tables, {"groups": overview, "matched_size": matched_size})


def _matched_pairs(config: Config, session: Session) -> list[list[SeededFold]]:
    """For each cluster, equally many people of the nearest and of the farthest one to train on."""
    overview = cluster_everyone(config, session)
    members = overview.members
    centres = overview.centres
    rng = np.random.default_rng(config["seed"])
    apart, pairs = distances(centres, centres, config["grouping"]["metric"]), []
    for test, subjects in enumerate(members if len(members) > 2 else []):
        others = [group for group in np.argsort(apart[test]) if group != test]
        sides = members[others[0]], members[others[-1]]
        size = min(map(len, sides))
        for _ in range(DRAWS):
            drawn = (tuple(sorted(rng.permutation(side)[:size].tolist())) for side in sides)
            pairs.append([(config["seed"], Partition(train, subjects)) for train in drawn])
    return pairs
