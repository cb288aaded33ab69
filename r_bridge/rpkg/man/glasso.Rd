\name{glasso}
\alias{glasso}
\alias{glassopath}
\alias{glassoFast}
\alias{QUIC}
\title{The Graphical Lasso, as in glasso, glassoFast and QUIC}
\description{
  Minimise \eqn{-\log\det X + tr(SX) + \sum_{ij} \rho_{ij} |X_{ij}|} over precision matrices X.
  All four use one solver, and return an exactly symmetric precision.
}
\usage{
glasso(s, rho, nobs = NULL, zero = NULL, thr = 1e-4, maxit = 1e4, approx = FALSE,
       penalize.diagonal = TRUE, start = c("cold", "warm"), w.init = NULL,
       wi.init = NULL, trace = FALSE)
glassopath(s, rholist = NULL, thr = 1e-4, maxit = 1e4, approx = FALSE,
           penalize.diagonal = TRUE, w.init = NULL, wi.init = NULL, trace = 1)
glassoFast(S, rho, thr = 1e-4, maxIt = 1e4, start = c("cold", "warm"), w.init = NULL,
           wi.init = NULL, trace = FALSE)
QUIC(S, rho, path = NULL, tol = 1e-4, msg = 1, maxIter = 1000, X.init = NULL,
     W.init = NULL)
}
\arguments{
  \item{s, S}{A covariance or correlation matrix.}
  \item{rho}{The penalty: a number or a symmetric matrix. In \code{glasso} and \code{QUIC} a vector
    stands for the matrix \code{sqrt(rho \%o\% rho)}.}
  \item{rholist}{The penalties of a path; by default ten, up to the largest entry of \code{s}.}
  \item{path}{Multipliers of \code{rho}, one for each fit.}
  \item{nobs}{The number of observations, needed only for \code{loglik}.}
  \item{zero}{Pairs held at zero: a two-column matrix of positions or names, or a logical matrix.}
  \item{thr, tol}{The largest relative violation of the optimality conditions to accept.}
  \item{maxit, maxIt, maxIter}{The most iterations.}
  \item{approx}{Whether to regress each variable on the rest with the lasso instead.}
  \item{penalize.diagonal}{Whether the penalty covers the diagonal.}
  \item{start}{Whether to begin at \code{w.init} and \code{wi.init}.}
  \item{w.init, wi.init, W.init, X.init}{An earlier covariance and precision.}
  \item{trace, msg}{How much to print.}
}
\value{
  A list with the original function's fields. The covariance and precision are \code{w} and
  \code{wi}, or \code{W} and \code{X} in \code{QUIC}; for a path they are p x p x k arrays.
}
\examples{
\dontrun{glasso(cor(mtcars), rho = 0.3)$wi}
}
