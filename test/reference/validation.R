# A validation of a given risk. It can be run alone, from the root: Rscript test/reference/validation.R
library(survival)
d <- read.csv("test/fixtures/gbsg.csv")
row <- seq_len(nrow(d)) - 1
at <- 48
d <- transform(d, time = ceiling(time / 30), w = 0.5 + row %% 4 * 0.75, site = row %% 40,
  risk = plogis(-1.2 + 0.6 * log(1 + nodes) - 0.3 * hormon))
d <- transform(d, event = event * (time <= at), time = pmin(time, at), cll = log(-log(1 - risk)))
d$cause <- factor(d$event * (1 + (row %% 3 == 0)))

riskOf <- function(data) 1 - summary(survfit(Surv(time, event) ~ 1, data, weights = w), times = at)$surv
incidenceOf <- function(data) summary(survfit(Surv(time, cause) ~ 1, data, weights = w), times = at)$pstate[, 2]
netBenefit <- function(data, observed) sapply(c(0.3, 0.45, 0.6), function(q) {
  chance <- observed(data[data$risk >= q, ])
  weighted.mean(data$risk >= q, data$w) * (chance - (1 - chance) * q / (1 - q))
})

# The AUC and the Brier score, pair by pair and row by row. An event comes before a censoring at the same time.
weighted <- function(data, isCase) {
  G <- survfit(Surv(time - event / 2, 1 - event) ~ 1, data, weights = w)
  w <- data$w * (data$event == 1 | data$time == at) / stepfun(G$time, c(1, G$surv))(data$time - 0.25)
  order <- (sign(outer(data$risk[isCase], data$risk[!isCase], "-")) + 1) / 2
  list(auc = weighted.mean(order, outer(w[isCase], w[!isCase])), brier = weighted.mean((isCase - data$risk)^2, w))
}

figures <- function(data, robust) {
  data$id <- if (robust) data$site else seq_len(nrow(data))
  harrell <- concordance(Surv(time, event) ~ risk, data, weights = w, cluster = id, reverse = TRUE)
  slope <- coxph(Surv(time, event) ~ cll, data, weights = w, cluster = id, eps = 1e-11)
  km <- summary(survfit(Surv(time, event) ~ 1, data, weights = w, cluster = id, robust = TRUE), times = at)
  c(weighted(data, data$event == 1), list(harrell = harrell$concordance, harrellError = sqrt(c(harrell$var)),
    uno = concordance(Surv(time, event) ~ risk, data, weights = w, reverse = TRUE, timewt = "n/G2")$concordance,
    observed = 1 - km$surv, observedError = km$std.err, expected = weighted.mean(data$risk, data$w),
    slope = unname(coef(slope)), slopeError = sqrt(c(if (robust) slope$var else slope$naive.var)),
    netBenefit = netBenefit(data, riskOf)))
}

plain <- transform(d, w = 1)
knots <- quantile(plain$cll, c(0.1, 0.5, 0.9), type = 1)
spline <- coxph(Surv(time, event) ~ splines::ns(cll, knots = knots[2], Boundary.knots = knots[-2]), plain, eps = 1e-11)
smooth <- summary(survfit(spline, plain, conf.type = "log-log"), times = at)
distances <- abs(1 - c(smooth$surv) - plain$risk)
middle <- which(plain$cll == knots[2])[1]

jsonlite::write_json(list(
  plain = figures(plain, FALSE), robust = figures(d, TRUE),
  distances = unname(c(mean(distances), quantile(distances, c(0.5, 0.9), type = 1))),
  middle = list(predicted = plain$risk[middle], observed = 1 - c(smooth$surv[middle], smooth$upper[middle], smooth$lower[middle])),
  competing = c(weighted(d, d$cause == 1), list(observed = incidenceOf(d), netBenefit = netBenefit(d, incidenceOf)))
), "test/reference/validation.json", digits = I(12), auto_unbox = TRUE)
