"""The sentences for each code of a diagnostic."""

from __future__ import annotations

from collections.abc import Iterable
from string import Formatter
from typing import Any

from hrclass.core.diagnostics import Diagnostic
from hrclass.core.text import format_names

# These concern the settings and the fits, not the score. A run gives them as Python warnings.
MINOR = ("setting", "fit", "not_explained")
_ORDER_FLATTERS = (
    "so drift and carry-over in heart rate can flatter any model here. Expect less on recordings "
    "with another order."
)
_RENAME = "data.rename.OLD=NEW"
# A list of names is formatted as `names`, or as `quoted`. A code that is not here has a `text`.
WORDING = {
    "simulated": "The data is simulated. These results say nothing about real people.",
    "some_simulated": "Some data is simulated.",
    "fixed_order": f"Nearly everyone does the activities in the same order, {_ORDER_FLATTERS}",
    "clock": (
        "Elapsed time alone explains the labels: a clock with no heart rate scores {score:.2f}. "
        f"The activities follow a fixed order, {_ORDER_FLATTERS}"
    ),
    "uneven_sampling": (
        "Samples are {sparsest_s:.3g} s apart in {sparsest!r} and {densest_s:.3g} s in "
        "{densest!r}. A model can learn the classes from that. Thin all classes to one rate to see "
        "what heart rate itself says."
    ),
    "copies": (
        "The same stretch of heart rate occurs under several subjects: {subjects:names}. They are "
        "not unseen by each other's models. Remove the copies."
    ),
    "leaky": (
        "The random split is leaky: overlapping windows of the same people are trained on and "
        "scored, so the score overstates what a new person would get. Use split=loso or kfold."
    ),
    "within_subjects": (
        "This is no score on unseen people: each model was trained on other recordings or days of "
        "the person whom it predicts. It says what a personal model would get."
    ),
    "seen_by_start": (
        "The heart rate of {subjects:names} is in the starting model's training data, so this is "
        "no score on unseen people. It flatters the starting model and the fine-tuned one."
    ),
    "perhaps_seen_by_start": (
        "The starting model's file does not identify its training recordings. If any of these "
        "people were among them, this is no score on unseen people."
    ),
    "few_groups": (
        "The interval allows for differences between people, and not between the {n_groups} "
        "values of {by!r}. The score on a further one may lie outside it."
    ),
    "chance": "The interval reaches chance ({chance:.2f}): no skill is shown.",
    "length": (
        "The recordings' length and sampling alone tell the classes apart, with an AUC of "
        "{auc:.2f}. They were recorded differently, and a model may learn that difference."
    ),
    "unstratified": (
        "Leaving out one person makes their class rarer in training, which biases the scores "
        "downwards. Use split=kfold, whose folds are stratified."
    ),
    "hidden_level": (
        "model={model} judges each person against their own heart rate, which can hide differences "
        "in level between people. To keep them, set model.standardize=feature for a network, "
        "model.adapt=false for context, or model.baseline_days=0 model.rhythm=false for daily, "
        "and leave features.standardize=feature."
    ),
    "one_subject": (
        "With one subject there is no interval, since it measures how people differ. So no skill "
        "is shown: the score may be luck."
    ),
    "few_subjects": "With only {n_subjects} subjects, the interval is rough.",
    "unscored_classes": (
        "No window reaches {classes:quoted}, so the score is over the other {n_scored} classes "
        "only. Lower window.size, or raise window.max_gap."
    ),
    "unlearned_classes": (
        "No window is labelled {classes:quoted}, so those seconds are scored but cannot be "
        "learned. Lower window.size or window.stride."
    ),
    "unscored_subjects": (
        "These subjects are not scored, since they lack a labelled stretch of one window: "
        "{subjects:names}."
    ),
    "no_target": (
        "These subjects have no {target!r}, so they are not trained on or scored: {subjects:names}."
    ),
    "one_recording": (
        "These subjects are not scored, since they lack two labelled recordings or days: "
        "{subjects:names}."
    ),
    "unscored_seconds": (
        "{share:.0%} of the labelled seconds lie in stretches shorter than a window and are not "
        "scored. A smaller window.size or a larger window.max_gap reaches more."
    ),
    "fit": "In {folds} of {of_folds} folds: {text}",
    "some_fits": "In some folds: {text}",
    "not_explained": "Nothing is explained: every fold chose to bridge longer gaps.",
    "one_repeat": (
        "With one repeat, the luck of the seed and of the folds cannot be measured. If it is "
        "large, as it can be for a network, intervals are too narrow and p is too small. Use "
        "split.repeats=5 before you quote them."
    ),
    "own_folds": "This experiment makes its own folds by subject, so split={split} was not used.",
    "part_failed": "This experiment could not run. {cause}",
    # Of a trained model's score.
    "seen": (
        "The heart rate of {subjects:names} is in the model's training data, so this is no score "
        "on unseen people."
    ),
    "perhaps_seen": "The recordings look like the model's training data, and may not be unseen.",
    "simulated_model": "The model was trained on simulated data.",
    "only_in_data": (
        "The model does not know {classes:names}, so those labels count as wrong. Map a class "
        f"with {_RENAME}, or leave it out with data.drop."
    ),
    "shared_classes": "On the shared classes it scores {score:.3f}.",
    "only_in_model": (
        "The recordings have no {classes:names}, yet the model calls {share:.0%} of them "
        f"so. If a class has another name here, map it with {_RENAME}."
    ),
    # Of a comparison.
    "run_leaky": "{run} used the leaky random split.",
    "run_seen": "{run} was trained on the people whom it scores.",
    "uneven_repeats": (
        "The runs have different numbers of repeats. A pair uses those that both have."
    ),
    "uneven_classes": (
        "Only some runs score {classes:names}. A mean over fewer classes is an easier score, so do "
        "not rank them."
    ),
    "uneven_seconds": (
        "The runs scored from {least:,} to {most:,} seconds, because longer windows miss short "
        "stretches. A sweep (`hrclass run -m`) pairs them on the same ones."
    ),
}


def describe(diagnostic: Diagnostic) -> str:
    """The diagnostic in words. One that only some of an experiment's runs gave says so."""
    facts = diagnostic.facts
    text = _Formatter().format(WORDING.get(diagnostic.code, "{text}"), **facts)
    return f"{text} ({facts['runs']} of {facts['of_runs']} runs)" if "runs" in facts else text


def major(diagnostics: Iterable[Diagnostic]) -> list[str]:
    """The text of each diagnostic that changes how the score should be read."""
    return [describe(each) for each in diagnostics if each.code not in MINOR]


def minor(diagnostics: Iterable[Diagnostic]) -> list[str]:
    """The text of each diagnostic about the settings and the fits."""
    return [describe(each) for each in diagnostics if each.code in MINOR]


class _Formatter(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec in ("names", "quoted"):
            return format_names(
                [repr(each) for each in value] if format_spec == "quoted" else value
            )
        return format(value, format_spec)
