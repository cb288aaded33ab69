\name{constrained}
\alias{constrained}
\alias{mle_known_graph}
\alias{ledoit_wolf}
\alias{gen_net}
\alias{kl_mvn}
\alias{score_binary}
\alias{penalty_function}
\alias{penalty_derivative}
\title{GGMncv's Other Tools}
\description{
  \code{constrained} (also named \code{mle_known_graph}) fits a known graph by maximum likelihood.
  \code{ledoit_wolf} inverts a shrunken correlation matrix. \code{gen_net} draws a random network.
  \code{kl_mvn} and \code{score_binary} score an estimate against the truth.
  \code{penalty_function} and \code{penalty_derivative} tabulate a penalty.
}
\usage{
constrained(Sigma, adj)
mle_known_graph(Sigma, adj)
ledoit_wolf(Y, ...)
gen_net(p = 20, edge_prob = 0.3, lb = 0.05, ub = 0.3)
kl_mvn(true, estimate, stein = FALSE)
score_binary(estimate, true, model_name = NULL)
penalty_function(theta = seq(-5, 5, length.out = 100000), penalty = "atan",
                 lambda = 1, gamma = c(0.01, 0.05))
penalty_derivative(theta = seq(-5, 5, length.out = 100000), penalty = "atan",
                   lambda = 1, gamma = c(0.01, 0.05))
}
\arguments{
  \item{Sigma, adj}{A covariance matrix and the graph's adjacency matrix.}
  \item{Y}{Observations, in rows.}
  \item{...}{Not used.}
  \item{p, edge_prob}{The number of variables and the share of pairs that are edges.}
  \item{lb, ub}{The range of the partial correlations.}
  \item{true, estimate}{Precision matrices; \code{score_binary} reads only their zeros.}
  \item{stein}{Whether to return Stein's loss, which is twice the divergence.}
  \item{model_name}{A label to add to the table.}
  \item{theta}{Where to evaluate the penalty.}
  \item{penalty, lambda, gamma}{As in \code{\link{ggmncv}}.}
}
\value{What the function of the same name in GGMncv returns.}
