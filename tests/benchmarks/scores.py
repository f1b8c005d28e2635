"""Rest against arithmetic: accuracy (%) by subject, on the real eegmat recordings."""

import os
from pathlib import Path

import pandas as pd
from pyriemann.estimation import Covariances
from pyriemann.tangentspace import TangentSpace
from recordings import eegmat_windows
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline

from mne_mentaltask.evaluation import compare_features, default_features
from mne_mentaltask.features import BinnedAmplitude


def measure():
    folder = Path(os.environ["MNE_MENTALTASK_TEST_DATA"])
    peer = make_pipeline(Covariances("oas"), TangentSpace(), LogisticRegression())
    table = pd.DataFrame(
        {
            subject: compare_features(
                eegmat_windows(folder, subject),
                [*default_features(), BinnedAmplitude()],
                pipelines={"pyRiemann tangent space": peer},
                n_folds=6,
            ).set_index("features")["accuracy"]
            for subject in range(4)
        }
    )
    return (100 * table.assign(mean=table.mean(axis=1))).round(1)
