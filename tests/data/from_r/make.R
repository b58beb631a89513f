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
