# One of scikit-survival's fits, timed. It takes and prints the same as peer.R.
import time

started = time.perf_counter()
import json
import resource
import sys

import numpy as np
from sksurv.ensemble import GradientBoostingSurvivalAnalysis, RandomSurvivalForest
from sksurv.util import Surv

name, *files, times = sys.argv[1:]
training, test = (np.loadtxt(file, delimiter=",", skiprows=1) for file in files)
model = {
    "RandomSurvivalForest": RandomSurvivalForest(n_estimators=500, min_samples_leaf=15, n_jobs=1, random_state=1),
    # Set as ours is: the same depth, rate and subsamples, and an early stop on 15% of the rows.
    "GradientBoostingSurvivalAnalysis": GradientBoostingSurvivalAnalysis(
        n_estimators=500, subsample=0.5, max_features=0.5, n_iter_no_change=20, validation_fraction=0.15, random_state=1
    ),
}[name]
before = time.perf_counter()
model.fit(training[:, 2:], Surv.from_arrays(training[:, 1] == 1, training[:, 0]))
after = time.perf_counter()
megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
steps = np.searchsorted(model.unique_times_, [float(at) for at in times.split(",")], side="right") - 1
curves = model.predict_survival_function(test[:, 2:], return_array=True)[:, steps]
print(json.dumps({"fit": after - before, "process": after - started, "megabytes": megabytes, "curves": curves.ravel().tolist()}))
