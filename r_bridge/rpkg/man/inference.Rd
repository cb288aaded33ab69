\name{inference}
\alias{inference}
\alias{significance_test}
\alias{desparsify}
\alias{compare_edges}
\alias{confirm_edges}
\title{Tests of Single Edges}
\description{
  \code{desparsify} removes the penalty's bias from a fit. From that, \code{inference} (also named
  \code{significance_test}) tests each edge, \code{compare_edges} tests each for a difference between
  two groups, and \code{confirm_edges} tests a fit's edges on new data.
}
\usage{
desparsify(object, ...)
inference(object, method = "fdr", alpha = 0.05, ...)
significance_test(object, method = "fdr", alpha = 0.05, ...)
compare_edges(object_1, object_2, method = "fdr", alpha = 0.05, ...)
confirm_edges(object, Rnew, method, alpha)
}
\arguments{
  \item{object, object_1, object_2}{Results of \code{\link{ggmncv}}.}
  \item{method}{An adjustment, as in \code{\link[stats]{p.adjust}}.}
  \item{alpha}{The level.}
  \item{Rnew}{The correlations of the new data.}
  \item{...}{Not used.}
}
\value{A list with GGMncv's fields; \code{adj} marks the significant pairs.}
