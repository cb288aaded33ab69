library(sparseGraph)
# The original works only with this package attached.
if ("package:sparseGraph" %in% search()) library(spectralGraphTopology)

results <- list(
  fit = learn_laplacian_pgd_connected(cor(swiss), alpha = 0.1, sparsity_type = "mcp", verbose = FALSE)
)
