library(glasso)

S <- cor(mtcars)
fit <- glasso(S, 0.2, nobs = nrow(mtcars))
results <- list(
  fit = fit,
  free_diagonal = glasso(cov(iris[1:4]), rho = 0.05, penalize.diagonal = FALSE),
  zeros = glasso(S, 0.2, zero = rbind(c(1, 2), c(6, 3))),
  one_zero = glasso(S, 0.2, zero = c(1, 6)),
  vector_penalty = glasso(S, seq(0.1, 0.3, length.out = 11)),
  labelled_penalty = glasso(S, 0.1 + 0.1 * abs(S[11:1, 11:1])),
  warm = glasso(S, 0.2, start = "w", w.init = fit$w, wi.init = fit$wi),
  neighbourhoods = glasso(S, 0.2, approx = TRUE, thr = 1e-8),
  one_variable = glasso(matrix(2L), 0.1),
  path = glassopath(S, c(0.5, 0.2), trace = 0),
  short_path = glassopath(S, 0.3, trace = 0),
  each = sapply(c(0.3, 0.6), function(rho) sum(glasso(S, rho)$wi != 0))
)
