"""The part of a report that each kind of experiment has to itself."""
