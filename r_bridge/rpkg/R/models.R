# The library's own models. NULL stands for Python's default.

with_labels <- function(fit) {
  if (isS4(fit$precision)) loadNamespace("Matrix")
  labels <- attr(fit, "labels")
  if (!is.null(labels)) {
    square <- vapply(fit, function(field) length(dim(field)) == 2 && !is.data.frame(field), NA)
    for (name in names(fit)[square]) dimnames(fit[[name]]) <- list(labels, labels)
  }
  fit
}

model <- function(name, values) with_labels(python(name, values))

graphical_lasso <- function(S, lam, penalize_diagonal = FALSE, zeros = NULL, solver = "auto", ...) {
  model("graphical_lasso", arguments())
}

graphical_lasso_path <- function(S, lams = NULL, ...) {
  lapply(python("graphical_lasso_path", arguments()), with_labels)
}

graphical_lasso_from_data <- function(X, lam, standardize = TRUE, ...) {
  model("graphical_lasso_from_data", arguments())
}

nonconvex_glasso <- function(S, lam, penalty = "scad", gamma = NULL, penalize_diagonal = FALSE,
                             ...) {
  model("nonconvex_glasso", arguments())
}

side_constrained_glasso <- function(S, lam, radius, penalty = "lasso", gamma = NULL,
                                    constraint = "spectral", penalize_diagonal = FALSE, ...) {
  model("side_constrained_glasso", arguments())
}

nodewise <- function(S, lam, radius = NULL, ...) model("nodewise", arguments())

l0_glasso <- function(S, n_edges, ...) model("l0_glasso", arguments())

laplacian_graph <- function(S, lam = 0, penalty = "mcp", gamma = NULL, allowed = NULL,
                            kind = "combinatorial", solver = "auto", ...) {
  model("laplacian_graph", arguments())
}

clustered_glasso <- function(S, rho, lam = NULL, zeros = NULL, constraints = NULL,
                             solver = "auto", ...) {
  if (inherits(constraints, "pyglasso_constraint")) constraints <- list(constraints)
  constraints <- unname(constraints)
  model("clustered_glasso", arguments())
}

linear_constraint <- function(matrix, lower = -Inf, upper = Inf) {
  structure(list(matrix = matrix, lower = lower, upper = upper), class = "pyglasso_constraint")
}

dc_ggm <- function(S, K = NULL, iter_dc = 100) mirror("dc_ggm", arguments())

missing_data <- function(X, center = TRUE, ...) python("covariance.missing_data", arguments())

kronecker_sum <- function(X, noise_level, ...) python("covariance.kronecker_sum", arguments())

project_psd <- function(S, ...) python("covariance.project_psd", arguments())

print.pyglasso_fit <- function(x, ...) {
  cat(sprintf(
    "%s: %d variables, %d edges, objective %.8g, %s (kkt %.1e)\n",
    x$model, nrow(x$precision), nrow(x$edges), x$objective,
    if (x$converged) "converged" else "NOT converged", x$kkt
  ))
  if (nrow(x$edges)) print(utils::head(x$edges), row.names = FALSE)
  if (nrow(x$edges) > 6) cat("... and", nrow(x$edges) - 6, "more in $edges\n")
  invisible(x)
}

as.data.frame.pyglasso_fit <- function(x, row.names = NULL, optional = FALSE, ...) x$edges
