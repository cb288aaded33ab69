\name{graphical_lasso}
\alias{graphical_lasso}
\alias{graphical_lasso_path}
\alias{graphical_lasso_from_data}
\alias{nonconvex_glasso}
\alias{side_constrained_glasso}
\alias{nodewise}
\alias{l0_glasso}
\alias{laplacian_graph}
\alias{clustered_glasso}
\alias{linear_constraint}
\alias{print.pyglasso_fit}
\alias{as.data.frame.pyglasso_fit}
\title{The Models of pyglasso}
\description{
  The Python functions of the same names: the graphical lasso; non-convex penalties; a bounded
  precision and nodewise regression, for an indefinite \code{S}; a budget of edges; graph
  Laplacians; and edges that cluster into classes of equal weight.
}
\usage{
graphical_lasso(S, lam, penalize_diagonal = FALSE, zeros = NULL, solver = "auto", ...)
graphical_lasso_path(S, lams = NULL, ...)
graphical_lasso_from_data(X, lam, standardize = TRUE, ...)
nonconvex_glasso(S, lam, penalty = "scad", gamma = NULL, penalize_diagonal = FALSE, ...)
side_constrained_glasso(S, lam, radius, penalty = "lasso", gamma = NULL,
                        constraint = "spectral", penalize_diagonal = FALSE, ...)
nodewise(S, lam, radius = NULL, ...)
l0_glasso(S, n_edges, ...)
laplacian_graph(S, lam = 0, penalty = "mcp", gamma = NULL, allowed = NULL,
                kind = "combinatorial", solver = "auto", ...)
clustered_glasso(S, rho, lam = NULL, zeros = NULL, constraints = NULL,
                 solver = "auto", ...)
linear_constraint(matrix, lower = -Inf, upper = Inf)
\method{print}{pyglasso_fit}(x, ...)
\method{as.data.frame}{pyglasso_fit}(x, row.names = NULL, optional = FALSE, ...)
}
\arguments{
  \item{S}{A covariance or correlation matrix. Its column names name the variables.}
  \item{X, standardize}{Observations in rows, and whether to scale them to unit variance.}
  \item{lam, lams, rho}{The penalty, or those of a path. In \code{clustered_glasso}, \code{rho} is
    for sparsity and \code{lam} for clustering.}
  \item{penalize_diagonal}{Whether the penalty covers the diagonal.}
  \item{zeros, allowed}{Pairs that may not, or that alone may, be edges: a logical matrix or a
    two-column matrix of names.}
  \item{solver}{\code{"auto"}, or the name of a paper's algorithm.}
  \item{penalty, gamma}{The penalty's name and shape.}
  \item{radius, constraint}{The bound, and its norm: \code{"spectral"} or \code{"l1"}.}
  \item{n_edges}{The most edges.}
  \item{kind}{\code{"combinatorial"} or \code{"generalized"}.}
  \item{constraints}{A list of results of \code{linear_constraint}.}
  \item{matrix, lower, upper}{The constraint \code{lower <= sum(matrix * precision) <= upper}.}
  \item{...}{Further arguments of the Python function, such as \code{tol}, \code{max_iter} and
    \code{warm_start} (an earlier fit).}
  \item{x}{A fit.}
  \item{row.names, optional}{Not used.}
}
\value{
  A list of class \code{pyglasso_fit}, or a list of them for a path, with \code{precision},
  \code{covariance}, \code{partial_correlations}, the table \code{edges}, \code{objective},
  \code{n_iter}, and the certificate \code{converged}, \code{kkt} and \code{gap}.
  \code{graphical_lasso_from_data} gives a sparse \code{precision} and no other matrix.
}
\examples{
\dontrun{plot(graphical_lasso(cor(mtcars), 0.4))}
}
