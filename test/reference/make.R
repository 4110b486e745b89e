# Asks R for the values that the tests compare with. From the root: Rscript test/reference/make.R
suppressMessages({ library(survival); library(mgcv); library(glmnet); library(ranger); library(pec) })
save <- function(name, value) {
  jsonlite::write_json(value, file.path("test/reference", paste0(name, ".json")), digits = I(12), auto_unbox = TRUE)
}

cohort <- function(frame, time, event, features) {
  frame <- na.omit(data.frame(time = frame[[time]], event = as.integer(event), frame[features]))
  rownames(frame) <- NULL
  frame
}
cohorts <- list(
  gbsg = cohort(gbsg, "rfstime", gbsg$status, c("age", "meno", "size", "grade", "nodes", "pgr", "er", "hormon")),
  pbc = cohort(pbc, "time", pbc$status == 2, c("age", "edema", "bili", "albumin", "protime", "platelet", "stage")),
  veteran = cohort(transform(veteran, small = +(celltype == "smallcell"), adeno = +(celltype == "adeno")),
    "time", veteran$status, c("trt", "karno", "diagtime", "age", "prior", "small", "adeno"))
)
for (name in names(cohorts)) write.csv(cohorts[[name]], sprintf("test/fixtures/%s.csv", name), row.names = FALSE, quote = FALSE)
cohorts <- lapply(setNames(nm = names(cohorts)), function(name) read.csv(sprintf("test/fixtures/%s.csv", name)))

# Regressions, on times in whole months so that ties are heavy.
monthly <- transform(cohorts$gbsg, time = ceiling(time / 30))
times <- c(6, 12, 24, 48, 72)
regressions <- list()
for (weighted in c(FALSE, TRUE)) {
  w <- if (weighted) 0.5 + (seq_len(nrow(monthly)) - 1) %% 4 * 0.75 else rep(1, nrow(monthly))
  for (ties in c("efron", "breslow")) {
    fit <- coxph(Surv(time, event) ~ ., monthly, weights = w, ties = ties, robust = FALSE, eps = 1e-11)
    regressions[[length(regressions) + 1]] <- list(learner = "cox", ties = ties, weighted = weighted,
      coefficients = unname(coef(fit)), standardErrors = unname(sqrt(diag(vcov(fit)))), logLikelihood = fit$loglik[2],
      curves = c(summary(survfit(fit, monthly[1:3, ]), times = times)$surv))
  }
  for (family in c("weibull", "exponential", "lognormal", "loglogistic")) {
    fit <- survreg(Surv(time, event) ~ ., monthly, weights = w, dist = family, rel.tolerance = 1e-13)
    regressions[[length(regressions) + 1]] <- list(learner = family, weighted = weighted, scale = fit$scale,
      coefficients = unname(coef(fit)), standardErrors = unname(sqrt(diag(vcov(fit)))), logLikelihood = fit$loglik[2],
      curves = c(sapply(predict(fit, monthly[1:3, ], type = "lp"), function(lp) 1 - psurvreg(times, lp, fit$scale, family))))
  }
}
save("regressions", list(times = times, fits = regressions))

smooths <- function(frame, select) {
  curved <- Filter(function(x) length(unique(frame[[x]])) > 5, names(frame)[-(1:2)])
  # With selection tcsurv shrinks linear terms too and mgcv does not, so the two are compared without any.
  terms <- if (select) sprintf("s(%s)", curved) else sapply(names(frame)[-(1:2)], function(x) if (x %in% curved) sprintf("s(%s)", x) else x)
  fit <- gam(reformulate(terms, "time"), family = cox.ph(), weights = event, data = frame, method = "REML", select = select)
  round(unname(c(predict(fit))), 3)
}
save("mgcv", list(plain = lapply(cohorts, smooths, FALSE), selected = lapply(cohorts, smooths, TRUE)))

untied <- transform(cohorts$pbc, time = time + seq_along(time) / 1e4)
penalties <- c(0.2, 0.1, 0.05, 0.02, 0.005)
path <- glmnet(as.matrix(untied[-(1:2)]), Surv(untied$time, untied$event), family = "cox", lambda = penalties, thresh = 1e-14)
save("glmnet", list(penalties = penalties, coefficients = unname(t(as.matrix(coef(path))))))

