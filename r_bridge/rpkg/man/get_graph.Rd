\name{get_graph}
\alias{get_graph}
\alias{plot.graph}
\alias{plot.ggmncv}
\alias{plot.eip}
\alias{plot.penalty_function}
\alias{plot.penalty_derivative}
\alias{plot.pyglasso_fit}
\title{Plots}
\description{
  \code{plot(get_graph(fit))} draws the network of a \code{\link{ggmncv}} fit, and \code{plot(fit)}
  its path. All plots need \pkg{ggplot2}.
}
\usage{
get_graph(x, ...)
\method{plot}{graph}(x, layout = "circle", neg_col = "#D55E00", pos_col = "#009E73",
     edge_magnify = 1, node_size = 10, palette = 2, node_names = NULL,
     node_groups = NULL, ...)
\method{plot}{ggmncv}(x, size = 1, alpha = 0.5, ...)
\method{plot}{eip}(x, color = "black", size = 1, ...)
\method{plot}{penalty_function}(x, size = 1, ...)
\method{plot}{penalty_derivative}(x, size = 1, ...)
\method{plot}{pyglasso_fit}(x, node_names = attr(x, "labels"), ...)
}
\arguments{
  \item{x}{A result.}
  \item{layout}{\code{"circle"}, a matrix of coordinates, or a layout of \pkg{sna}.}
  \item{neg_col, pos_col, edge_magnify}{The edges' colours, and a factor for their widths.}
  \item{node_size, node_names, node_groups, palette}{The nodes' size, labels and groups, and the
    Brewer palette for the groups.}
  \item{size, alpha, color}{The size, opacity and colour of lines or points.}
  \item{...}{Where a network is drawn, the arguments of the method for \code{graph}.}
}
\value{\code{get_graph}: a list of \code{P} and \code{adj}. The plot methods: a ggplot.}
