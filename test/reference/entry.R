# Delayed entry and competing events. It can be run alone, from the root: Rscript test/reference/entry.R
library(survival)
d <- read.csv("test/fixtures/gbsg.csv")
row <- seq_len(nrow(d)) - 1
d$time <- ceiling(d$time / 30)
entry <- floor(d$time * (row %% 5) / 5)
times <- c(6, 12, 24, 48, 72)
cox <- lapply(c(efron = "efron", breslow = "breslow"), function(ties) {
  fit <- coxph(Surv(entry, time, event) ~ ., d, weights = 0.5 + row %% 4 * 0.75, ties = ties, robust = FALSE, eps = 1e-11)
  list(coefficients = unname(coef(fit)), standardErrors = unname(sqrt(diag(vcov(fit)))), logLikelihood = fit$loglik[2],
    curves = c(summary(survfit(fit, d[1:3, ]), times = times)$surv))
})
cause <- factor(ifelse(d$event == 0, 0, 1 + row %% 2))
jsonlite::write_json(list(times = times, cox = cox,
  kaplanMeier = summary(survfit(Surv(entry, time, event) ~ 1, d), times = times)$surv,
  incidence = summary(survfit(Surv(d$time, cause) ~ 1), times = times)$pstate[, 2]
), "test/reference/entry.json", digits = I(12), auto_unbox = TRUE)
