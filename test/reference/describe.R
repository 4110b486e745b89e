# A first look at a study. It can be run alone, from the root: Rscript test/reference/describe.R
library(survival)
d <- read.csv("test/fixtures/gbsg.csv")
row <- seq_len(nrow(d)) - 1
d <- transform(d, time = ceiling(time / 30), w = 0.5 + row %% 4 * 0.75, site = row %% 40, n = 1 + row %% 3,
  stage = c("I", "II", "III")[grade], cause = factor(ifelse(event == 0, 0, 1 + row %% 2)))
d <- transform(d, entry = floor(time * (row %% 5) / 5), stage = relevel(factor(stage), "II"))
times <- c(6, 12, 24, 48, 72)
flat <- function(...) unname(c(rbind(...)))

# survdiff takes no entry times, so there the test is written out.
lateLogRank <- function(data) {
  excess <- variance <- 0
  for (t in unique(data$time[data$event == 1])) {
    n <- c(table(data$stage[data$entry < t & data$time >= t]))
    o <- c(table(data$stage[data$event == 1 & data$time == t]))
    excess <- excess + o - sum(o) * n / sum(n)
    variance <- variance + sum(o) * (sum(n) - sum(o)) / (sum(n) - 1) * (diag(n) / sum(n) - outer(n, n) / sum(n)^2)
  }
  c(excess[-1] %*% solve(variance[-1, -1], excess[-1]))
}

figures <- function(y, data, robust = FALSE) {
  data$y <- y
  fits <- if (robust) list(
    survfit(y ~ hormon, data, conf.type = "log-log", weights = w, cluster = site, robust = TRUE),
    coxph(y ~ age + nodes + stage, data, weights = w, cluster = site, eps = 1e-11),
    coxph(y ~ stage, data, weights = w, cluster = site, ties = "breslow")$rscore
  ) else list(
    survfit(y ~ hormon, data, conf.type = "log-log"),
    coxph(y ~ age + nodes + stage, data, eps = 1e-11),
    if (ncol(y) == 2) survdiff(y ~ stage, data)$chisq else lateLogRank(data)
  )
  at <- summary(fits[[1]], times = times)
  table <- summary(fits[[1]], rmean = min(tapply(data$time, data$hormon, max)))$table
  cox <- summary(fits[[2]])
  found <- list(survival = flat(at$surv, at$lower, at$upper), median = flat(table[, "median"], table[, "0.95LCL"], table[, "0.95UCL"]),
    mean = unname(table[, "rmean"]), logRank = c(fits[[3]]),
    hazardRatios = flat(cox$conf.int[, 1], cox$conf.int[, 3], cox$conf.int[, 4], cox$coefficients[, "Pr(>|z|)"]))
  if (!robust) found <- c(found, list(meanError = unname(table[, "se(rmean)"]), proportional = unname(cox.zph(fits[[2]])$table[1:3, "p"])))
  if (ncol(y) == 3) return(found)
  weibull <- if (robust) survreg(y ~ 1, data, weights = w, cluster = site) else survreg(y ~ 1, data)
  limits <- function(slopes, value) exp(value + c(0, -1, 1) * qnorm(0.975) * c(sqrt(slopes %*% weibull$var %*% slopes)))
  tenth <- weibull$scale * log(-log(0.9))
  c(found, list(weibull = unname(c(limits(c(0, 1), -log(weibull$scale)), limits(c(1, 0), coef(weibull)), limits(c(1, tenth), coef(weibull) + tenth)))))
}
incidence <- function(fit) with(summary(fit, times = times), flat(pstate[, 2], lower[, 2], upper[, 2]))
many <- d[rep(row + 1, d$n), ]
d$id <- row

stratified <- function(y, data, robust = FALSE) {
  data <- transform(data, stage = relevel(stage, "III"))
  data$y <- y
  fit <- if (robust) coxph(y ~ age + nodes + stage + strata(meno, hormon), data, weights = w, cluster = site, eps = 1e-11)
    else coxph(y ~ age + nodes + stage + strata(meno, hormon), data, eps = 1e-11)
  cox <- summary(fit)
  found <- list(hazardRatios = flat(cox$conf.int[, 1], cox$conf.int[, 3], cox$conf.int[, 4], cox$coefficients[, "Pr(>|z|)"])[c(1:8, 13:16, 9:12)])
  if (robust) return(c(found, logRank = c(coxph(y ~ stage + strata(meno, hormon), data, weights = w, cluster = site, ties = "breslow")$rscore)))
  c(found, list(proportional = unname(cox.zph(fit)$table[1:3, "p"])), if (ncol(y) == 2) list(logRank = survdiff(y ~ stage + strata(meno, hormon), data)$chisq))
}
gray <- function(data, ...) cmprsk::cuminc(data$time, as.character(data$cause), data$stage, ..., cencode = "0")$Tests["1", "stat"]

# Stage I has no events here, so only the other stages have a finite ratio.
spared <- transform(d, event = event * (stage != "I"))
limit <- coxph(Surv(time, event) ~ age + I(stage == "III"), spared, subset = stage != "I", eps = 1e-11)
jsonlite::write_json(list(times = times,
  plain = figures(with(d, Surv(time, event)), d), counts = figures(with(many, Surv(time, event)), many),
  entry = figures(with(d, Surv(entry, time, event)), d), robust = figures(with(d, Surv(time, event)), d, TRUE),
  robustEntry = figures(with(d, Surv(entry, time, event)), d, TRUE),
  stratified = list(plain = stratified(with(d, Surv(time, event)), d), counts = stratified(with(many, Surv(time, event)), many),
    entry = stratified(with(d, Surv(entry, time, event)), d), robust = stratified(with(d, Surv(time, event)), d, TRUE),
    robustEntry = stratified(with(d, Surv(entry, time, event)), d, TRUE)),
  gray = list(plain = gray(d), counts = gray(many), strata = gray(d, strata = d$meno)),
  spared = list(coefficients = unname(coef(limit)), errors = unname(sqrt(diag(vcov(limit))))),
  restingMedian = quantile(survfit(Surv(c(1, 2, 3, 10), c(1, 1, 0, 0)) ~ 1), 0.5, conf.int = FALSE)[[1]],
  atRisk = summary(survfit(Surv(time, event) ~ 1, d), times = times)$n.risk,
  followUp = median(survfit(Surv(time, 1 - event) ~ 1, d))[[1]],
  incidence = incidence(survfit(Surv(time, cause) ~ 1, d, conf.type = "log-log")),
  robustIncidence = incidence(survfit(Surv(entry, time, cause) ~ 1, d, conf.type = "log-log", id = id, cluster = site, weights = w))
), "test/reference/describe.json", digits = I(12), auto_unbox = TRUE)
