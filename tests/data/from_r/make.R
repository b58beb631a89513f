# Writes the synthetic files beside it, so that the tests of R's formats need no R.
cells <- c(6, 4, 3, 9)
levels <- c("none", "some", "pi\u00f9")
party <- data.frame(id = 1:22, ill = rep(c(TRUE, FALSE, TRUE, FALSE), cells), cake = rep(c("yes", "yes", "no", "no"), cells))
party$town <- factor(rep_len(levels, 22), levels)
party$dose <- ordered(party$town)
party$began <- as.Date("2020-01-01")
party$ended <- as.POSIXct("2020-01-15", tz = "Asia/Ho_Chi_Minh")
party$weeks <- as.difftime(2, units = "weeks")
party$code <- as.character(1:22)
party$unasked <- NA_real_
again <- party
others <- list(formula = ill ~ cake, place = new.env())
saveRDS(party, "synthetic.rds")
saveRDS(party, "synthetic_xz.rds", compress = "xz", version = 2)
save(others, party, again, file = "synthetic.RData", compress = "bzip2")

# What packages and a working session leave in a file.
kept <- party[c("ill", "cake")]
kept$bmi <- haven::labelled_spss(c(-1, -2, 999, 21:39), c(Refused = -1), na_values = 999, na_range = c(-9, -1))
kept$job <- haven::labelled_spss(rep(c("X", "a"), c(2, 20)), na_values = "X")
kept$onset <- strptime(c(NA, sprintf("2024-06-%02d 00:30", 1:21)), "%Y-%m-%d %H:%M", tz = "Asia/Ho_Chi_Minh")
kept$spring <- as.POSIXct("2024-03-30 22:00", tz = "Europe/Rome")
kept$spring_end <- kept$spring + 6 * 3600
kept$autumn <- as.POSIXct("2024-10-27 00:30", tz = "UTC")
attr(kept$autumn, "tzone") <- "Europe/Rome"
kept$autumn_end <- as.POSIXlt(kept$autumn + 3600) # 02:30 again
saveRDS(kept, "declared.rds")
fit <- lm(ill ~ cake, kept)
helper <- compiler::cmpfun(function(ill, cake = 2) { inner <- function(y) y + cake; for (i in ill) cake <- inner(i); cake })
save(helper, fit, kept, file = "workspace.RData", compress = "xz")
