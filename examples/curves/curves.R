# Fits a Cox model to one trial, and writes its curves for the patients of another.
library(survival)

old <- subset(read.csv("examples/trial.csv"), PARAMCD == "OS")
new <- read.csv("examples/trial-later.csv")[c("ARM", "AGE", "STAGE", "AVAL", "CNSR")]

model <- coxph(Surv(AVAL, CNSR == 0) ~ ARM + AGE + STAGE, old)
days <- c(90, 180, 365, 730, 1095, 1825)
new[paste0("survival_", days)] <- t(summary(survfit(model, new), times = days)$surv)
write.csv(new, commandArgs(TRUE)[1], row.names = FALSE)
