"""Collects the timed points and sports of TCX and GPX tracks."""

from dataclasses import dataclass, field

import numpy as np

from hrclass.data.cleaning import samples
from hrclass.data.table import ReadLog
from hrclass.io.datetimes.parse import TimeFormat, parse_stamps
from hrclass.io.files.source import Source
from hrclass.io.parsed import ParsedFile, Workout
from hrclass.io.tabular.values import to_numbers


@dataclass
class Tracks:
    """The points that were parsed so far. GPS positions are never stored."""

    time: str = ""  # of the open point
    bpm: str = ""
    sport: str = ""  # of the open track
    points: list[tuple[str, str]] = field(default_factory=list)
    ends: list[tuple[str, int]] = field(default_factory=list)  # sport, points up to its end

    def end_point(self) -> None:
        """Close the open point."""
        self.points.append((self.time, self.bpm))
        self.time = self.bpm = ""

    def end_track(self) -> None:
        """Close the open track."""
        self.ends.append((self.sport, len(self.points)))
        self.sport = ""

    def parsed(self, source: Source, log: ReadLog) -> ParsedFile:
        """All points, and a workout for each track that names its sport."""
        self.end_track()  # a file that is cut short leaves one open
        times = parse_stamps([time for time, _ in self.points], TimeFormat(str(source), log=log))
        bpm = to_numbers([bpm for _, bpm in self.points])
        workouts, first = [], 0
        for sport, end in self.ends:
            own, first = times.seconds[first:end], end
            if sport and np.isfinite(own).any():
                workouts.append(Workout(sport, np.nanmin(own), np.nanmax(own)))
        return ParsedFile(samples(times, bpm), workouts)
