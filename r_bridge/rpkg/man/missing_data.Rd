\name{missing_data}
\alias{missing_data}
\alias{kronecker_sum}
\alias{project_psd}
\title{Covariance Estimates for Missing and Noisy Data}
\description{
  \code{missing_data} and \code{kronecker_sum} correct a covariance for holes and for additive
  noise. Their results can be indefinite: give them to \code{\link{side_constrained_glasso}}, or to
  \code{project_psd}, which finds the nearest positive semidefinite matrix in the maximum norm.
}
\usage{
missing_data(X, center = TRUE, ...)
kronecker_sum(X, noise_level, ...)
project_psd(S, ...)
}
\arguments{
  \item{X}{Observations in rows; \code{NA} marks a missing value.}
  \item{center}{Whether to subtract each column's mean.}
  \item{noise_level}{The mean variance of the noise.}
  \item{S}{A symmetric matrix.}
  \item{...}{Further arguments of the Python function.}
}
\value{A symmetric matrix.}
