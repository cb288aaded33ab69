library(qgraph)

S <- cor(swiss)
n <- nrow(swiss)
results <- list(
  network = EBICglasso(S, n, nlambda = 20, lambda.min.ratio = 0.1),
  unlabelled = EBICglasso(unname(S), n, 0, nlambda = 10, refit = TRUE, verbose = FALSE),
  everything = EBICglasso(S, n, nlambda = 10, returnAllResults = TRUE, threshold = TRUE),
  weighted = EBICglasso(S, n, nlambda = 10, penalizeMatrix = abs(S) > 0.3),
  partial = as.matrix(wi2net(solve(S))),
  partial_class = class(wi2net(solve(S)))
)
