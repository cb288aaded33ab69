\name{ggmncv}
\alias{ggmncv}
\alias{coef.ggmncv}
\alias{predict.ggmncv}
\alias{print.ggmncv}
\title{Networks With Non-Convex Penalties, as in GGMncv}
\description{
  Fits a weighted graphical lasso at each point of a grid, and keeps the fit with the lowest
  information criterion. \code{coef} and \code{predict} regress each variable on the others.
}
\usage{
ggmncv(R, n, penalty = "atan", ic = "bic", select = "lambda", gamma = NULL,
       lambda = NULL, n_lambda = 50, lambda_min_ratio = 0.01, n_gamma = 50,
       initial = NULL, LLA = FALSE, unreg = FALSE, maxit = 1e4, thr = 1e-4,
       store = TRUE, progress = TRUE, ebic_gamma = 0.5, penalize_diagonal = TRUE, ...)
\method{coef}{ggmncv}(object, ...)
\method{predict}{ggmncv}(object, train_data = NULL, newdata = NULL, ...)
\method{print}{ggmncv}(x, ...)
}
\arguments{
  \item{R, n}{A correlation matrix and its number of observations.}
  \item{penalty}{One of atan, mcp, scad, exp, selo, log, lasso, sica, lq and adapt.}
  \item{ic, ebic_gamma}{One of bic, aic, ric, ebic and gic_1 to gic_6, and the weight in ebic.}
  \item{select}{What the grid varies: \code{"lambda"}, \code{"gamma"} or \code{"both"}.}
  \item{gamma, lambda}{The penalty's shapes and strengths to try.}
  \item{n_lambda, lambda_min_ratio, n_gamma}{The sizes and range of the default grids.}
  \item{initial}{The precision that sets the weights, or a function that returns it.}
  \item{LLA, maxit, thr}{Whether to reweight repeatedly, at most how often, and until what change.}
  \item{unreg}{Whether to refit each graph without the penalty.}
  \item{store}{Whether to keep every fit.}
  \item{progress}{Whether to show progress.}
  \item{penalize_diagonal}{Whether the penalty covers the diagonal.}
  \item{...}{Arguments for \code{initial}.}
  \item{object, x}{A result of \code{ggmncv}.}
  \item{train_data, newdata}{Observations to standardise first, or ones already standardised.}
}
\value{
  A list of class \code{ggmncv}, with the precision \code{Theta}, the covariance \code{Sigma}, the
  partial correlations \code{P}, the adjacency matrix \code{adj}, and the search that chose them.
}
\seealso{\code{\link{inference}}, \code{\link{boot_eip}}, \code{\link{get_graph}}}
\examples{
\dontrun{ggmncv(cor(mtcars), nrow(mtcars), penalty = "scad")}
}
