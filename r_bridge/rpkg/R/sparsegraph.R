learn_laplacian_pgd_connected <- function(S, w0 = NULL, alpha = 0, sparsity_type = "none",
                                          eps = 1e-4, gamma = 2.001, q = 1, backtrack = TRUE,
                                          maxiter = 10000, reltol = 1e-5, verbose = TRUE) {
  fit <- mirror("learn_laplacian_pgd_connected", arguments())
  names(fit$elapsed_time) <- c("", rep("elapsed", length(fit$elapsed_time) - 1))
  fit
}
