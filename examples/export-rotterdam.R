# Writes examples/rotterdam.csv. Run from the repository's root.
baseline <- c("year", "age", "meno", "size", "grade", "nodes", "pgr", "er", "hormon", "chemo")
cohort <- survival::rotterdam[baseline]
cohort$days <- survival::rotterdam$rtime
cohort$relapsed <- survival::rotterdam$recur
write.csv(cohort, "examples/rotterdam.csv", row.names = FALSE, quote = FALSE)
