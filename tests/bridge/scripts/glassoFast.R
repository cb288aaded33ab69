library(glassoFast)

S <- cor(mtcars)
results <- list(fit = glassoFast(S, 0.2), free_diagonal = glassoFast(S, 0.2 - diag(0.2, 11)))
