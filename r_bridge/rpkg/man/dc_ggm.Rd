\name{dc_ggm}
\alias{dc_ggm}
\title{A Graph With Few Edges by DC Programming}
\description{
  Follows the script of Shiratori and Takano, whose answer can exceed the budget.
  \code{\link{l0_glasso}} keeps to it.
}
\usage{dc_ggm(S, K = NULL, iter_dc = 100)}
\arguments{
  \item{S}{A positive definite covariance matrix.}
  \item{K}{The number of variables plus the number of edges.}
  \item{iter_dc}{The most iterations.}
}
\value{A list of \code{Omega}, \code{Sigma}, \code{dc_iter} and \code{make_PDmat_iter}.}
