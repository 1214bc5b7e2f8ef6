"""Stage: every table, figure and metric of reports/paper."""

import pandas as pd

from ..common import load_params, markdown, progress, write_json, write_table, write_text
from . import CHORDS, REPORTS
from .experiment import Experiment
from .figures import draw_confusions, draw_features
from .folds import interval
from .models import CONTROLS, GRID, HEADLINE, Setup, load_models
from .tables import paper_tables


def grid(experiment: Experiment) -> pd.DataFrame:
    return pd.DataFrame(
        {"features": setup.features, "model": setup.model, "mixer": mixer}
        | {"test_files": experiment.file_accuracy(setup, mixer)}
        | experiment.on_changes(setup, mixer)
        for setup in progress(GRID, "grid")
        for mixer in experiment.mixers
    )


def main() -> None:
    experiment = Experiment(load_models(), load_params("paper"))
    results, tables, files = grid(experiment), paper_tables(experiment), experiment.files(HEADLINE)
    write_table(REPORTS / "grid", results, 2)
    write_text(REPORTS / "tables.md", "\n".join(f"## {title}\n\n{markdown(t, 2)}" for title, t in tables.items()))
    flat = pd.concat(tables, names=["table"]).reset_index(level=0)
    write_text(REPORTS / "tables.csv", flat.round(2).to_csv(index=False))
    write_table(REPORTS / "by_octave", files.pivot_table("right", "octave", "instrument").reset_index())
    write_table(
        REPORTS / "by_instrument",
        files.groupby("instrument")["right"]
        .agg(["mean", "size"])
        .reset_index()
        .set_axis(["instrument", "accuracy", "files"], axis=1),
        2,
    )
    controls = [(name, experiment.file_accuracy(setup)) for name, setup in CONTROLS.items()]
    write_table(REPORTS / "controls", pd.DataFrame(controls, columns=["CRP, GDA and HMM", "test_files"]), 2)
    symbols = dict(enumerate(chord.symbol for chord in CHORDS)) | {-1: "N"}
    answers = files.assign(label=files["label"].map(symbols), estimate=files["estimate"].map(symbols))
    write_text(REPORTS / "predictions.csv", answers[["file", "label", "estimate"]].to_csv(index=False))
    draw_features(experiment.single)
    piano = experiment.files(Setup("chroma", "gda", "piano")).query("instrument == 'piano'")
    draw_confusions({"Chroma, GDA, HMM: piano": piano, "CRP, GDA, HMM: all instruments": files})
    folded = experiment.folds[HEADLINE.features].files
    by_fold = folded.groupby("fold").agg(
        voting_frames=("voting_frames", "first"), files=("right", "size"), right=("right", "sum")
    )
    write_table(REPORTS / "folds", by_fold.reset_index())
    low, high = interval(folded["right"])
    metrics = {
        "headline_accuracy": files["right"].mean(),
        "cross_validated_accuracy": 100 * folded["right"].mean(),
        "cross_validated_low": low,
        "cross_validated_high": high,
        "cross_validated_with_every_frame": 100 * folded["plain"].mean(),
        "sticky_accuracy": experiment.file_accuracy(HEADLINE, "sticky_hmm"),
        "split_by_frame_accuracy": experiment.file_accuracy(HEADLINE._replace(split="frame")),
        "changing_frames_uniform": experiment.on_changes(HEADLINE, "hmm")["changing_frames"],
        "changing_frames_sticky": experiment.on_changes(HEADLINE, "sticky_hmm")["changing_frames"],
    }
    counts = {"test_files": len(files), "frames": len(experiment.single.frames)}
    write_json(REPORTS / "metrics.json", {name: round(float(value), 2) for name, value in metrics.items()} | counts)


if __name__ == "__main__":
    main()
