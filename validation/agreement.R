# Writes book/r-values.csv, which Appendix C sets beside relia's. Run it from the top folder.
library(survival)
library(nlme)
printed <- function(name) read.csv(file.path("relia", "datasets", paste0(name, ".csv")))
rows <- NULL
keep <- function(model, r, values) {
  rows <<- rbind(rows, data.frame(model, r, quantity = names(values), value = signif(values, 9)))
}

device <- transform(printed("device_a"), x = 11605 / (temperature_c + 273.15))
for (name in c("exponential", "weibull", "lognormal")) {
  fit <- survreg(Surv(hours, failed) ~ x, device, weights = count, dist = name)
  keep(paste("Device-A,", name), "survreg", c(slope = coef(fit)[[2]], loglik = fit$loglik[2]))
}
at_60 <- subset(device, temperature_c == 60)
end <- summary(survfit(Surv(hours, failed) ~ 1, at_60, weights = count, conf.type = "log-log"), 5000)
keep("Device-A, Kaplan-Meier at 60 C", "survfit", c(lower = end$lower, upper = end$upper))

alloy <- printed("alloy_a")
paris <- crack_in ~ (0.9^(1 - m/2) + (1 - m/2) * exp(lc) * pi^(m/2) * megacycles)^(2 / (2 - m))
mixed <- function(fit) c(m = fixef(fit)[["m"]], sigma = fit$sigma, loglik = fit$logLik)
start <- c(lc = -1.7, m = 5.2)
keep("Alloy-A, specimen 1", "nls", coef(nls(paris, subset(alloy, specimen == 1), c(lc = -1, m = 4.5)))["m"])
fit <- nlme(paris, alloy, fixed = lc + m ~ 1, random = lc + m ~ 1 | specimen, start = start)
keep("Alloy-A, length on cycles", "nlme", mixed(fit))
inverse <- megacycles ~ (crack_in^(1 - m/2) - 0.9^(1 - m/2)) / ((1 - m/2) * exp(lc) * pi^(m/2)) | specimen
fit <- suppressWarnings(nlme(do.call(nlsList, list(inverse, quote(alloy), start))))
keep("Alloy-A, cycles on length", "nlme", mixed(fit))
alloy$B <- splines::bs(alloy$megacycles, knots = 0.09)
fit <- suppressWarnings(lme(I(crack_in - 0.9) ~ B - 1, alloy, ~ B - 1 | specimen,
                            control = lmeControl(returnObject = TRUE)))
keep("Alloy-A, splines", "lme", c(sigma = fit$sigma, loglik = fit$logLik))

write.csv(rows, file.path("book", "r-values.csv"), row.names = FALSE)
