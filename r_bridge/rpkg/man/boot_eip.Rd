\name{boot_eip}
\alias{boot_eip}
\alias{nct}
\alias{print.eip}
\alias{head.eip}
\alias{print.nct}
\title{Bootstrapped Edges and the Network Comparison Test}
\description{
  \code{boot_eip} counts how often each edge is chosen in bootstrap samples. \code{nct} compares two
  groups' networks by permutation. \code{set.seed} fixes the draws, which differ from GGMncv's.
}
\usage{
boot_eip(Y, method = "pearson", samples = 500, progress = TRUE, ...)
nct(Y_g1, Y_g2, iter = 1000, desparsify = TRUE, method = "pearson", FUN = NULL,
    cores = 1, progress = TRUE, update_progress = 4, ...)
\method{print}{eip}(x, ...)
\method{head}{eip}(x, n = 5, ...)
\method{print}{nct}(x, ...)
}
\arguments{
  \item{Y, Y_g1, Y_g2}{Observations, in rows.}
  \item{method}{The correlation: pearson, spearman or kendall.}
  \item{samples, iter}{The number of resamples.}
  \item{desparsify}{Whether to compare de-sparsified fits.}
  \item{FUN}{A statistic of the two partial correlation matrices, or a named list of them.}
  \item{cores}{How many cores to use. With an R function among the arguments, one is used.}
  \item{progress, update_progress}{Whether to show progress; the second has no effect.}
  \item{...}{Arguments for \code{\link{ggmncv}}.}
  \item{x, n}{A result, and how many of its rows to print.}
}
\value{
  \code{boot_eip}: a list with the table \code{eip_results}. \code{nct}: a list with the p-value,
  observed value and permuted values of each statistic.
}
