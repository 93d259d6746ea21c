# Makes a small simulated study, and the answers of glm, pROC, lme4, lm and power.t.test for it.
# Run in this folder: Rscript assessments.R
suppressMessages({library(lme4); library(pROC)})
set.seed(2)
save <- function(table, name) write.table(table, name, sep = "\t", quote = FALSE, row.names = FALSE)

n <- 48
design <- data.frame(Fraction_Group = 1:n, Fraction = 1, Spectra_Filepath = paste0("s", 1:n), Sample = paste0("s", 1:n),
                     patient = paste0("p", sample(rep(1:12, 4))), column = paste0("c", sample(3, n, TRUE)),
                     position = paste0("n", sample(4, n, TRUE)), volume = sample(c(15, 20, 30), n, TRUE))
effect <- function(factor, sd) rnorm(length(unique(factor)), sd = sd)[as.integer(factor(factor))]
logs <- t(sapply(1:5, function(p) effect(design$patient, 0.5) + effect(design$column, 0.2) + rnorm(n, sd = 0.15)))
values <- signif(2^logs * rep(design$volume, each = 5) + 3, 6)
dimnames(values) <- list(paste0("P", 1:5), design$Sample)
logs <- log2(values)
design$ill <- ifelse(runif(n) < plogis(2 * (logs[1, ] - logs[2, ])), "yes", "no")
save(design, "assessments.design.tsv")
save(data.frame(protein = rownames(values), values), "assessments.matrix.tsv")

fit <- glm(design$ill == "yes" ~ t(logs), family = binomial, control = list(epsilon = 1e-14))
curve <- function(score) roc(design$ill, score, levels = c("no", "yes"), direction = "<")
interval <- ci.auc(curve(predict(fit)), method = "delong")
delong <- roc.test(curve(round(logs[1, ], 1)), curve(-round(logs[2, ], 1)), method = "delong", paired = TRUE)

pca <- prcomp(t(logs), scale. = TRUE)
shares <- pca$sdev^2 / sum(pca$sdev^2)
parts <- sapply(seq_len(max(2, which(cumsum(shares) >= 0.9)[1])), function(k) {
  model <- lmer(pca$x[, k] ~ (1 | patient) + (1 | column) + (1 | position), design,
                control = lmerControl(optimizer = "bobyqa", optCtrl = list(rhoend = 1e-12), check.conv.singular = "ignore"))
  found <- as.data.frame(VarCorr(model))
  setNames(found$vcov / sum(found$vcov) * shares[k], tolower(found$grp))
})

line <- lm(values[1, ] ~ patient:volume, design)
generalized <- median(tapply((log(values[1, ]) - log(fitted(line)))^2, design$patient, function(x) sqrt(sum(x) / (4 - 1 - 1 / 12))))
pooled <- median(apply(log(values), 1, function(x) summary(lm(x ~ design$patient))$sigma))

answers <- c(setNames(coef(fit)[-1], paste0("weight_", rownames(values))), probability_s1 = fitted(fit)[[1]],
             auc_low = interval[1], auc = interval[2], auc_high = interval[3], delong_p = delong$p.value,
             setNames(rowSums(parts) / sum(parts), paste0("share_", rownames(parts))), generalized_cv_P1 = generalized,
             replicates_needed = ceiling(power.t.test(delta = log(1.2), sd = pooled, power = 0.8, strict = TRUE)$n))
save(data.frame(name = names(answers), value = signif(answers, 9)), "assessments.expected.tsv")
