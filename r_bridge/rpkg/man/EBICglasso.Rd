\name{EBICglasso}
\alias{EBICglasso}
\alias{wi2net}
\title{A Network Chosen by the Extended BIC, as in qgraph}
\description{
  \code{EBICglasso} fits a graphical lasso path and keeps the point with the lowest extended BIC.
  \code{wi2net} turns a precision matrix into partial correlations.
}
\usage{
EBICglasso(S, n, gamma = 0.5, penalize.diagonal = FALSE, nlambda = 100,
           lambda.min.ratio = 0.01, returnAllResults = FALSE, checkPD = TRUE,
           penalizeMatrix, countDiagonal = FALSE, refit = FALSE, threshold = FALSE,
           verbose = TRUE, ...)
wi2net(x)
}
\arguments{
  \item{S, n}{A covariance or correlation matrix, and its number of observations.}
  \item{gamma}{The criterion's weight on the number of variables; 0 gives the BIC.}
  \item{penalize.diagonal}{Whether the penalty covers the diagonal.}
  \item{nlambda, lambda.min.ratio}{The path's length, and its smallest penalty over its largest.}
  \item{returnAllResults}{Whether to return the path and the criterion too.}
  \item{checkPD}{Whether to refuse an \code{S} with a negative eigenvalue.}
  \item{penalizeMatrix}{Multipliers of the penalty, entry by entry.}
  \item{countDiagonal}{Whether the criterion counts the diagonal as parameters.}
  \item{refit}{Whether to fit the chosen edges again without the penalty.}
  \item{threshold}{Whether to remove small entries before the criterion is computed.}
  \item{verbose}{Whether to report progress.}
  \item{...}{\code{zero}, \code{thr} or \code{maxit}, as in \code{\link{glasso}}.}
  \item{x}{A precision matrix.}
}
\value{
  The partial correlations. With \code{returnAllResults}, a list of \code{results}, \code{ebic},
  \code{optnet}, \code{lambda} and \code{optwi}.
}
\examples{
\dontrun{EBICglasso(cor(mtcars), nrow(mtcars))}
}