# Forests: five-fold held-out Brier scores, with row i in fold i mod 5.
brier <- function(curves, frame, times) {
  scores <- pec(list(m = cbind(1, curves)), Surv(time, event) ~ 1, frame, times = c(0, times), exact = FALSE, reference = FALSE, verbose = FALSE)
  scores$AppErr$m[-1]
}
save("ranger", lapply(cohorts, function(frame) {
  times <- unname(quantile(frame$time, 1:16 / 20, type = 1))
  curves <- matrix(0, nrow(frame), length(times))
  for (fold in 0:4) {
    out <- (seq_len(nrow(frame)) - 1) %% 5 == fold
    predicted <- predict(ranger(Surv(time, event) ~ ., frame[!out, ], seed = 1), frame[out, ])
    curves[out, ] <- cbind(1, predicted$survival)[, findInterval(times, predicted$unique.death.times) + 1]
  }
  list(times = times, brier = brier(curves, frame, times))
}))

# Scores of a coarse Cox model, so that times and predictions are both tied.
fit <- coxph(Surv(time, event) ~ grade + nodes, monthly)
risk <- predict(fit)
curves <- t(summary(survfit(fit, monthly), times = times)$surv)
save("metrics", list(times = times, brier = brier(curves, monthly, times),
  harrell = concordance(Surv(time, event) ~ risk, monthly, reverse = TRUE)$concordance,
  uno = concordance(Surv(time, event) ~ risk, monthly, reverse = TRUE, timewt = "n/G2", ymax = 60)$concordance))

shapes <- expand.grid(p = c(0.01, 0.05), n = c(3, 29, 500.5, 5e4, 2e6), share = c(0.02, 0.9, 0.999, 1))
shapes <- transform(shapes, a = n * share, b = n * (1 - share) + 1)
z <- c(-9, -1, 0.5, 8, 30, 40, 300)
save("distributions", list(beta = cbind(shapes[c("p", "a", "b")], quantile = qbeta(shapes$p, shapes$a, shapes$b)),
  z = z, logTail = pnorm(z, lower.tail = FALSE, log.p = TRUE), chiSquare = pchisq(c(1, 9, 25), 9, lower.tail = FALSE)))

freedom <- c(0.25, 0.7, 1, 4.5, 29, 5e4, 1e9)
save("student", list(nine = qt(0.95, 9), fractional = qt(0.95, 100 / 34 - 1), freedom = freedom, quantile = qt(0.95, freedom)))

# Si and Qiu's settings, from their table: P(T > 4) and P(C > 4) at w = 1, 2.5, 3, 0.5, 2, 1, 1, 1, 1, 3, or its first value alone.
w <- c(1, 2.5, 3, 0.5, 2, 1, 1, 1, 1, 3)
above <- function(mean, spread) plnorm(4, mean, spread, lower.tail = FALSE)
ten <- 0.126 * (w[1] + sqrt(w[3] * w[5])) + 1
save("settings", list(w = w, chances = list(
  c(above(0.632, 2), exp(-0.4)), c(above(1, 0.5), exp(-0.4)), c(above(1, 0.5), exp(-4 * 0.32)),
  c(above(1.5, 0.5), above(2.02, 0.5)), c(above(ten, 1), exp(-4 * 0.35)), c(above(ten, 4.5 / 4), exp(-4 * 0.35)))))

# The log-density and the log-survival of each AFT error, far into both tails.
z <- c(-30, -6, -1, 0.3, 2.5, 6)
save("errors", list(z = z,
  weibull = list(event = dweibull(exp(z), 1, log = TRUE) + z, censored = pweibull(exp(z), 1, lower.tail = FALSE, log.p = TRUE)),
  lognormal = list(event = dnorm(z, log = TRUE), censored = pnorm(z, lower.tail = FALSE, log.p = TRUE)),
  loglogistic = list(event = dlogis(z, log = TRUE), censored = plogis(z, lower.tail = FALSE, log.p = TRUE))))

# The whole range that alpha, beta and the number of cases allow.
extremes <- expand.grid(p = c(1e-100, 1e-12, 1e-4, 0.05, 0.49), cases = c(2, 30, 1e4, 1e7, 1e10), coverage = c(0.001, 0.5, 0.9, 0.9999))
extremes <- with(extremes, data.frame(p = p, a = cases * coverage, b = cases * (1 - coverage) + 1))
save("beta-tails", cbind(extremes, quantile = with(extremes, qbeta(p, a, b))))

source("test/reference/entry.R")
source("test/reference/describe.R")
source("test/reference/validation.R")
