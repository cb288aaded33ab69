\name{learn_laplacian_pgd_connected}
\alias{learn_laplacian_pgd_connected}
\title{A Graph Laplacian by Projected Gradient, as in sparseGraph}
\description{
  Takes sparseGraph's route to a local minimum. \code{\link{laplacian_graph}} solves the same model
  with a certificate.
}
\usage{
learn_laplacian_pgd_connected(S, w0 = NULL, alpha = 0, sparsity_type = "none",
                              eps = 1e-4, gamma = 2.001, q = 1, backtrack = TRUE,
                              maxiter = 10000, reltol = 1e-5, verbose = TRUE)
}
\arguments{
  \item{S}{A covariance matrix.}
  \item{w0}{Starting weights, along the rows of the upper triangle.}
  \item{alpha}{The penalty's strength.}
  \item{sparsity_type}{\code{"none"}, \code{"mcp"}, \code{"scad"} or \code{"re-l1"}.}
  \item{eps, q}{The reweighted penalty gives a weight w the cost \code{alpha / (w + eps)^q}.}
  \item{gamma}{The shape of MCP or SCAD.}
  \item{backtrack}{Whether to search for each step's length.}
  \item{maxiter, reltol}{The most steps, and the relative change at which to stop.}
  \item{verbose}{Whether to show progress.}
}
\value{
  A list of \code{laplacian}, \code{adjacency}, \code{maxiter} (the steps taken),
  \code{convergence}, \code{elapsed_time}, \code{optimization_error} and \code{learning_rates}.
}
\examples{
\dontrun{learn_laplacian_pgd_connected(cor(mtcars), alpha = 0.1, sparsity_type = "mcp")}
}
