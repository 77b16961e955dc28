"""The part of a report that shows the groups of subjects."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import pandas as pd

from hrclass.clustering.overview import SEEDS, GroupOverview
from hrclass.report.page import Block, Chart, Table
from hrclass.report.style import GREY, colour, short_names

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_MEMBERS_DRAWN = 60
MAX_GROUPS_DRAWN = 12


def group_blocks(overview: GroupOverview, table: pd.DataFrame, name: str) -> list[Block]:
    """The groups' profiles, their members, and how stable they are across seeds."""
    by = "mean bpm per activity" if overview.profile == "activity" else "mean z-scored features"
    rows = (min(len(table), MAX_GROUPS_DRAWN) + 2) // 3
    return [
        *overview.notes,
        Chart(
            name,
            f"Subjects by their {overview.profile} profile ({by}): members in grey, and the centre "
            "in colour.",
            partial(_draw_groups, overview),
            (8.5, 0.7 + 1.9 * rows),
        ),
        Table(
            table,
            f"Across {SEEDS} seeds the groupings agree with a mean adjusted Rand index of "
            f"{overview.agreement.mean():.2f} (lowest {overview.agreement.min():.2f}; 1 is "
            "identical). Stability is the share of seeds in which two members stay together.",
            name,
        ),
    ]


def _draw_groups(overview: GroupOverview, figure: Figure) -> None:
    count = min(len(overview.centres), MAX_GROUPS_DRAWN)
    columns = 2 if count == 4 else min(count, 3)
    panels = figure.subplots((count + 2) // 3, columns, sharey=True, squeeze=False).ravel()
    by_activity = overview.profile == "activity"
    for group, axes in enumerate(panels[:count]):
        members = overview.profiles[overview.member_of == group]
        axes.plot(members[:MAX_MEMBERS_DRAWN].T, color=GREY, lw=0.8)
        axes.plot(overview.centres[group], color=colour(group), lw=2.2)
        axes.set_title(f"Group {group + 1} (n = {len(members)})")
        if by_activity:
            names = short_names(overview.points, 16)
            axes.set_xticks(range(len(names)), names, rotation=35, ha="right", fontsize=8)
    for axes in panels[count:]:
        axes.set_visible(False)
    figure.supylabel("bpm" if by_activity else "z-score", fontsize=9.5)
    if not by_activity:
        figure.supxlabel("Feature, in TSFEL's order", fontsize=9.5)
