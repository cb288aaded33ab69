library(QUIC)

S <- cor(mtcars)
results <- list(
  fit = QUIC(S, 0.2, tol = 1e-8, msg = 0),
  path = QUIC(S, 0.2, path = c(2, 1), tol = 1e-8, msg = 0)
)
