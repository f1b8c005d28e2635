"""The commands' jobs with MNE and pyRiemann alone: ``by_hand.py JOB FILE [OUT]``."""

import sys

import mne


def windows(raw, duration):
    raw.filter(1, 40)
    events, _ = mne.events_from_annotations(
        raw, {"left_hand": 1, "right_hand": 2}, chunk_duration=duration
    )
    epochs = mne.Epochs(raw, events, tmin=0, tmax=duration, baseline=None, preload=True)
    starts = raw.time_as_index(raw.annotations.onset, use_rounding=True)
    trials = starts.searchsorted(epochs.events[:, 0], "right")
    return epochs.get_data(), epochs.events[:, 2], trials


def decode(job, raw):
    import joblib
    from pyriemann.estimation import Covariances
    from pyriemann.tangentspace import TangentSpace
    from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
    from sklearn.linear_model import LogisticRegression
    from sklearn.model_selection import StratifiedGroupKFold, cross_val_score
    from sklearn.pipeline import make_pipeline

    X, y, trials = windows(raw, 0.5 if job == "compare" else 2)
    models = [make_pipeline(Covariances("oas"), TangentSpace(), LogisticRegression())]
    if job == "compare":
        models += [make_pipeline(mne.decoding.CSP(), LinearDiscriminantAnalysis())]
    for model in models:
        print(cross_val_score(model, X, y, groups=trials, cv=StratifiedGroupKFold(5)))
    if job == "train":
        joblib.dump(models[0].fit(X, y), sys.argv[3])


if __name__ == "__main__":
    mne.set_log_level("error")
    job, recording = sys.argv[1], mne.io.read_raw(sys.argv[2], preload=True)
    print(recording) if job == "info" else decode(job, recording)
