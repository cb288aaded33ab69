EBICglasso <- function(S, n, gamma = 0.5, penalize.diagonal = FALSE, nlambda = 100,
                       lambda.min.ratio = 0.01, returnAllResults = FALSE, checkPD = TRUE,
                       penalizeMatrix, countDiagonal = FALSE, refit = FALSE, threshold = FALSE,
                       verbose = TRUE, ...) {
  result <- mirror("EBICglasso", arguments())
  labelled <- function(network) {
    network <- unname(as.matrix(network))
    if (!is.null(colnames(S))) dimnames(network) <- list(colnames(S), colnames(S))
    network
  }
  if (!returnAllResults) {
    return(labelled(result))
  }
  result$optnet <- labelled(result$optnet)
  result
}

wi2net <- function(x) {
  network <- as.matrix(mirror("wi2net", list(x = unname(as.matrix(x)))))
  dimnames(network) <- dimnames(x)
  Matrix::forceSymmetric(network)
}
