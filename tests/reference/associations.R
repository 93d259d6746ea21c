# Makes small simulated studies, and the answers of lme4, lmerTest and limma for them.
# Run in this folder: Rscript associations.R
suppressMessages({library(lmerTest); library(limma)})
set.seed(1)
save <- function(table, name) write.table(table, name, sep = "\t", quote = FALSE, row.names = FALSE)
control <- lmerControl(optimizer = "bobyqa", optCtrl = list(rhoend = 1e-12), check.conv.singular = "ignore")

# Unbalanced plexes. The outcome `flat` has no variance between plexes, which gives singular fits.
sizes <- c(7, 3, 6, 1, 5, 7, 2, 4)
plex <- rep(seq_along(sizes), sizes)
n <- length(plex)
design <- data.frame(Fraction_Group = plex, Fraction = 1, Spectra_Filepath = paste0("p", plex, ".mzML"),
                     Label = sequence(sizes), Sample = paste0("s", seq_len(n)), age = round(runif(n, 20, 70)),
                     sex = sample(c("f", "m"), n, TRUE), status = rep(c("case", "control"), length.out = n))
values <- matrix(rnorm(24 * n, sd = 0.5 / sqrt(rchisq(24, 5) / 5)), 24, dimnames = list(paste0("P", 1:24), design$Sample))
design$outcome <- round(2 * values[1, ] - values[2, ] + rnorm(8)[plex] + design$age / 40 + rnorm(n, sd = 0.6), 4)
noise <- rnorm(n)
design$flat <- round(noise - ave(noise, plex), 4)
values[cbind(sample(3:24, 50, TRUE), sample(n, 50, TRUE))] <- NA
linear <- signif(2^values, 6)
values <- log2(linear)
save(design, "associations.design.tsv")
save(data.frame(protein = rownames(linear), linear), "associations.matrix.tsv")

mixed <- function(case, formula, proteins) {
  fit <- lmer(formula, cbind(design, plex, x = t(values[proteins, , drop = FALSE])), control = control)
  found <- tail(coef(summary(fit)), length(proteins))
  parts <- as.data.frame(VarCorr(fit))$vcov
  y <- model.response(model.frame(fit))
  data.frame(case, protein = proteins, estimate = found[, 1], std_error = found[, 2], df = found[, 3],
             p_value = found[, 5], between_batch_share = parts[1] / sum(parts),
             r_squared = 1 - sum(residuals(fit)^2) / sum((y - mean(y))^2))
}
each <- function(case, left, more = "") do.call(rbind, lapply(rownames(values)[1:8], function(protein) {
  x <- values[protein, ]
  mixed(case, as.formula(paste(left, "~", more, "x + (1 | plex)"), env = environment()), protein)
}))
levels <- lmFit(values, model.matrix(~ factor(plex) + I(status == "case"), design))
last <- ncol(coef(levels))
two <- function(case, sd, df) {
  se <- levels$stdev.unscaled[, last] * sd
  data.frame(case, protein = rownames(values), estimate = coef(levels)[, last], std_error = se, df,
             p_value = 2 * pt(-abs(coef(levels)[, last] / se), df), between_batch_share = NA, r_squared = NA)
}
moderated <- eBayes(levels)
answers <- rbind(each("unbalanced", "outcome"), each("singular", "flat"), each("covariates", "outcome", "age + sex +"),
                 mixed("joint", outcome ~ x.P1 + x.P2 + x.P5 + (1 | plex), c("P1", "P2", "P5")),
                 two("levels", levels$sigma, levels$df.residual),
                 two("moderated", sqrt(moderated$s2.post), moderated$df.total))
save(format(answers, digits = 8, trim = TRUE), "associations.expected.tsv")

# Eqs. 7 and 9: two plexes whose peptides vary by different amounts.
spectra <- do.call(rbind, lapply(1:2, function(run) {
  peptide <- sample(1:9, 22, TRUE)
  long <- data.frame(run = paste0("r", run), spectrum = rep(1:22, each = 4), protein = rep(paste0("P", peptide %% 3), each = 4),
                     sequence = rep(paste0(LETTERS[peptide], "K"), each = 4), charge = 2, channel = 114:117)
  long$intensity <- round(2^(rep(rnorm(22, 14), each = 4) + rnorm(36, sd = 0.2 * run)[rep(4 * peptide, each = 4) - 0:3] +
                             rnorm(88, sd = 0.2)))
  long
}))
save(spectra, "spectra.tsv")
spectra$z <- with(spectra, log2(intensity) - ave(log2(intensity), run, spectrum))
spectra$cell <- with(spectra, paste(protein, paste0(run, "_", channel)))
abundances <- function(method, rows) {
  found <- fixef(lme4::lmer(z ~ 0 + cell + (1 | cell:sequence), rows, control = control))
  data.frame(method, cell = sub("^cell", "", names(found)), log2 = signif(found, 8))
}
save(rbind(do.call(rbind, lapply(split(spectra, spectra$run), abundances, method = "mixed_model")),
           abundances("joint_mixed_model", spectra)), "spectra.expected.tsv")
