library(GGMncv)

Y <- as.matrix(swiss)
fit <- ggmncv(cor(Y), nrow(Y), n_lambda = 8, progress = FALSE)
other <- ggmncv(cor(Y[1:30, ]), 30, penalty = "scad", lambda = 0.1, store = FALSE, progress = FALSE)
strength <- function(one, two) abs(sum(abs(one[1, ])) - sum(abs(two[1, ])))
set.seed(1)
test <- nct(Y[1:25, ], Y[26:47, ], iter = 5, FUN = strength, progress = FALSE)
inclusion <- boot_eip(Y, samples = 3, n_lambda = 5, progress = FALSE)
results <- list(
  fit = fit,
  other = other,
  started = ggmncv(cor(Y), 47, initial = function(Y) solve(cor(Y)), Y = Y, lambda = 0.2)$Theta,
  slopes = coef(fit),
  predicted = predict(fit, train_data = Y),
  printed = capture.output(print(get_graph(other)$adj), inference(fit), compare_edges(fit, other)),
  graph = get_graph(fit),
  unbiased = desparsify(fit),
  tested = inference(fit, method = "holm"),
  compared = compare_edges(fit, other),
  confirmed = confirm_edges(fit, cor(Y[1:40, ]), "fdr", 0.05),
  known = constrained(cor(Y), fit$adj),
  scores = score_binary(fit$adj, other$adj, "atan"),
  divergence = kl_mvn(fit$Theta, other$Theta),
  curve = penalty_function(1:3 / 2, "mcp", gamma = 2),
  slope = penalty_derivative(1:3 / 2, "scad", gamma = 3.7),
  observed = unclass(test)[grep("_obs$", names(test))],
  random = lapply(list(test, inclusion, gen_net(5)), function(x) list(class(x), lapply(x, class))),
  relations = inclusion$eip_results$Relation,
  plots = vapply(list(plot(fit), plot(get_graph(fit)), plot(inclusion)), inherits, NA, "ggplot")
)
