"""Runs each line of docs/guides/from-python.md on the veteran cohort, and writes the figures that tcsurv must match."""
import json
from pathlib import Path

import lifelines as ll
import numpy as np
import pandas as pd
import sksurv
from lifelines.statistics import logrank_test
from lifelines.utils import concordance_index
from sksurv import compare, ensemble, linear_model, metrics, nonparametric
from sksurv.util import Surv

here = Path(__file__).parent
rows = pd.read_csv(here / "../fixtures/veteran.csv")[["time", "event", "trt", "karno", "age"]]
features, outcome = rows[["trt", "karno", "age"]], Surv.from_dataframe("event", "time", rows)
columns, first = dict(duration_col="time", event_col="event"), features[:1]
one, two = (rows[rows.trt == arm] for arm in sorted(set(rows.trt)))
cox = ll.CoxPHFitter().fit(rows, **columns, fit_options=dict(precision=1e-12, r_precision=1e-14))
breslow = linear_model.CoxPHSurvivalAnalysis().fit(features, outcome)
late = rows.assign(entry=rows.time * (rows.index % 4) / 5)
families = dict(weibull=(ll.WeibullAFTFitter, "lambda_"), lognormal=(ll.LogNormalAFTFitter, "mu_"), loglogistic=(ll.LogLogisticAFTFitter, "alpha_"))

figures = dict(
    versions=dict(lifelines=ll.__version__, sksurv=sksurv.__version__),
    kaplanMeier=ll.KaplanMeierFitter().fit(rows.time, rows.event).predict(100),
    logRank=[logrank_test(one.time, two.time, one.event, two.event).test_statistic, compare.compare_survival(outcome, rows.trt)[0]],
    efron=list(cox.params_),
    breslow=list(breslow.coef_),
    entry=list(ll.CoxPHFitter().fit(late, **columns, entry_col="entry").params_),
    survival=breslow.predict_survival_function(first)[0](100).item(),
    conditional=(cox.predict_survival_function(first, times=[50], conditional_after=[50]) * cox.predict_survival_function(first, times=[50]) / cox.predict_survival_function(first, times=[100]).values).values.item(),
    **{name: list(fitter().fit(rows, **columns, fit_options=dict(ftol=1e-14, maxiter=5000)).params_[part][features.columns]) for name, (fitter, part) in families.items()},
)
assert abs(figures.pop("conditional") - 1) < 1e-6, "conditional_after counts its times from then"

# These differ in their tuning or their purpose, so they are only run.
ll.CoxPHFitter(penalizer=0.1, l1_ratio=0.5).fit(rows.assign(w=1.5, c=rows.index // 2), **columns, weights_col="w", cluster_col="c")
ll.CoxTimeVaryingFitter().fit(late.assign(id=rows.index), id_col="id", start_col="entry", stop_col="time", event_col="event")
causes = rows.event * (1 + rows.index % 2)
ll.AalenJohansenFitter(seed=1).fit(rows.time, causes, event_of_interest=1)
nonparametric.cumulative_incidence_competing_risks(causes, rows.time)
nonparametric.kaplan_meier_estimator(outcome["event"], rows.time, time_enter=late.entry)
linear_model.CoxnetSurvivalAnalysis().fit(features, outcome)
for learner in [ensemble.RandomSurvivalForest, ensemble.GradientBoostingSurvivalAnalysis]:
    learner().fit(features, outcome, sample_weight=np.ones(len(rows)))
assert cox.predict_percentile(first, p=0.9) < cox.predict_percentile(first, p=0.5)
concordance_index(rows.time, -cox.predict_partial_hazard(features), rows.event)
metrics.concordance_index_ipcw(outcome, outcome, breslow.predict(features))
metrics.integrated_brier_score(outcome, outcome, [curve([50, 100]) for curve in breslow.predict_survival_function(features)], [50, 100])

(here / "from-python.json").write_text(json.dumps(figures) + "\n")
