# One of R's fits, timed. Usage: Rscript peer.R PEER TRAINING.csv TEST.csv TIMES. Prints JSON.
args <- commandArgs(TRUE)
suppressMessages(library(survival))
training <- read.csv(args[2])
test <- read.csv(args[3])
times <- as.numeric(strsplit(args[4], ",")[[1]])

peers <- list(
  coxph = list(package = "survival", fit = function() coxph(Surv(time, event) ~ ., training), curves = function(fit) {
    baseline <- basehaz(fit)
    exp(-outer(c(0, baseline$hazard)[findInterval(times, baseline$time) + 1], predict(fit, test, type = "risk")))
  }),
  survreg = list(package = "survival", fit = function() survreg(Surv(time, event) ~ ., training), curves = function(fit) {
    sapply(predict(fit, test, type = "lp"), function(lp) 1 - psurvreg(times, lp, fit$scale))
  }),
  mgcv = list(package = "mgcv", fit = function() {
    gam(reformulate(sprintf("s(%s)", names(training)[-(1:2)]), "time"), family = cox.ph(), weights = event, data = training)
  }, curves = function(fit) {
    t(sapply(times, function(at) predict(fit, transform(test, time = at), type = "response")))
  }),
  ranger = list(package = "ranger", fit = function() ranger(Surv(time, event) ~ ., training, num.trees = 500, seed = 1, verbose = FALSE), curves = function(fit) {
    predicted <- predict(fit, test, verbose = FALSE)
    t(cbind(1, predicted$survival)[, findInterval(times, predicted$unique.death.times) + 1])
  }),
  randomForestSRC = list(package = "randomForestSRC", fit = function() {
    options(rf.cores = 1, mc.cores = 1)
    rfsrc(Surv(time, event) ~ ., training, ntree = 500, seed = -1, perf.type = "none")
  }, curves = function(fit) {
    t(cbind(1, predict(fit, test[, -(1:2)])$survival)[, findInterval(times, fit$time.interest) + 1])
  }),
  grf = list(package = "grf", fit = function() {
    survival_forest(training[, -(1:2)], training$time, training$event, num.trees = 500, num.threads = 1, seed = 1, compute.oob.predictions = FALSE)
  }, curves = function(fit) t(predict(fit, test[, -(1:2)], failure.times = times)$predictions)),
  # Set as ours is: the same depth, rate and subsamples, and an early stop on 15% of the rows.
  xgboost = list(package = "xgboost", fit = function() {
    part <- function(rows) xgb.DMatrix(as.matrix(training[rows, -(1:2)]), label = with(training[rows, ], ifelse(event == 1, time, -time)))
    aside <- seq_len(nrow(training)) %% 20 < 3
    settings <- list(objective = "survival:cox", tree_method = "hist", max_bin = 64, max_depth = 3, eta = 0.1,
      lambda = 20, subsample = 0.5, colsample_bytree = 0.5, nthread = 1)
    xgb.train(settings, part(!aside), 500, list(aside = part(aside)), early_stopping_rounds = 20, verbose = 0)
  }, curves = function(fit) {
    risk <- function(rows) predict(fit, as.matrix(rows[, -(1:2)]))
    sorted <- training[order(training$time), ]
    hazard <- cumsum(sorted$event / rev(cumsum(rev(risk(sorted)))))
    exp(-outer(c(0, hazard)[findInterval(times, sorted$time) + 1], risk(test)))
  })
)
peer <- peers[[args[1]]]
suppressMessages(library(peer$package, character.only = TRUE))
seconds <- system.time(fit <- peer$fit())[["elapsed"]]
whole <- proc.time()[["elapsed"]]
status <- if (file.exists("/proc/self/status")) grep("VmHWM", readLines("/proc/self/status"), value = TRUE) else NA
result <- list(fit = seconds, process = whole, megabytes = as.numeric(gsub("\\D", "", status)) / 1024, curves = c(peer$curves(fit)))
cat(jsonlite::toJSON(result, auto_unbox = TRUE, digits = 8, na = "null"))
