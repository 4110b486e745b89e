# Fits a forest to one trial, and writes its curves for the patients of another.
import sys

import pandas as pd
from sksurv.ensemble import RandomSurvivalForest
from sksurv.util import Surv

old = pd.read_csv("examples/trial.csv").query("PARAMCD == 'OS'")
new = pd.read_csv("examples/trial-later.csv")[["ARM", "AGE", "STAGE", "AVAL", "CNSR"]]
encode = lambda rows: pd.get_dummies(rows[["ARM", "AGE", "STAGE"]])

forest = RandomSurvivalForest(min_samples_leaf=15, random_state=1).fit(encode(old), Surv.from_arrays(old.CNSR == 0, old.AVAL))
curves = forest.predict_survival_function(encode(new))
for days in [90, 180, 365, 730, 1095, 1825]:
    new[f"survival_{days}"] = [float(curve(days)) for curve in curves]
new.to_csv(sys.argv[1], index=False)
